// One scrolling column of rows. A long one makes its rows only as they come near, which keeps the page quick.
/* exported Pane */

const ROWS_PER_CHUNK = 100;
/** So that a browser's own search sees the whole of a short program. */
const CHUNKS_MADE_AT_ONCE = 15;

/**
 * @typedef {object} Content
 * @property {(lines: string[]) => (row: number) => Token[]} colour
 * @property {Record<number, number>} [jumps] From a row to the one that it leads to.
 * @property {number[]} [handlers] The rows that start one.
 */

class Pane {
  /** Called when the reader points at a row. @type {(row: number) => void} */
  onPoint = () => {};
  /** The row that the keyboard is at. */
  cursor = 0;
  /** @type {Set<number>} */
  marked = new Set();
  /** The fates of the checks on each row. @type {Map<number, string[]>} */
  fates = new Map();
  /** The rows that have been made. @type {Map<number, HTMLElement>} */
  rows = new Map();
  /** @type {HTMLElement[]} */
  chunks = [];

  /**
   * @param {HTMLElement} section Its `pre` gives way to the rows.
   * @param {string} id
   * @param {Content} content
   */
  constructor(section, id, content) {
    const plain = /** @type {HTMLElement} */ (section.querySelector("pre"));
    const lines = (plain.textContent ?? "").split("\n").slice(0, -1);
    this.id = id;
    this.count = lines.length;
    this.tokens = content.colour(lines);
    this.jumps = content.jumps ?? {};
    this.handlers = new Set(content.handlers);

    this.element = document.createElement("div");
    this.element.className = "rows";
    this.element.tabIndex = 0;
    this.element.role = "listbox";
    this.element.ariaLabel = section.querySelector("h2")?.textContent ?? id;
    this.element.style.setProperty("--columns", String(lines.reduce((most, line) => Math.max(most, line.length), 0)));
    plain.replaceWith(this.element);
    this.addChunks();
    this.listen();
  }

  addChunks() {
    const observer = new IntersectionObserver(
      (entries) => {
        for (const entry of entries.filter((entry) => entry.isIntersecting)) {
          this.fill(this.chunks.indexOf(/** @type {HTMLElement} */ (entry.target)));
        }
      },
      { root: this.element, rootMargin: "100% 0px" },
    );
    for (let first = 0; first < this.count; first += ROWS_PER_CHUNK) {
      const chunk = this.element.appendChild(document.createElement("div"));
      chunk.className = "chunk";
      chunk.style.setProperty("--rows", String(Math.min(ROWS_PER_CHUNK, this.count - first)));
      this.chunks.push(chunk);
      if (this.chunks.length <= CHUNKS_MADE_AT_ONCE) this.fill(this.chunks.length - 1);
      else observer.observe(chunk);
    }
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
    element.id = `${this.id}-${row + 1}`;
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
        token.setAttribute("href", `#${this.id}-${this.jumps[row] + 1}`);
        token.tabIndex = -1;
      }
    }
    return element;
  }

  /** @param {number} row */
  decorate(row) {
    const element = this.rows.get(row);
    if (!element) return;
    element.ariaSelected = String(this.marked.has(row));
    element.dataset.fates = this.fates.get(row)?.join(" ") ?? "";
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

  /** @param {number} row */
  moveCursor(row) {
    this.rows.get(this.cursor)?.classList.remove("cursor");
    this.cursor = row;
    this.fill(Math.floor(row / ROWS_PER_CHUNK));
    this.rows.get(row)?.classList.add("cursor");
    this.element.setAttribute("aria-activedescendant", `${this.id}-${row + 1}`);
  }

  rowHeight() {
    return this.chunks[0].getBoundingClientRect().height / Math.min(ROWS_PER_CHUNK, this.count);
  }

  /**
   * Scrolls to some rows, or to the first of them if they do not all fit.
   * @param {number[]} rows In order.
   */
  reveal(rows) {
    if (rows.length === 0) return;
    this.moveCursor(rows[0]);
    const height = this.rowHeight();
    const room = this.element.clientHeight;
    const top = rows[0] * height;
    const bottom = ((rows.findLast((row) => (row + 1) * height - top <= room - height) ?? rows[0]) + 1) * height;
    if (top >= this.element.scrollTop && bottom <= this.element.scrollTop + room) return;
    this.element.scrollTop = top - (room - (bottom - top)) / 2;
  }

  /** @param {number} row */
  goTo(row) {
    this.reveal([Math.max(0, Math.min(row, this.count - 1))]);
    this.onPoint(this.cursor);
  }

  listen() {
    /** @param {Event} event */
    const pointAtTarget = (event) => {
      const element = /** @type {HTMLElement} */ (event.target).closest(".row");
      if (!(element instanceof HTMLElement)) return;
      const row = Number(element.dataset.number) - 1;
      if (row === this.cursor && this.marked.has(row)) return;
      this.moveCursor(row);
      this.onPoint(row);
    };
    this.element.addEventListener("mousemove", pointAtTarget);
    this.element.addEventListener("click", (event) => {
      pointAtTarget(event);
      if (!(event.target instanceof HTMLAnchorElement)) return;
      event.preventDefault();
      this.goTo(this.jumps[this.cursor]);
    });
    this.element.addEventListener("focus", () => {
      if (this.element.matches(":focus-visible")) this.goTo(this.cursor);
    });
    this.element.addEventListener("keydown", (event) => {
      const row = this.rowForKey(event.key);
      if (row === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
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
      Enter: this.jumps[this.cursor],
    }[key];
  }
}
