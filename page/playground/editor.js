// The editor. To the links between the panes it is one more pane.
import { acceptCompletion, moveCompletionSelection, selectedCompletion } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import { bracketMatching, indentUnit } from "@codemirror/language";
import { lintKeymap } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { Compartment, EditorState } from "@codemirror/state";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { LVM_FILE_RULES, sourceRules } from "../highlight.js";
import { assistance } from "./assistance.js";
import { RowClasses, breakpointLines, breakpoints, colours, setBreakpoints } from "./marks.js";

/** @typedef {import("../highlight.js").Grammar} Grammar */

/** @param {EditorView} view */
function takeCompletion(view) {
  if (!selectedCompletion(view.state)) moveCompletionSelection(true)(view);
  return acceptCompletion(view);
}

export class Editor {
  /** @type {(row: number, gesture: import("../pane.js").Gesture) => void} */
  onPoint = () => {};
  onChange = () => {};
  /** @type {import("./assistance.js").OnLanguage} */
  onLanguageFound = () => {};
  /** @type {(message: string) => void} */
  onNotice = () => {};
  /** Holds all that depends on the language, which can then change without the loss of Undo. */
  language = new Compartment();
  marked = new RowClasses();
  current = new RowClasses();
  fates = new RowClasses();

  /**
   * @param {HTMLElement} parent
   * @param {import("./assistance.js").Ask} ask
   */
  constructor(parent, ask) {
    this.ask = ask;
    this.view = new EditorView({ parent });
    let hovered = -1;
    this.view.contentDOM.addEventListener("mousemove", (event) => {
      const row = this.rowAt(this.view.posAtCoords(event, false));
      if (row !== hovered) this.onPoint(row, "hover");
      hovered = row;
    });
  }

  get text() {
    return this.view.state.doc.toString();
  }

  /** @param {number} offset */
  toggleBreakpointAt(offset) {
    const line = this.rowAt(offset) + 1;
    const old = breakpointLines(this.view.state);
    const lines = old.includes(line) ? old.filter((other) => other !== line) : [...old, line];
    this.view.dispatch({ effects: setBreakpoints.of(lines) });
    void this.settleBreakpoints();
    return true;
  }

  /** Moves each breakpoint to the line at which it would stop, and gives those lines. */
  async settleBreakpoints() {
    const { doc } = this.view.state;
    /** It is null while the program has an error. @type {number[] | null} */
    const withCode = breakpointLines(this.view.state).length > 0 ? await this.ask("linesWithCode") : null;
    if (withCode && this.view.state.doc === doc) {
      const lines = breakpointLines(this.view.state).flatMap((line) => {
        const next = withCode.find((other) => other >= line && other <= doc.lines);
        if (next === undefined) this.onNotice(`Nothing runs on line ${line} or after it, so it cannot have a breakpoint.`);
        else if (next !== line) this.onNotice(`Nothing runs on line ${line}, so the breakpoint is on line ${next}.`);
        return next ?? [];
      });
      this.view.dispatch({ effects: setBreakpoints.of(lines) });
    }
    return breakpointLines(this.view.state);
  }

  /** @param {number} offset */
  rowAt(offset) {
    return this.view.state.doc.lineAt(offset).number - 1;
  }

  /**
   * Starts afresh, so that Undo does not lead into another program.
   * @param {string} text
   */
  open(text) {
    const extensions = [
      lineNumbers({ domEventHandlers: { mousedown: (_, line) => this.toggleBreakpointAt(line.from) } }),
      [breakpoints, this.marked.field, this.current.field, this.fates.field],
      [history(), bracketMatching(), indentUnit.of("    ")],
      this.language.of([]),
      EditorView.contentAttributes.of({ "aria-label": "Program. Escape and then Tab leaves it." }),
      EditorView.updateListener.of((update) => {
        if (update.docChanged) this.onChange();
        else if (update.selectionSet) queueMicrotask(() => this.pointAtCursor());
      }),
      keymap.of([
        { key: "Tab", run: takeCompletion },
        { key: "F9", run: (view) => this.toggleBreakpointAt(view.state.selection.main.head) },
        // This one runs the program.
        ...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"),
        ...[historyKeymap, searchKeymap, lintKeymap, indentWithTab].flat(),
      ]),
    ];
    this.view.setState(EditorState.create({ doc: text, extensions }));
  }

  /** @param {Grammar | null} grammar LVM has none. */
  setLanguage(grammar) {
    const commentTokens = grammar && {
      line: grammar.lineComments[0],
      block: { open: grammar.blockComment[0], close: grammar.blockComment[1] },
    };
    const extensions = [
      colours(grammar ? sourceRules(grammar) : LVM_FILE_RULES),
      assistance(this.ask, (language) => this.onLanguageFound(language)),
      EditorState.languageData.of(() => (commentTokens ? [{ commentTokens }] : [])),
    ];
    this.view.dispatch({ effects: this.language.reconfigure(extensions) });
  }

  pointAtCursor() {
    this.onPoint(this.rowAt(this.view.state.selection.main.head), "move");
  }

  /** Says whether it could be done. */
  async format() {
    const old = this.text;
    /** @type {string | null} */
    const formatted = await this.ask("formatted");
    if (formatted === null || this.text !== old) return formatted !== null;
    // Only white space differs. Changing no more than that keeps the cursor and the breakpoints in their places.
    const gaps = (/** @type {string} */ text) => [...text.matchAll(/(?<=^|\S)\s*/g)];
    const wanted = gaps(formatted);
    const changes = gaps(old).map(({ index, 0: gap }, at) => ({ from: index, to: index + gap.length, insert: wanted[at]?.[0] }));
    const differences = changes.filter(({ from, to, insert }) => old.slice(from, to) !== insert);
    const whole = { from: 0, to: old.length, insert: formatted };
    this.view.dispatch({ changes: wanted.length === changes.length ? differences : whole });
    return true;
  }

  /** @param {number[]} rows */
  mark(rows) {
    this.view.dispatch({ effects: this.marked.replace.of(rows.map((row) => [row, "marked"])) });
  }

  /** @param {number[]} rows */
  showCurrent(rows) {
    this.view.dispatch({ effects: this.current.replace.of(rows.map((row) => [row, "current"])) });
    this.reveal(rows);
  }

  /** @param {Map<number, string[]>} fates */
  showFates(fates) {
    /** @type {[number, string][]} */
    const classes = [...fates].flatMap(([row, names]) => names.map((name) => /** @type {[number, string]} */ ([row, `has-${name}`])));
    this.view.dispatch({ effects: this.fates.replace.of(classes) });
  }

  /** @param {number[]} rows */
  reveal([row]) {
    const { doc } = this.view.state;
    if (row === undefined || row >= doc.lines) return;
    const line = doc.line(row + 1);
    const start = line.from + Math.max(0, line.text.search(/\S/));
    this.view.dispatch({ effects: EditorView.scrollIntoView(start, { yMargin: 40, xMargin: 60 }) });
  }
}
