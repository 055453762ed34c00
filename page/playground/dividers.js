// The dividers between panes, which move with a pointer or with the arrow keys.
//
// A divider belongs to the pane after it, and shares out the room between that and the pane before.
import { make } from "../elements.js";

const SMALLEST_PANE = 60;
const PIXELS_PER_KEY = 24;

/** @param {Element} pane */
function paneBefore(pane) {
  let other = pane.previousElementSibling;
  while (other && (other.matches(".divider") || !other.checkVisibility())) other = other.previousElementSibling;
  return /** @type {HTMLElement | null} */ (other);
}

export class Divider {
  element = make("div", "divider");

  /** @param {HTMLElement} pane */
  constructor(pane) {
    this.pane = pane;
    Object.assign(this.element, { role: "separator", tabIndex: 0, ariaLabel: "Divider" });
    pane.append(this.element);
    new ResizeObserver(() => this.update()).observe(pane);

    this.element.addEventListener("pointerdown", (event) => {
      event.preventDefault();
      this.element.setPointerCapture(event.pointerId);
    });
    this.element.addEventListener("pointermove", ({ pointerId, clientX, clientY }) => {
      if (!this.element.hasPointerCapture(pointerId)) return;
      const { left, top } = pane.getBoundingClientRect();
      this.moveBy(this.isUpright ? clientX - left : clientY - top);
    });
    this.element.addEventListener("keydown", (event) => {
      const direction = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[event.key];
      if (!direction) return;
      event.preventDefault();
      this.moveBy(direction * PIXELS_PER_KEY);
    });
  }

  /** Whether its panes are side by side, which depends on the view and on the size of the screen. */
  get isUpright() {
    return getComputedStyle(this.pane.parentElement ?? this.pane).flexDirection === "row";
  }

  /** @param {HTMLElement} pane */
  sizeOf(pane) {
    return this.isUpright ? pane.offsetWidth : pane.offsetHeight;
  }

  update() {
    const before = paneBefore(this.pane);
    this.element.hidden = !before;
    if (!before) return;
    this.element.ariaOrientation = this.isUpright ? "vertical" : "horizontal";
    const total = this.sizeOf(before) + this.sizeOf(this.pane);
    this.element.ariaValueNow = String(Math.round((100 * this.sizeOf(before)) / Math.max(1, total)));
  }

  /** @param {number} distance In pixels, to the right or downward. */
  moveBy(distance) {
    const before = paneBefore(this.pane);
    if (!before) return;
    const panes = [before, this.pane];
    const total = this.sizeOf(before) + this.sizeOf(this.pane);
    const share = Math.max(SMALLEST_PANE, Math.min(this.sizeOf(before) + distance, total - SMALLEST_PANE)) / total;
    // The two keep the sum of their shares, so no other pane changes.
    const [first, second] = panes.map((pane) => Number(getComputedStyle(pane).flexGrow));
    before.style.flexGrow = String((first + second) * share);
    this.pane.style.flexGrow = String((first + second) * (1 - share));
  }
}
