// Makes the boxes of the picture: the globals, the frames and the objects. It does not say where they go.
//
// A cell that has an arrow says where that leads in its `data-object` or its `data-target`.
import { make, one } from "../../elements.js";

/**
 * As src/inspect/picture/ makes them.
 * @typedef {{kind: "gap", key: string, range: {start: number, end: number}, label: string}} Gap
 * @typedef {object} Cell
 * @property {"cell"} kind
 * @property {string} name
 * @property {string} value
 * @property {string | null} address
 * @property {boolean} isChanged
 * @property {boolean} isReference
 * @property {string | null} standsFor
 * @property {number | null} object
 * @property {string | null} target
 * @typedef {Cell | Gap | {kind: "strip", name: string, parts: (Cell | Gap)[]}} Row
 * @typedef {{value: string, object: number | null}} Operand
 * @typedef {{kind: "frame", procedure: string, line: number, body: number, number: number, instruction: string, rows: Row[], operands: Operand[]}} Frame
 * @typedef {{number: number, typeName: string, isReachable: boolean, rows: Row[]}} HeapObject
 * @typedef {{keptCount: number, freedCount: number, freed: HeapObject[], lastNumber: number}} Collection
 * @typedef {object} Picture
 * @property {{globals: Row[], calls: (Frame | Gap)[]}} stack
 * @property {{objects: HeapObject[], leftOut: number}} heap
 * @property {Collection | null} collection
 */
/** @typedef {{onGap: (gap: Gap) => void, onObject: (number: number) => void}} Opener Opens what is left out. */

/** A field with such a name leads back to where one came from, so its arrow is drawn to the left. */
const BACKWARD_NAME = /^(prev|pred|back|parent|father|owner|up$)/i;

export class Boxes {
  /**
   * @param {Picture} picture
   * @param {Opener} opener
   */
  constructor({ stack, heap, collection }, opener) {
    this.opener = opener;
    this.collection = collection;
    const freed = collection?.freed ?? [];
    const objects = [...heap.objects, ...freed].sort((first, second) => first.number - second.number);
    this.shownNumbers = new Set(objects.map((object) => object.number));
    this.objects = objects.map((object) => this.object(object, freed.includes(object)));

    this.stack = make("div", "stack");
    if (stack.globals.length > 0) {
      this.stack.append(make("div", "box globals", make("h3", "", "globals"), ...this.rows(stack.globals)));
    }
    for (const call of stack.calls) {
      this.stack.append(call.kind === "gap" ? this.gap(call) : this.frame(call, call === stack.calls.at(-1)));
    }
    this.outlineTargets();
  }

  /** Outlines the cells that arrows lead to. */
  outlineTargets() {
    const cells = [this.stack, ...this.objects].flatMap((box) => [...box.querySelectorAll("[data-address], [data-target]")]);
    const byAddress = new Map(cells.map((cell) => [cell.getAttribute("data-address"), cell]));
    for (const source of cells.filter((cell) => cell.hasAttribute("data-target"))) {
      const target = byAddress.get(source.getAttribute("data-target"));
      if (!target) continue;
      // An array starts where its first element does. A VAR formal that stands for all of it has no value.
      const isWhole = source.querySelector(".value")?.textContent === "";
      ((isWhole && target.closest(".strip")) || target).classList.add("pointed-at");
    }
  }

  /**
   * @param {Frame} frame
   * @param {boolean} isRunning
   */
  frame({ procedure, line, rows, operands }, isRunning) {
    const heading = make("h3", "", procedure, make("span", "", ` line ${line}`));
    const box = make("div", isRunning ? "box frame running" : "box frame", heading, ...this.rows(rows));
    // The running frame keeps this row while it is empty, so that the box does not change size at each instruction.
    if (isRunning || operands.length > 0) box.append(this.operandStack(operands));
    return box;
  }

  /** @param {Operand[]} operands The top last. */
  operandStack(operands) {
    const values = operands.map(({ value }) => make("span", "value", value));
    const row = make("div", "operands", make("span", "label", operands.length > 0 ? "operands" : "no operands"), ...values);
    // A new object is on top, and nothing else refers to it yet.
    const top = operands.at(-1);
    if (top?.object && top.value === `ref${top.object}`) row.dataset.object = String(top.object);
    return row;
  }

  /**
   * @param {HeapObject} object
   * @param {boolean} isFreed
   */
  object(object, isFreed) {
    const { number, typeName, rows } = object;
    const fate = isFreed ? "freed" : this.fateOf(object);
    const heading = make("h3", "", `ref${number}`, make("span", "", ` ${typeName}`));
    const box = make("div", `box object ${fate}`, heading);
    box.dataset.number = String(number);

    const elements = this.rows(rows);
    const references = elements.filter((element) => element.matches(".reference"));
    for (const element of references) element.classList.toggle("backward", BACKWARD_NAME.test(one(".label", element).textContent));
    const onward = references.filter((element) => !element.matches(".backward"));
    if (onward.length > 1) {
      // A node of a tree has its branches beside its other fields. It is then low enough for many leaves to fit.
      const others = elements.filter((element) => !onward.includes(element));
      box.classList.add("branching");
      box.append(make("div", "fields", heading, ...others), make("div", "branches", ...onward));
    } else {
      box.append(...elements);
    }
    if (fate) box.append(make("span", "verdict", fate));
    return box;
  }

  /** @param {HeapObject} object */
  fateOf({ number, isReachable }) {
    if (!isReachable) return "garbage";
    return this.collection && number <= this.collection.lastNumber ? "reachable" : "";
  }

  /** @param {Row[]} rows */
  rows(rows) {
    return rows.map((row) => {
      if (row.kind !== "strip") return this.part(row);
      const cells = make("div", "cells", ...row.parts.map((part) => this.part(part)));
      return make("div", "strip", make("span", "label", row.name), cells);
    });
  }

  /** @param {Cell | Gap} part */
  part(part) {
    return part.kind === "gap" ? this.gap(part) : this.cell(part);
  }

  /** @param {Cell} cell */
  cell({ name, value, address, isChanged, isReference, standsFor, object, target }) {
    const label = make("span", "label", name);
    const shown = make("span", "value", value);
    const element = make("div", "cell", label, shown);
    element.classList.toggle("changed", isChanged);
    element.classList.toggle("reference", isReference);
    if (address !== null) element.dataset.address = address;
    if (target !== null) element.dataset.target = target;
    if (standsFor !== null) {
      element.classList.add("alias");
      label.append(" ", make("i", "", `is ${standsFor}`));
    }
    if (object === null) return element;

    if (this.shownNumbers.has(object)) {
      element.dataset.object = String(object);
    } else if (value === `ref${object}` && isReference) {
      shown.replaceChildren(this.button(value, () => this.opener.onObject(object)));
    }
    return element;
  }

  /** @param {Gap} gap */
  gap(gap) {
    return this.button(gap.label, () => this.opener.onGap(gap));
  }

  /**
   * @param {string} text
   * @param {() => void} open
   */
  button(text, open) {
    const button = make("button", "gap", text);
    button.title = "Show what is left out";
    button.addEventListener("click", open);
    return button;
  }
}
