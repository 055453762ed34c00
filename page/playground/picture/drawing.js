// The picture of memory. `boxes` makes its boxes, `arrows` finds what joins them, `layout` places both, `paths` draws
// the arrows, and `viewport` fits the whole in its pane. This file calls them, and keeps what the reader has opened.
import { all, one } from "../../elements.js";
import { findArrows } from "./arrows.js";
import { Boxes } from "./boxes.js";
import { layOut } from "./layout.js";
import { arrowElements } from "./paths.js";
import { Viewport } from "./viewport.js";

/** @typedef {import("./boxes.js").Picture} Picture */
/** @typedef {import("./layout.js").Point} Point */
/** @typedef {{stretches: Record<string, object[]>, objects: number[], moreObjects: number}} Opened See src/inspect/picture/. */

const MORE_OBJECTS_AT_ONCE = 30;
const MOVE_MS = 200;

/** @returns {Opened} */
const nothingOpened = () => ({ stretches: {}, objects: [], moreObjects: 0 });

export class Drawing {
  /** Called when the reader has opened or closed something, so that the picture has to be made again. */
  onOpen = () => {};
  opened = nothingOpened();
  viewport = new Viewport();
  /** Counts the pictures, so that one whose layout comes late is passed over. */
  count = 0;
  /** Where each object was in the last picture, by its number. @type {Map<string | undefined, Point>} */
  corners = new Map();

  constructor() {
    one("#more-objects").addEventListener("click", () => this.open(() => (this.opened.moreObjects += MORE_OBJECTS_AT_ONCE)));
    one("#close-all").addEventListener("click", () => this.open(() => (this.opened = nothingOpened())));
  }

  /** For a new run. */
  reset() {
    this.opened = nothingOpened();
    this.corners.clear();
    this.viewport.ceiling = Infinity;
  }

  /** @param {() => void} change */
  open(change) {
    change();
    // The button that has the focus is about to go.
    this.viewport.scroller.focus({ preventScroll: true });
    this.onOpen();
  }

  /** @type {import("./boxes.js").Opener} */
  opener = {
    onGap: ({ key, range }) => this.open(() => (this.opened.stretches[key] ??= []).push(range)),
    onObject: (number) => this.open(() => this.opened.objects.push(number)),
  };

  /**
   * The old picture stays until the new one is ready.
   * @param {Picture | null} picture
   * @param {boolean} keepsScroll Otherwise what has just changed is brought into view.
   */
  async draw(picture, keepsScroll) {
    const count = ++this.count;
    if (!picture) {
      one("#boxes").replaceChildren();
      one("#arrows").replaceChildren();
      return this.showCaption(null);
    }
    const boxes = new Boxes(picture, this.opener);
    one("#measured").replaceChildren(boxes.stack, ...boxes.objects);
    const { arrows, objects } = findArrows(boxes.stack, boxes.objects);
    const layout = await layOut(boxes.stack, objects, arrows);
    if (count !== this.count) return;

    for (const [box, { x, y }] of layout.corners) box.style.translate = `${x}px ${y}px`;
    one("#boxes").replaceChildren(boxes.stack, ...objects);
    one("#arrows").replaceChildren(...arrowElements(layout.routes));
    this.showCaption(picture);
    this.viewport.show(layout, keepsScroll);
    if (!keepsScroll) this.revealChanges(arrows);
    this.glide(layout.corners);
  }

  /** @param {Picture | null} picture */
  showCaption(picture) {
    const { collection, heap } = picture ?? {};
    one("#collection").textContent = collection ? `The collector has just run: ${collection.keptCount} reachable, ${collection.freedCount} freed.` : "";
    const leftOut = heap?.leftOut ?? 0;
    one("#more-objects").hidden = leftOut === 0;
    one("#more-objects").textContent = `${leftOut} more ${leftOut === 1 ? "object" : "objects"}`;
    one("#close-all").hidden = JSON.stringify(this.opened) === JSON.stringify(nothingOpened());
  }

  /**
   * If not all of them fit, the later ones in this order are seen.
   * @param {import("./arrows.js").Arrow[]} arrows
   */
  revealChanges(arrows) {
    const changed = all("#boxes .changed");
    const newTargets = arrows.filter(({ cell }) => changed.includes(cell)).map(({ to }) => to);
    const parts = [...all("#boxes .running"), ...all("#boxes .freed").slice(-1), ...newTargets, ...changed];
    for (const part of parts) this.viewport.reveal(part);
  }

  /**
   * An object that has to move is seen to move, so that the eye can follow it.
   * @param {Map<HTMLElement, Point>} corners
   */
  glide(corners) {
    const old = this.corners;
    this.corners = new Map([...corners].map(([box, corner]) => [box.dataset.number, corner]));
    if (matchMedia("(prefers-reduced-motion: reduce)").matches) return;
    let hasMoved = false;
    for (const [box, { x, y }] of corners) {
      const before = old.get(box.dataset.number);
      if (!before || (before.x === x && before.y === y)) continue;
      box.animate({ translate: [`${before.x}px ${before.y}px`, `${x}px ${y}px`] }, { duration: MOVE_MS, easing: "ease-out" });
      hasMoved = true;
    }
    if (hasMoved) one("#arrows").animate({ opacity: [0, 0, 1] }, MOVE_MS);
  }
}
