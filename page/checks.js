// The foot of the page: what became of the checks on the marked line, and a list of them all.
import { make } from "./elements.js";

/** @typedef {{row: number, line: number, fate: string, claim: string, reason: string}} Check Its row is of the LVM. */

const FATES = { kept: "kept", moved: "moved out of a loop", removed: "removed" };

/** @param {Check} check */
function explanation({ fate, claim, reason }) {
  return make("li", "", make("span", `fate ${fate}`, fate), " ", make("code", "", claim), ". ", reason);
}

export class Checks {
  /** Called when the reader chooses one from the list. @type {(lvmRow: number) => void} */
  onChoice = () => {};
  /** @type {Check[]} */
  checks = [];
  pointed = make("ul", "");
  summary = make("summary", "");
  list = make("ul", "");
  details = make("details", "", this.summary, this.list);

  /** @param {HTMLElement} footer */
  constructor(footer) {
    this.pointed.id = "pointed";
    this.pointed.ariaLive = "polite";
    this.pointed.ariaLabel = "Checks on this line";
    this.details.addEventListener("toggle", () => this.fillList());
    footer.replaceChildren(this.pointed, this.details);
  }

  /** @param {Check[]} checks */
  show(checks) {
    this.checks = checks;
    this.summary.replaceChildren("Checks:");
    for (const [fate, words] of Object.entries(FATES)) {
      const count = checks.filter((check) => check.fate === fate).length;
      this.summary.append(" ", make("span", `fate ${fate}`, `${count} ${words}`));
    }
    this.fillList();
  }

  fillList() {
    this.list.replaceChildren();
    for (const check of this.details.open ? this.checks : []) {
      const button = make("button", "", `line ${check.line}`);
      button.addEventListener("click", () => this.onChoice(check.row));
      this.list.appendChild(explanation(check)).prepend(button, " ");
    }
  }

  /** @param {Set<number>} lvmRows */
  explain(lvmRows) {
    const checks = this.checks.filter((check) => lvmRows.has(check.row));
    // A line may make one check twice, and once is enough to read.
    const different = new Map(checks.map((check) => [check.claim + check.reason, check]));
    this.pointed.replaceChildren(...[...different.values()].map(explanation));
    this.pointed.scrollTop = 0;
  }

  /**
   * The fates of the checks on each row of a pane.
   * @param {(lvmRow: number) => number} rowOf
   */
  fatesBy(rowOf) {
    /** @type {Map<number, string[]>} */
    const fates = new Map();
    for (const check of this.checks) {
      const row = rowOf(check.row);
      fates.set(row, [...new Set([...(fates.get(row) ?? []), check.fate])]);
    }
    return fates;
  }
}
