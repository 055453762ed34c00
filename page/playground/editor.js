// The editor. To the links between the panes it is one more pane.
import { acceptCompletion, moveCompletionSelection, selectedCompletion } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import { bracketMatching, indentUnit } from "@codemirror/language";
import { lintKeymap } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState } from "@codemirror/state";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { LVM_FILE_RULES, sourceRules } from "../highlight.js";
import { assistance } from "./assistance.js";
import { RowClasses, breakpointLines, breakpoints, colours, toggleBreakpoint } from "./marks.js";

/** @typedef {import("../highlight.js").Grammar} Grammar */

/** @param {EditorView} view */
function takeCompletion(view) {
  if (!selectedCompletion(view.state)) moveCompletionSelection(true)(view);
  return acceptCompletion(view);
}

/**
 * @param {EditorView} view
 * @param {number} offset
 */
function toggleBreakpointAt(view, offset) {
  view.dispatch({ effects: toggleBreakpoint.of(view.state.doc.lineAt(offset).from) });
  return true;
}

export class Editor {
  /** @type {(row: number, gesture: import("../pane.js").Gesture) => void} */
  onPoint = () => {};
  onChange = () => {};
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

  get breakpoints() {
    return breakpointLines(this.view.state);
  }

  /** @param {number} offset */
  rowAt(offset) {
    return this.view.state.doc.lineAt(offset).number - 1;
  }

  /**
   * Starts afresh, so that Undo does not lead into another program.
   * @param {string} text
   * @param {Grammar | null} grammar LVM has none.
   */
  open(text, grammar) {
    const commentTokens = grammar && {
      line: grammar.lineComments[0],
      block: { open: grammar.blockComment[0], close: grammar.blockComment[1] },
    };
    const extensions = [
      lineNumbers({ domEventHandlers: { mousedown: (view, line) => toggleBreakpointAt(view, line.from) } }),
      [breakpoints, this.marked.field, this.current.field, this.fates.field],
      [history(), bracketMatching(), indentUnit.of("    ")],
      colours(grammar ? sourceRules(grammar) : LVM_FILE_RULES),
      assistance(this.ask),
      EditorState.languageData.of(() => (commentTokens ? [{ commentTokens }] : [])),
      EditorView.contentAttributes.of({ "aria-label": "Program. Escape and then Tab leaves it." }),
      EditorView.updateListener.of((update) => {
        if (update.docChanged) this.onChange();
        else if (update.selectionSet) queueMicrotask(() => this.pointAtCursor());
      }),
      keymap.of([
        { key: "Tab", run: takeCompletion },
        { key: "F9", run: (view) => toggleBreakpointAt(view, view.state.selection.main.head) },
        // This one runs the program.
        ...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"),
        ...[historyKeymap, searchKeymap, lintKeymap, indentWithTab].flat(),
      ]),
    ];
    this.view.setState(EditorState.create({ doc: text, extensions }));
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
