// The language server's answers, in CodeMirror's terms.
import { autocompletion } from "@codemirror/autocomplete";
import { linter } from "@codemirror/lint";
import { hoverTooltip } from "@codemirror/view";
import { make } from "../elements.js";

/** @typedef {import("@codemirror/view").EditorView} EditorView */
/** @typedef {(question: string | object) => Promise<any>} Ask It asks of the text as it is now. */
/** @typedef {{title: string, changes: import("@codemirror/state").ChangeSpec}} Remedy */
/** @typedef {(language: string | null) => void} OnLanguage It is told if the text is in another language than the one chosen. */

/**
 * @param {Ask} ask
 * @param {OnLanguage} onLanguage
 */
export function assistance(ask, onLanguage) {
  return [diagnostics(ask, onLanguage), hover(ask), completion(ask)];
}

/**
 * @param {Ask} ask
 * @param {OnLanguage} onLanguage
 */
function diagnostics(ask, onLanguage) {
  /** @param {EditorView} view */
  const problems = async (view) => {
    const { doc } = view.state;
    /** @param {Remedy} remedy */
    const action = ({ title, changes }) => ({
      name: title,
      apply() {
        // Its offsets are those of the text that was checked.
        if (view.state.doc === doc) view.dispatch({ changes });
        view.focus();
      },
    });
    /** @type {{problems: (import("@codemirror/lint").Diagnostic & {remedies: Remedy[]})[], actualLanguage: string | null}} */
    const found = await ask("problems");
    if (view.state.doc === doc) onLanguage(found.actualLanguage);
    return found.problems.map((problem) => ({ ...problem, actions: problem.remedies.map(action) }));
  };
  return linter(problems, { delay: 300 });
}

/** @param {Ask} ask */
function hover(ask) {
  return hoverTooltip(async (_, offset) => {
    const found = await ask({ hover: offset });
    if (!found) return null;
    const dom = make("div", "meaning", make("code", "", found.code), make("p", "", found.remark));
    return { pos: found.from, end: found.to, above: true, create: () => ({ dom }) };
  });
}

/** @param {Ask} ask */
function completion(ask) {
  /** @param {import("@codemirror/autocomplete").CompletionContext} context */
  const source = async (context) => {
    const word = context.matchBefore(/[A-Za-z_]\w*/);
    const isSelecting = context.matchBefore(/[\w\])^][.@]/) && !context.matchBefore(/\b(END|\d+)\./);
    if (!word && !isSelecting && !context.explicit) return null;
    return { from: word?.from ?? context.pos, options: await ask({ completions: context.pos }), validFor: /^\w*$/ };
  };
  // Enter after a whole word, such as BEGIN, must start a line. Tab takes the first choice.
  return autocompletion({ override: [source], icons: false, selectOnOpen: false });
}
