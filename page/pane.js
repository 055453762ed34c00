// One scrolling column of rows. A long one makes its rows only as they come near, which keeps the page quick.
import { make, one } from "./elements.js";

const ROWS_PER_CHUNK = 100;
/** So that a browser's own search sees the whole of a short program. */
const CHUNKS_MADE_AT_ONCE = 15;
/** As in page.css. */
const TAB_SIZE = 4;

/** @typedef {import("./highlight.js").Token} Token */
/** @typedef {"hover" | "click" | "move"} Gesture A move is by a key, a jump or an editor's cursor. */
/**
 * @typedef {object} Content
 * @property {(lines: string[]) => (row: number) => Token[]} colour
 * @property {Record<number, number>} [jumps] From a row to the one that it leads to.
 * @property {number[]} [handlers] The rows that start one.
 */

/**
 * The most columns that a text can take. A character outside ASCII may be twice as wide as the others.
 * @param {string} text
 */
function columnsOf(text) {
  return text.replaceAll("\t", " ".repeat(TAB_SIZE)).replace(/[^ -~]/g, "  ").length;
}

export class Pane {
  /** Called when the reader points at a row. @type {(row: number, gesture: Gesture) => void} */
  onPoint = () => {};
  /** With a row's number, it makes the row's address. */
  id = "";
  /** @type {string[]} */
  lines = [];
  /** @type {(row: number) => Token[]} */
  tokens = () => [];
  /** @type {Record<number, number>} */
  jumps = {};
  /** @type {Set<number>} */
  handlers = new Set();
  /** The row that the keyboard is at. */
  cursor = 0;
  /** @type {Set<number>} */
  marked = new Set();
  /** The rows that are about to run. @type {Set<number>} */
  current = new Set();
  /** The fates of the checks on each row. @type {Map<number, string[]>} */
  fates = new Map();
  /** The rows that have been made. @type {Map<number, HTMLElement>} */
  rows = new Map();
  /** @type {HTMLElement[]} */
  chunks = [];
  element = make("div", "rows");

  /** @param {HTMLElement} section Its `pre` gives way to the rows. */
  constructor(section) {
    this.element.tabIndex = 0;
    this.element.role = "listbox";
    this.element.ariaLabel = one("h2", section).firstChild?.textContent ?? "";
    one("pre", section).replaceWith(this.element);
    this.observer = new IntersectionObserver(
      (entries) => {
        for (const entry of entries.filter((entry) => entry.isIntersecting && entry.target.isConnected)) {
          this.fill(this.chunks.indexOf(/** @type {HTMLElement} */ (entry.target)));
        }
      },
      { root: this.element, rootMargin: "100% 0px" },
    );
    this.listen();
  }

  get count() {
    return this.lines.length;
  }

  /**
   * @param {string} id
   * @param {string} text
   * @param {Content} content
   */
  setText(id, text, content) {
    this.id = id;
    this.lines = text.split("\n").slice(0, -1);
    this.tokens = content.colour(this.lines);
    this.jumps = content.jumps ?? {};
    this.handlers = new Set(content.handlers);
    this.cursor = Math.max(0, Math.min(this.cursor, this.count - 1));
    const columns = this.lines.reduce((most, line) => Math.max(most, columnsOf(line)), 0);
    this.element.style.setProperty("--columns", String(columns));
    this.replaceChunks();
  }

  replaceChunks() {
    this.observer.disconnect();
    this.rows.clear();
    this.chunks = [];
    for (let first = 0; first < this.count; first += ROWS_PER_CHUNK) {
      const chunk = make("div", "chunk");
      chunk.style.setProperty("--rows", String(Math.min(ROWS_PER_CHUNK, this.count - first)));
      this.chunks.push(chunk);
      if (this.chunks.length <= CHUNKS_MADE_AT_ONCE) this.fill(this.chunks.length - 1);
      else this.observer.observe(chunk);
    }
    this.element.replaceChildren(...this.chunks);
  }

  /** @param {number} row */
  addressOf(row) {
    return `#${this.id}-${row + 1}`;
  }

  /** @param {number} index Of a chunk. */
  fill(index) {
    const first = index * ROWS_PER_CHUNK;
    if (this.rows.has(first)) return;
    for (let row = first; row < Math.min(first + ROWS_PER_CHUNK, this.count); row++) {
      this.rows.set(row, this.chunks[index].appendChild(this.makeRow(row)));
      this.decorate(row);
    }
  }

  /** @param {number} row */
  makeRow(row) {
    const element = document.createElement("div");
    // Not the row's address, to which the browser would scroll in its own way.
    element.id = `row-${this.id}-${row + 1}`;
    element.role = "option";
    element.className = this.handlers.has(row) ? "row handler" : "row";
    element.dataset.number = String(row + 1);
    for (const { kind, text } of this.tokens(row)) {
      if (!kind) {
        element.append(text);
        continue;
      }
      const isLink = kind === "jump" && row in this.jumps;
      const token = element.appendChild(document.createElement(isLink ? "a" : "span"));
      token.className = kind;
      token.textContent = text;
      if (isLink) {
        token.setAttribute("href", this.addressOf(this.jumps[row]));
        token.tabIndex = -1;
      }
    }
    element.append(make("span", "fates"));
    return element;
  }

  /** @param {number} row */
  decorate(row) {
    const element = this.rows.get(row);
    if (!element) return;
    element.ariaSelected = String(this.marked.has(row));
    element.classList.toggle("current", this.current.has(row));
    element.dataset.fates = this.fates.get(row)?.join(" ") ?? "";
    element.lastElementChild?.setAttribute("data-fates", element.dataset.fates);
  }

