// Draws the frames, their operand stacks and the heap, with an arrow for each reference.
import { all, make, one } from "../elements.js";

/**
 * As src/playground/picture.rs makes them.
 * @typedef {{name: string, value: string, target: number | null}} Cell
 * @typedef {{procedure: string, line: number, body: number, number: number, instruction: string, cells: Cell[], operands: string[]}} Frame
 * @typedef {{number: number, kind: string, state: "reachable" | "garbage" | "freed", cells: Cell[]}} HeapObject
 * @typedef {object} Picture
 * @property {Cell[]} globals
 * @property {Frame[]} frames The running one first.
 * @property {number} frameCount
 * @property {HeapObject[]} objects
 * @property {number} objectCount
 * @property {{reachable: number, freed: number} | null} collection
 */

const SVG = "http://www.w3.org/2000/svg";

/** @param {Cell} cell */
function cellElement({ name, value, target }) {
  const valueElement = make("span", "value", value);
  if (target !== null) valueElement.dataset.target = String(target);
  return make("div", "cell", make("span", "label", name), valueElement);
}

/** @param {string[]} operands The top last. */
function operandStack(operands) {
  const stack = make("div", "operands", make("span", "label", operands.length > 0 ? "operands" : "no operands"));
  for (const operand of operands) {
    const element = stack.appendChild(make("span", "value", operand));
    const [, target] = operand.match(/^&?ref(\d+)\b/) ?? [];
    if (target) element.dataset.target = target;
  }
  return stack;
}

/**
 * @param {Frame} frame
 * @param {number} index
 */
function frameElement({ procedure, line, cells, operands }, index) {
  const heading = make("h3", "", procedure, make("span", "", ` line ${line}`));
  return make("div", index === 0 ? "box frame running" : "box frame", heading, ...cells.map(cellElement), operandStack(operands));
}

/**
 * @param {HeapObject} object
 * @param {boolean} isAtCollection
 */
function objectElement({ number, kind, state, cells }, isAtCollection) {
  const heading = make("h3", "", `ref${number}`, make("span", "", ` ${kind}`));
  if (state !== "reachable" || isAtCollection) heading.append(" ", make("span", "fate", state));
  const element = make("div", `box object ${state}`, heading, ...cells.map(cellElement));
  element.dataset.number = String(number);
  return element;
}

/**
 * @param {number} count
 * @param {string} what
 */
function leftOut(count, what) {
  return count > 0 ? [make("p", "comment", `and ${count} more ${what}`)] : [];
}

/**
 * A row for each chain of references, so that a list reads from left to right and few arrows cross. A chain that
 * branches off starts to the right of the object that it leaves, as a subtree does.
 * @param {Picture} picture
 */
function chains({ globals, frames, objects }) {
  const unplaced = new Map(objects.map((object) => [object.number, object]));
  /** @typedef {{column: number, objects: HeapObject[]}} Chain */
  /** @type {Chain[]} */
  const rows = [];
  /** @param {Cell[]} cells */
  const targetsOf = (cells) => cells.flatMap(({ target }) => (target !== null && unplaced.has(target) ? [target] : []));
  /** @type {(number: number, row: Chain) => void} */
  const place = (number, row) => {
    const object = unplaced.get(number);
    if (!object) return;
    unplaced.delete(number);
    if (row.objects.length === 0) rows.push(row);
    row.objects.push(object);
    const column = row.column + row.objects.length;
    targetsOf(object.cells).forEach((target, index) => place(target, index === 0 ? row : { column, objects: [] }));
  };
  const roots = targetsOf([...globals, ...frames.toReversed().flatMap((frame) => frame.cells)]);
  for (const number of [...roots, ...objects.map((object) => object.number).reverse()]) {
    place(number, { column: 1, objects: [] });
  }
  return rows;
}

/** @param {Picture | null} picture */
export function drawMemory(picture) {
  one("#frames").replaceChildren();
  one("#heap").replaceChildren();
  one("#collection").textContent = "";
  if (picture) {
    const { globals, frames, frameCount, objects, objectCount, collection } = picture;
    if (globals.length > 0) one("#frames").append(make("div", "box globals", make("h3", "", "globals"), ...globals.map(cellElement)));
    one("#frames").append(...frames.map(frameElement), ...leftOut(frameCount - frames.length, "calls"));
    const rows = chains(picture);
    one("#heap").style.setProperty("--columns", String(Math.max(1, ...rows.map((row) => row.column + row.objects.length - 1))));
    for (const row of rows) {
      const boxes = row.objects.map((object) => objectElement(object, collection !== null));
      boxes[0].style.gridColumn = String(row.column);
      one("#heap").append(make("div", "chain", ...boxes));
    }
    one("#heap").append(...leftOut(objectCount - objects.filter((it) => it.state !== "freed").length, "objects"));
    if (collection) {
      one("#collection").textContent = `The collector ran: ${collection.reachable} reachable, ${collection.freed} freed.`;
    }
  }
  drawArrows();
}

/** Each is a curve from a value to the heading of its object. */
export function drawArrows() {
  const origin = one("#drawing").getBoundingClientRect();
  const arrows = [];
  for (const value of all("#drawing [data-target]")) {
    const [heading] = all(`.object[data-number="${value.dataset.target}"] h3`);
    if (!heading) continue;
    const [from, to] = [value, heading].map((element) => element.getBoundingClientRect());
    const [startX, startY] = [from.right - origin.left - 6, from.top + from.height / 2 - origin.top];
    const [endX, endY] = [to.left - origin.left - 2, to.top + to.height / 2 - origin.top];
    const bend = Math.min(70, Math.max(24, Math.abs(endX - startX) / 2));
    const arrow = document.createElementNS(SVG, "path");
    arrow.setAttribute("d", `M ${startX} ${startY} C ${startX + bend} ${startY}, ${endX - bend} ${endY}, ${endX} ${endY}`);
    arrows.push(arrow);
  }
  one("#arrows").replaceChildren(...arrows);
}
