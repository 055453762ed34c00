// Links the panes. Whatever is pointed at comes down to some rows of the LVM, and the other panes follow from those.
/* global C_RULES, LVM_RULES, Pane, sourceRules, tokenLines */

/**
 * The program at one level.
 * @typedef {object} View
 * @property {HTMLElement} section
 * @property {Pane} pane
 * @property {([number, number] | null)[]} lvm For each row of C, the first and last rows of its LVM.
 * @property {HTMLElement} details
 * @property {HTMLElement[]} checks
 */

/** @param {string} selector */
function all(selector, within = document.documentElement) {
  return /** @type {HTMLElement[]} */ ([...within.querySelectorAll(selector)]);
}

/**
 * The positions in a list whose items pass a test.
 * @template T
 * @param {T[]} list
 * @param {(item: T) => boolean} test
 */
function positions(list, test) {
  /** @type {number[]} */
  const found = [];
  list.forEach((item, position) => {
    if (test(item)) found.push(position);
  });
  return found;
}

/**
 * For text in which no token spans two lines.
 * @param {Rules} rules
 * @returns {Content["colour"]}
 */
function lineByLine(rules) {
  return (lines) => (row) => tokenLines(lines[row], rules)[0];
}

/** @param {HTMLElement} section */
function sourcePane(section) {
  const rules = sourceRules(JSON.parse(section.dataset.grammar ?? ""));
  return new Pane(section, "source", {
    colour(lines) {
      const tokens = tokenLines(lines.join("\n"), rules);
      return (row) => tokens[row];
    },
  });
}

class Page {
  /** The rows of the LVM that are marked. @type {number[]} */
  pointed = [];

  constructor() {
    const [lvmSection] = all("#lvm");
    const { lines, jumps } = JSON.parse(lvmSection.dataset.links ?? "");
    /** For each row of the LVM, its source line. @type {number[]} */
    this.lines = lines;
    this.lvm = new Pane(lvmSection, "lvm", { colour: lineByLine(LVM_RULES), jumps });
    this.lvm.onPoint = (row) => this.point([row], this.lvm, row);

    this.source = all("#source").map(sourcePane).at(0);
    if (this.source) {
      this.source.onPoint = (row) => this.point(positions(this.lines, (line) => line === row + 1), this.source, row);
    }

    this.views = all("section.c").map((section, index) => this.makeView(section, index));
    this.view = this.views.find((view) => !view.section.hidden) ?? this.views[0];
    this.show(this.view);
    all(".levels input").forEach((radio, index) => radio.addEventListener("change", () => this.show(this.views[index])));
  }

  /**
   * @param {HTMLElement} section
   * @param {number} index
   * @returns {View}
   */
  makeView(section, index) {
    const { lvm, jumps, handlers } = JSON.parse(section.dataset.links ?? "");
    const pane = new Pane(section, `c${index}`, { colour: lineByLine(C_RULES), jumps, handlers });
    pane.onPoint = (row) => {
      const [first, last] = lvm[row] ?? [0, -1];
      this.point(Array.from({ length: last + 1 - first }, (_, offset) => first + offset), pane, row);
    };
    const details = all("details")[index];
    details.addEventListener("click", ({ target }) => {
      if (target instanceof HTMLButtonElement) this.point([Number(target.parentElement?.dataset.row)]);
    });
    return { section, pane, lvm, details, checks: all("li", details) };
  }

  /** @param {View} chosen */
  show(chosen) {
    this.view = chosen;
    for (const view of this.views) {
      view.section.hidden = view !== chosen;
      view.details.hidden = view !== chosen;
    }
    this.lvm.showFates(this.fatesBy((row) => row));
    this.source?.showFates(this.fatesBy((row) => this.lines[row] - 1));
    this.point(this.pointed);
  }

  /** @param {(lvmRow: number) => number} rowOf */
  fatesBy(rowOf) {
    /** @type {Map<number, string[]>} */
    const fates = new Map();
    for (const { dataset } of this.view.checks) {
      const row = rowOf(Number(dataset.row));
      fates.set(row, [...new Set([...(fates.get(row) ?? []), dataset.fate ?? ""])]);
    }
    return fates;
  }

  /**
   * Marks some rows of the LVM and all that belongs to them. The pane that is being pointed at does not scroll.
   * @param {number[]} lvmRows In order.
   * @param {Pane} [origin]
   * @param {number} [originRow]
   */
  point(lvmRows, origin, originRow = 0) {
    this.pointed = lvmRows;
    const sourceRows = [...new Set(lvmRows.map((row) => this.lines[row] - 1))].filter((row) => row >= 0);
    const cRows = positions(this.view.lvm, (range) => !!range && lvmRows.some((row) => range[0] <= row && row <= range[1]));
    /** @type {[Pane | undefined, number[]][]} */
    const marks = [
      [this.source, sourceRows.sort((first, second) => first - second)],
      [this.lvm, lvmRows],
      [this.view.pane, cRows],
    ];
    for (const [pane, rows] of marks) {
      pane?.mark(pane === origin ? [originRow, ...rows] : rows);
      if (pane !== origin) pane?.reveal(rows);
    }
    this.explainChecks(new Set(lvmRows));
  }

  /** @param {Set<number>} lvmRows */
  explainChecks(lvmRows) {
    const checks = this.view.checks.filter((check) => lvmRows.has(Number(check.dataset.row)));
    const [list] = all("#pointed");
    list.replaceChildren(...checks.map((check) => check.cloneNode(true)));
    for (const button of all("button", list)) button.remove();
  }
}

function switchTheme() {
  const { dataset } = document.documentElement;
  const isDark = dataset.theme ? dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  dataset.theme = isDark ? "light" : "dark";
}

all("#theme")[0].addEventListener("click", switchTheme);
new Page();
