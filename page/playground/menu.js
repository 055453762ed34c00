// The menu of programs: the reader's own, the examples, and a new one in each language.
import { make, one } from "../elements.js";
import { drafts, timeOf } from "./drafts.js";

/** @typedef {import("./drafts.js").Work & {input?: string}} Choice An example has input, though it may be empty. */

/** @type {Choice[]} */
export const EXAMPLES = JSON.parse(one("#examples").textContent);

const BEGINNINGS = {
  Luca: { name: "new.luc", text: 'PROGRAM Hello;\nBEGIN\n    WRITE "Hello";\n    WRITELN;\nEND.\n' },
  MiniLAX: { name: "new.mlx", text: "PROGRAM answer;\nDECLARE\n    n : INTEGER\nBEGIN\n    n := 6 * 7;\n    WRITE(n)\nEND.\n" },
  NQC: { name: "new.nqc", text: 'INT MAIN()\nBEGIN\n    WRITES("Hello\\n");\n    MAIN := 0;\nEND\n' },
  LVM: { name: "new.lvm", text: "" },
};

/**
 * @param {Choice} open
 * @param {(choice: Choice) => void} onChoice
 */
export function fillMenu(open, onChoice) {
  const menu = /** @type {HTMLSelectElement} */ (one("#programs"));
  /** @type {Choice[]} */
  const choices = [];
  /** @type {(label: string, entries: [string, Choice][]) => void} */
  const addGroup = (label, entries) => {
    if (entries.length === 0) return;
    const group = menu.appendChild(Object.assign(make("optgroup", ""), { label }));
    for (const [title, choice] of entries) {
      const isOpen = open.key ? choice.key === open.key : !choice.key && choice.text === open.text;
      group.append(new Option(title, String(choices.push(choice) - 1), false, isOpen));
    }
  };
  const when = new Intl.DateTimeFormat(undefined, { dateStyle: "short", timeStyle: "short" });
  const begun = (/** @type {Choice} */ draft) => (isNaN(timeOf(draft).getTime()) ? "" : when.format(timeOf(draft)));
  const known = [...EXAMPLES, ...Object.values(BEGINNINGS)];
  menu.replaceChildren();
  addGroup("From a link or a file", open.key || known.some(({ text }) => text === open.text) ? [] : [[open.name, open]]);
  addGroup("Your programs", drafts().map((draft) => [`${draft.name}, ${begun(draft)}`, draft]));
  addGroup("Examples", EXAMPLES.map((example) => [example.name, example]));
  addGroup("New", Object.entries(BEGINNINGS).map(([language, file]) => [`New ${language} program`, file]));
  menu.onchange = () => onChoice(choices[Number(menu.value)]);
}
