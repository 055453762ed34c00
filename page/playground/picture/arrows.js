// Finds the arrows between the boxes, and decides which way round each one runs. The boxes must be in the document.
import { all } from "../../elements.js";

/**
 * @typedef {object} Arrow
 * @property {HTMLElement} cell Where it starts.
 * @property {HTMLElement} from The stack, or an object.
 * @property {HTMLElement} to Likewise.
 * @property {HTMLElement} [targetCell] What it points at in there, unless that is the whole object.
 * @property {boolean} leadsLeft Whether `to` is to be placed before `from`.
 * @property {boolean} [isFirstWay] Whether a reader who follows the arrows in order comes to its right-hand box by this one.
 */

/**
 * Gives the objects in the order in which a reader meets them, by following the arrows from the variables.
 * @param {HTMLElement} stack
 * @param {HTMLElement[]} objects The oldest first.
 */
export function findArrows(stack, objects) {
  const boxes = [stack, ...objects];
  const byNumber = new Map(objects.map((box) => [box.dataset.number, box]));
  const byAddress = new Map(boxes.flatMap((box) => all("[data-address]", box).map((cell) => [cell.dataset.address, { box, cell }])));
  /** @type {Arrow[]} */
  const arrows = [];
  for (const from of boxes) {
    for (const cell of all("[data-object], [data-target]", from)) {
      const target = byAddress.get(cell.dataset.target);
      const to = target?.box ?? byNumber.get(cell.dataset.object);
      // The stack is always on the left, so an NQC pointer from an object back to a variable is only spelt out.
      if (!to || (to === stack && from !== stack)) continue;
      arrows.push({ cell, from, to, targetCell: target?.cell, leadsLeft: cell.matches(".backward") });
    }
  }
  // A cycle is cut before its oldest object, so a ring does not turn as a variable goes round it.
  search(objects, arrows, (arrow, closesCycle) => (arrow.leadsLeft = arrow.leadsLeft !== closesCycle));
  const inOrder = search(boxes, arrows, (arrow, _, isFirstWay) => (arrow.isFirstWay = isFirstWay));
  return { arrows, objects: inOrder.slice(1) };
}

/**
 * The two boxes of an arrow, with the one on the left first.
 * @param {Arrow} arrow
 */
export function endsOf({ from, to, leadsLeft }) {
  return leadsLeft ? [to, from] : [from, to];
}

/**
 * Follows the arrows from left to right, depth first, and gives the boxes in the order in which it meets them.
 * @param {HTMLElement[]} boxes
 * @param {Arrow[]} arrows
 * @param {(arrow: Arrow, closesCycle: boolean, isFirstWay: boolean) => void} onArrow
 */
function search(boxes, arrows, onArrow) {
  const rightward = Map.groupBy(arrows, (arrow) => endsOf(arrow)[0]);
  /** @type {Set<HTMLElement>} */
  const visited = new Set();
  const onTheWay = new Set();
  /** @param {HTMLElement} box */
  const visit = (box) => {
    if (visited.has(box)) return;
    visited.add(box);
    onTheWay.add(box);
    for (const arrow of rightward.get(box) ?? []) {
      const [, next] = endsOf(arrow);
      onArrow(arrow, onTheWay.has(next), !visited.has(next));
      visit(next);
    }
    onTheWay.delete(box);
  };
  boxes.forEach(visit);
  return [...visited];
}
