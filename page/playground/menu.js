// The menu of programs: the reader's own, the examples, and a new one in each language.
import { make, one } from "../elements.js";
import { drafts, timeOf } from "./drafts.js";

/** @typedef {import("./drafts.js").Work & {input?: string}} Choice An example has input, though it may be empty. */

/** @type {Choice[]} */
export const EXAMPLES = JSON.parse(one("#examples").textContent);

/** A first program for each language. @type {Record<string, Choice>} */
const BEGINNINGS = JSON.parse(one("#beginnings").textContent);

/**
 * The example or the new program that this is, if it is one.
 * @param {Choice} choice
 */
export function builtIn({ key, text }) {
  return key ? undefined : [...EXAMPLES, ...Object.values(BEGINNINGS)].find((known) => known.text === text);
}

/** @param {Choice[]} kept */
function titled(kept) {
  const when = new Intl.DateTimeFormat(undefined, { dateStyle: "short", timeStyle: "medium" });
  return kept.map((draft) => {
    // Programs that share a name are told apart by when they were begun.
    const hasNamesake = [...kept, ...EXAMPLES].some((other) => other !== draft && other.name === draft.name);
    const begun = timeOf(draft);
    const title = hasNamesake && !isNaN(begun.getTime()) ? `${draft.name}, ${when.format(begun)}` : draft.name;
    return /** @type {[string, Choice]} */ ([title, draft]);
  });
}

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
  const kept = drafts();
  const isListed = builtIn(open) || kept.some(({ key }) => key === open.key);
  menu.replaceChildren();
  addGroup("Not kept", isListed ? [] : [[open.name, open]]);
  addGroup("Your programs", titled(kept));
  addGroup("Examples", EXAMPLES.map((example) => [example.name, example]));
  addGroup("New", Object.entries(BEGINNINGS).map(([language, file]) => [`New ${language} program`, file]));
  menu.onchange = () => onChoice(choices[Number(menu.value)]);
}
