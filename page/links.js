// Links the panes. Whatever is pointed at comes down to some rows of the LVM, and the other panes follow from those.
// A declaration has no LVM, and is linked by its source line.
import { Checks } from "./checks.js";
import { all, one } from "./elements.js";
import { C_RULES, LVM_RULES, tokenLines } from "./highlight.js";
import { Pane } from "./pane.js";

/**
 * As src/page/translation.rs makes it. Each `links` is JSON.
 * @typedef {{text: string, links: string}} Listing
 * @typedef {{level: string, c: Listing, checks: import("./checks.js").Check[]}} View
 * @typedef {{lvm: Listing, views: View[]}} Translation
 */
/** @typedef {import("./pane.js").Gesture} Gesture */
/** @typedef {Pick<Pane, "onPoint" | "mark" | "reveal" | "showFates" | "showCurrent">} Column A pane, or an editor. */
/** @typedef {{lvmRows: number[], sourceRows: number[]}} Selection Both in order. */

/** @type {Selection} */
const NOTHING = { lvmRows: [], sourceRows: [] };
const JUMP_ADDRESS = /^#(lvm|c(\d))-(\d+)$/;

/**
 * The positions in a list whose items pass a test.
 * @template T
 * @param {T[]} list
 * @param {(item: T, position: number) => boolean} test
 */
function positions(list, test) {
  return [...list.keys()].filter((position) => test(list[position], position));
}

/**
 * @param {[number, number][]} stretches
 * @param {number} lvmRow
 */
function covers(stretches, lvmRow) {
  return stretches.some(([first, last]) => first <= lvmRow && lvmRow <= last);
}

/**
 * For text in which no token spans two lines.
 * @param {import("./highlight.js").Rules} rules
 * @returns {import("./pane.js").Content["colour"]}
 */
function lineByLine(rules) {
  return (lines) => (row) => tokenLines(lines[row], rules)[0];
}

export class Links {
  /** @type {View[]} */
  views = [];
  /** For each row of the LVM, its source line. @type {number[]} */
  lines = [];
  /** The row of the LVM at which each procedure starts. @type {number[]} */
  headings = [];
  /** For each row of C, the first and last rows of each stretch of its LVM. @type {[number, number][][]} */
  stretches = [];
  /** From a row of C to the source line that it declares. @type {Record<number, number>} */
  declarations = {};
  selection = NOTHING;
  /** Where the reader has clicked. While there is such a row, the pointer moves no mark. @type {[Column, number] | null} */
  held = null;
  /** The row of the LVM that is about to run, if any. @type {number[]} */
  current = [];

  /** @param {Column} [source] */
  constructor(source) {
    this.source = source;
    this.lvm = new Pane(one("#lvm"));
    this.c = new Pane(one(".c"));
    this.checks = new Checks(one("footer"));
    this.radios = /** @type {HTMLInputElement[]} */ (all(".levels input"));

    if (source) this.listenTo(source, (row) => this.ofSourceRow(row));
    this.listenTo(this.lvm, (row) => this.ofLvmRows([row]));
    this.listenTo(this.c, (row) => this.ofCRow(row));
    this.checks.onChoice = (row) => this.lvm.goTo(row);
    for (const radio of this.radios) radio.addEventListener("change", () => this.switchLevel());
    addEventListener("keydown", ({ key }) => key === "Escape" && this.letGo());
    addEventListener("popstate", () => this.followAddress());
  }

  /** @param {Translation} translation */
  show({ lvm, views }) {
    const { lines, jumps, headings } = JSON.parse(lvm.links);
    this.views = views;
    this.lines = lines;
    this.headings = headings;
    this.selection = NOTHING;
    this.current = [];
    this.lvm.setText("lvm", lvm.text, { colour: lineByLine(LVM_RULES), jumps });
    this.showLevel();
  }

  get level() {
    return this.radios.findIndex((radio) => radio.checked);
  }

  /** A held line, or the one about to run, is brought into view. With neither, the C stays at the same part of the program. */
  switchLevel() {
    const isAtTop = this.c.element.scrollTop === 0;
    const landmarks = this.c.visibleRows().map(({ row, depth }) => ({ selection: this.ofCRow(row), depth }));
    // The pointer has marked whatever it crossed on its way to the switch.
    if (!this.held) this.select(NOTHING);
    this.showLevel();
    const isPlaced = this.current.length > 0 || this.cRowsOf(this.selection).length > 0;
    if (!isPlaced && !isAtTop) this.returnTo(landmarks);
  }

  /** @param {{selection: Selection, depth: number}[]} landmarks What the rows in view stood for, and how far down they were. */
  returnTo(landmarks) {
    for (const { selection, depth } of landmarks) {
      const [row] = this.withoutDeclarations(this.cRowsOf(selection));
      if (row !== undefined) return this.c.scrollTo(row, depth);
    }
    // Nothing that was in view has any C at this level, so the nearest LVM that has some will do.
    const lvmRow = landmarks.flatMap(({ selection }) => selection.lvmRows).at(0);
    if (lvmRow === undefined) return;
    const distances = this.stretches.map((stretches) => Math.min(...stretches.map(([first]) => Math.abs(first - lvmRow))));
    this.c.scrollTo(distances.indexOf(distances.reduce((least, it) => Math.min(least, it))), 0);
  }

