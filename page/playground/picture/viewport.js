// Zooms and scrolls the picture. Until the reader zooms, the picture shrinks as it grows, so that all of it is seen.
import { one } from "../../elements.js";

/** The picture does not shrink by itself to less than can be read. */
const SMALLEST_AUTOMATIC = 0.75;
/** A small picture is enlarged, for a projector. */
const LARGEST_AUTOMATIC = 1.25;
const [SMALLEST, LARGEST] = [0.1, 4];
const ZOOM_STEP = 1.25;
/** Around the picture, in its own pixels. */
const MARGIN = 12;

export class Viewport {
  scroller = one("#memory .scroller");
  /** It has the size that the drawing has once it is scaled, which gives the scroller something to scroll. */
  canvas = one("#canvas");
  drawing = one("#drawing");
  size = { width: 0, height: 0 };
  scale = 1;
  isAutomatic = true;
  /** The automatic scale only falls during a run, so that the boxes do not swell and shrink at each call. */
  ceiling = Infinity;

  constructor() {
    one("#zoom-in").addEventListener("click", () => this.zoomBy(ZOOM_STEP));
    one("#zoom-out").addEventListener("click", () => this.zoomBy(1 / ZOOM_STEP));
    one("#zoom-fit").addEventListener("click", () => this.fit());
    // A pinch on a touchpad comes as this event too.
    this.scroller.addEventListener("wheel", (event) => {
      if (!event.ctrlKey) return;
      event.preventDefault();
      this.zoomBy(Math.exp(-Math.max(-20, Math.min(event.deltaY, 20)) / 100));
    });
    new ResizeObserver(() => this.startAfresh()).observe(this.scroller, { box: "border-box" });
  }

  startAfresh() {
    this.ceiling = Infinity;
    this.show(this.size, false);
  }

  /** The scale at which the whole picture would be seen. */
  get scaleToFit() {
    const { offsetWidth, offsetHeight } = this.scroller;
    const [width, height] = [this.size.width, this.size.height].map((length) => length + 2 * MARGIN);
    const largest = (LARGEST_AUTOMATIC * parseFloat(getComputedStyle(document.documentElement).fontSize)) / 16;
    return Math.min(largest, (offsetWidth - 1) / width, (offsetHeight - 1) / height);
  }

  /**
   * @param {{width: number, height: number}} size Of the drawing, before it is scaled.
   * @param {boolean} keepsScroll The canvas then keeps enough room for that, even if the drawing has shrunk.
   */
  show(size, keepsScroll) {
    this.size = size;
    if (this.isAutomatic) {
      this.scale = Math.min(this.ceiling, Math.max(SMALLEST_AUTOMATIC, this.scaleToFit));
      this.ceiling = this.scale;
    }
    const { scrollLeft, scrollTop, clientWidth, clientHeight } = this.scroller;
    /** @type {(length: number, scroll: number, room: number) => string} */
    const needed = (length, scroll, room) => `${Math.max((length + 2 * MARGIN) * this.scale, keepsScroll && scroll > 0 ? scroll + room : 0)}px`;
    this.canvas.style.width = needed(size.width, scrollLeft, clientWidth);
    this.canvas.style.height = needed(size.height, scrollTop, clientHeight);
    this.drawing.style.transform = `scale(${this.scale}) translate(${MARGIN}px, ${MARGIN}px)`;
  }

  fit() {
    this.scale = Math.max(SMALLEST, this.scaleToFit);
    this.isAutomatic = this.scale >= SMALLEST_AUTOMATIC;
    this.startAfresh();
  }

  /**
   * Keeps the top left corner of the view where it is.
   * @param {number} factor
   */
  zoomBy(factor) {
    const { scrollLeft, scrollTop } = this.scroller;
    const old = this.scale;
    this.scale = Math.max(SMALLEST, Math.min(old * factor, LARGEST));
    this.isAutomatic = false;
    this.show(this.size, false);
    this.scroller.scrollTo((scrollLeft * this.scale) / old, (scrollTop * this.scale) / old);
  }

  /**
   * Scrolls no further than it takes to show a part of the picture. Of a large part, the start is shown.
   * @param {Element} part
   */
  reveal(part) {
    const inner = part.getBoundingClientRect();
    const { left, top } = this.scroller.getBoundingClientRect();
    const margin = MARGIN * this.scale;
    /** @type {(start: number, length: number, room: number) => number} */
    const distance = (start, length, room) => Math.min(start - margin, Math.max(0, start + length + margin - room));
    const { clientWidth, clientHeight } = this.scroller;
    this.scroller.scrollBy(distance(inner.left - left, inner.width, clientWidth), distance(inner.top - top, inner.height, clientHeight));
  }
}
