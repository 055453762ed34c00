// Which panes are shown, and how they share the window. playground.css has the arrangements.
import { all, one } from "../elements.js";
import { Divider } from "./dividers.js";

/** @typedef {"translating" | "stepping"} View */

const dividers = all("#lvm, .c, #running, #console").map((pane) => new Divider(pane));
let makesObjects = false;

/** @param {View} view */
export function isShown(view) {
  return document.body.classList.contains(view);
}

/** @param {View} view */
export function toggle(view) {
  one(`#${view}`).ariaPressed = String(document.body.classList.toggle(view));
  arrange();
}

/** @param {boolean} isWanted A list needs the whole width of the window, and a stack of frames its height. */
export function makeRoomForHeap(isWanted) {
  if (makesObjects === isWanted) return;
  makesObjects = isWanted;
  if (isShown("stepping")) arrange();
}

function arrange() {
  const isWide = makesObjects && isShown("stepping") && !isShown("translating");
  document.body.classList.toggle("wide-picture", isWide);
  const row = one(isWide ? "#code" : "#running");
  if (one("#console").parentElement !== row) row.append(one("#console"));
  // What the dividers were set to was meant for the old arrangement.
  for (const pane of all("#code, #running, section")) pane.style.flexGrow = "";
  for (const divider of dividers) divider.update();
}