  /** @param {Map<number, string[]>} fates */
  showFates(fates) {
    this.fates = fates;
    for (const row of this.rows.keys()) this.decorate(row);
  }

  /** @param {number[]} rows */
  mark(rows) {
    const changed = [...this.marked, ...rows];
    this.marked = new Set(rows);
    for (const row of changed) this.decorate(row);
  }

  /** @param {number[]} rows In order. */
  showCurrent(rows) {
    const changed = [...this.current, ...rows];
    this.current = new Set(rows);
    for (const row of changed) this.decorate(row);
    this.reveal(rows);
  }

  /** @param {number} row */
  moveCursor(row) {
    this.rows.get(this.cursor)?.classList.remove("cursor");
    this.cursor = row;
    this.fill(Math.floor(row / ROWS_PER_CHUNK));
    this.rows.get(row)?.classList.add("cursor");
    this.element.setAttribute("aria-activedescendant", `row-${this.id}-${row + 1}`);
  }

  rowHeight() {
    return this.chunks[0].getBoundingClientRect().height / Math.min(ROWS_PER_CHUNK, this.count);
  }

  /** The rows that are in view, and how many rows down the view each is. */
  visibleRows() {
    if (this.count === 0) return [];
    const top = this.element.scrollTop / this.rowHeight();
    const bottom = Math.min(this.count, top + this.element.clientHeight / this.rowHeight());
    const rows = [];
    for (let row = Math.ceil(top); row < bottom; row++) rows.push({ row, depth: row - top });
    return rows;
  }

  /**
   * @param {number} row
   * @param {number} depth How many rows down the view it is to be.
   */
  scrollTo(row, depth) {
    this.moveCursor(row);
    this.element.scrollTop = (row - depth) * this.rowHeight();
  }

  /**
   * Scrolls to some rows, or to the first of them if they do not all fit.
   * @param {number[]} rows In order.
   */
  reveal(rows) {
    if (rows.length === 0 || this.count === 0) return;
    this.moveCursor(rows[0]);
    this.revealSideways(rows[0]);
    const height = this.rowHeight();
    const room = this.element.clientHeight;
    const top = rows[0] * height;
    const bottom = ((rows.findLast((row) => (row + 1) * height - top <= room - height) ?? rows[0]) + 1) * height;
    if (top >= this.element.scrollTop && bottom <= this.element.scrollTop + room) return;
    this.element.scrollTop = top - (room - (bottom - top)) / 2;
  }

  /**
   * Scrolls only as far to the right as shows more of a row's text, and never past its start.
   * @param {number} row
   */
  revealSideways(row) {
    const element = this.rows.get(row);
    const line = this.lines[row];
    if (!element?.lastChild || !line.trim()) return;
    const range = document.createRange();
    range.setStart(element, 0);
    range.setEndBefore(element.lastChild);
    const text = range.getBoundingClientRect();
    const indent = (text.width * columnsOf(line.slice(0, line.search(/\S/)))) / columnsOf(line);
    const end = text.right - element.getBoundingClientRect().left;
    this.element.scrollLeft = Math.min(indent, end - this.element.clientWidth);
  }

  /** @param {number} row */
  goTo(row) {
    this.reveal([Math.max(0, Math.min(row, this.count - 1))]);
    this.onPoint(this.cursor, "move");
  }

  /**
   * Leaves the jump's own row in the browser's history, for Back to return to.
   * @param {number} row
   */
  followJump(row) {
    history.replaceState(null, "", this.addressOf(row));
    history.pushState(null, "", this.addressOf(this.jumps[row]));
    this.goTo(this.jumps[row]);
    // A link that was clicked has the focus, and Enter would follow it again.
    this.element.focus({ preventScroll: true });
  }

  listen() {
    /** @param {Event} event */
    const rowOf = ({ target }) => {
      const element = /** @type {HTMLElement} */ (target).closest(".row");
      return element instanceof HTMLElement ? Number(element.dataset.number) - 1 : undefined;
    };
    /** @type {number | undefined} */
    let hovered;
    this.element.addEventListener("mouseleave", () => (hovered = undefined));
    this.element.addEventListener("mousemove", (event) => {
      const row = rowOf(event);
      if (row !== undefined && row !== hovered) this.onPoint(row, "hover");
      hovered = row;
    });
    this.element.addEventListener("click", (event) => {
      const row = rowOf(event);
      if (row === undefined) return;
      if (!(event.target instanceof HTMLAnchorElement)) {
        this.moveCursor(row);
        this.onPoint(row, "click");
      } else if (!event.ctrlKey && !event.metaKey && !event.shiftKey) {
        event.preventDefault();
        this.followJump(row);
      }
    });
    this.element.addEventListener("focus", () => {
      if (this.element.matches(":focus-visible")) this.goTo(this.cursor);
    });
    this.element.addEventListener("keydown", (event) => {
      if (event.altKey || event.ctrlKey || event.metaKey) return;
      if (event.key === "Enter" && this.cursor in this.jumps) return this.followJump(this.cursor);
      const row = this.rowForKey(event.key);
      if (row === undefined) return;
      event.preventDefault();
      this.goTo(row);
    });
  }

  /**
   * @param {string} key
   * @returns {number | undefined}
   */
  rowForKey(key) {
    const page = Math.floor(this.element.clientHeight / this.rowHeight());
    return {
      ArrowUp: this.cursor - 1,
      ArrowDown: this.cursor + 1,
      PageUp: this.cursor - page,
      PageDown: this.cursor + page,
      Home: 0,
      End: this.count - 1,
    }[key];
  }
}