  /**
   * A FOR declares a variable for its limit, far above the loop. The loop is what a reader is looking for.
   * @param {number[]} cRows
   */
  withoutDeclarations(cRows) {
    const code = cRows.filter((row) => !(row in this.declarations));
    return code.length > 0 ? code : cRows;
  }

  showLevel() {
    const view = this.views[this.level];
    if (!view) return;
    const { lvm, declarations, jumps, handlers } = JSON.parse(view.c.links);
    this.stretches = lvm;
    this.declarations = declarations;
    one(".c h2 span").textContent = view.level;
    this.c.setText(`c${this.level}`, view.c.text, { colour: lineByLine(C_RULES), jumps, handlers });
    this.checks.show(view.checks);
    this.lvm.showFates(this.checks.fatesBy((row) => row));
    this.source?.showFates(this.checks.fatesBy((row) => this.lines[row] - 1));
    this.select(this.selection);
    this.showCurrent(this.current);
  }

  /**
   * @param {Column} column
   * @param {(row: number) => Selection} selectionOf
   */
  listenTo(column, selectionOf) {
    column.onPoint = (row, gesture) => {
      if (gesture === "hover" && this.held) return;
      const isAgain = gesture === "click" && this.held?.[0] === column && this.held[1] === row;
      this.hold(gesture === "hover" || isAgain ? null : [column, row]);
      this.select(selectionOf(row), column, row);
    };
  }

  /** @param {[Column, number] | null} place */
  hold(place) {
    this.held = place;
    document.body.classList.toggle("held", place !== null);
  }

  letGo() {
    this.hold(null);
    this.select(NOTHING);
  }

  /** Marks the row that the page's address names, if it names one. */
  followAddress() {
    const [, name, level, number] = location.hash.match(JUMP_ADDRESS) ?? [];
    if (!name) return;
    const radio = this.radios[Number(level)];
    if (radio && !radio.checked) {
      radio.checked = true;
      this.showLevel();
    }
    (name === "lvm" ? this.lvm : this.c).goTo(Number(number) - 1);
  }

  /** @param {number} row */
  ofSourceRow(row) {
    return { lvmRows: positions(this.lines, (line) => line === row + 1), sourceRows: [row] };
  }

  /** @param {number[]} lvmRows */
  ofLvmRows(lvmRows) {
    const sourceRows = [...new Set(lvmRows.map((row) => this.lines[row] - 1))].filter((row) => row >= 0);
    return { lvmRows, sourceRows: sourceRows.sort((first, second) => first - second) };
  }

  /** @param {number} row */
  ofCRow(row) {
    if (row in this.declarations) return { lvmRows: [], sourceRows: [this.declarations[row] - 1] };
    const stretches = this.stretches[row] ?? [];
    return this.ofLvmRows(positions(this.lines, (_, lvmRow) => covers(stretches, lvmRow)));
  }

  /** @param {Selection} selection */
  cRowsOf({ lvmRows, sourceRows }) {
    return positions(this.stretches, (stretches, row) => {
      const hasLvm = lvmRows.some((lvmRow) => covers(stretches, lvmRow));
      return hasLvm || sourceRows.includes(this.declarations[row] - 1);
    });
  }

  /**
   * @param {Selection} selection
   * @returns {[Column | undefined, number[]][]}
   */
  rowsInEachColumn(selection) {
    return [
      [this.source, selection.sourceRows],
      [this.lvm, selection.lvmRows],
      [this.c, this.cRowsOf(selection)],
    ];
  }

  /**
   * The column that is being pointed at does not scroll.
   * @param {Selection} selection
   * @param {Column} [origin]
   * @param {number} [originRow]
   */
  select(selection, origin, originRow = 0) {
    this.selection = selection;
    // The reasons come first, since many of them take room from the panes.
    this.checks.explain(new Set(selection.lvmRows));
    for (const [column, rows] of this.rowsInEachColumn(selection)) {
      column?.mark(column === origin ? [originRow, ...rows] : rows);
      if (column !== origin) column?.reveal(column === this.c ? this.withoutDeclarations(rows) : rows);
    }
  }

  /** @param {number[]} lvmRows The one that is about to run, or none. */
  showCurrent(lvmRows) {
    this.current = lvmRows;
    const selection = this.ofLvmRows(lvmRows);
    const cRows = this.cRowsOf({ lvmRows, sourceRows: [] });
    this.lvm.showCurrent(lvmRows);
    this.c.showCurrent(cRows);
    this.source?.showCurrent(selection.sourceRows);
  }
}
