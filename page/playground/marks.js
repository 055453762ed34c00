// What the editor shows on its lines: colours, marks, the current place, the fates of checks, and breakpoints.
import { RangeSet, StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, GutterMarker, gutterLineClass } from "@codemirror/view";
import { tokenLines } from "../highlight.js";

/** @typedef {import("@codemirror/state").EditorState} EditorState */
/** @typedef {import("../highlight.js").Rules} Rules */

/** Colouring a longer text at each key would be felt. */
const LONGEST_COLOURED = 300_000;

/** @param {Rules} rules */
export function colours(rules) {
  return EditorView.decorations.compute(["doc"], ({ doc }) => {
    const ranges = [];
    let offset = 0;
    for (const tokens of doc.length > LONGEST_COLOURED ? [] : tokenLines(doc.toString(), rules)) {
      for (const { kind, text } of tokens) {
        if (kind) ranges.push(Decoration.mark({ class: kind }).range(offset, offset + text.length));
        offset += text.length;
      }
      offset += "\n".length;
    }
    return Decoration.set(ranges);
  });
}

/** Classes for some rows, which move with their text. */
export class RowClasses {
  /** @type {import("@codemirror/state").StateEffectType<[number, string][]>} */
  replace = StateEffect.define();
  field = StateField.define({
    create: () => Decoration.none,
    update: (old, { effects, changes, state }) => {
      const effect = effects.findLast((it) => it.is(this.replace));
      if (!effect) return old.map(changes);
      const rows = /** @type {[number, string][]} */ (effect.value).filter(([row]) => row >= 0 && row < state.doc.lines);
      const ranges = rows.map(([row, name]) => Decoration.line({ class: name }).range(state.doc.line(row + 1).from));
      return Decoration.set(ranges, true);
    },
    provide: (field) => EditorView.decorations.from(field),
  });
}

class Breakpoint extends GutterMarker {
  elementClass = "breakpoint";
}

/** Its value has the lines of all the breakpoints. @type {import("@codemirror/state").StateEffectType<number[]>} */
export const setBreakpoints = StateEffect.define();

export const breakpoints = StateField.define({
  create: () => /** @type {RangeSet<GutterMarker>} */ (RangeSet.empty),
  update(old, { effects, changes, state: { doc } }) {
    const effect = effects.findLast((it) => it.is(setBreakpoints));
    if (changes.empty && !effect) return old;
    /** @type {number[]} */
    const lines = effect?.value ?? offsetsIn(old.map(changes)).map((offset) => doc.lineAt(offset).number);
    return RangeSet.of([...new Set(lines)].map((line) => new Breakpoint().range(doc.line(line).from)), true);
  },
  provide: (field) => gutterLineClass.from(field),
});

/** @param {RangeSet<GutterMarker>} markers */
function offsetsIn(markers) {
  const offsets = [];
  for (const cursor = markers.iter(); cursor.value; cursor.next()) offsets.push(cursor.from);
  return offsets;
}

/** @param {EditorState} state */
export function breakpointLines(state) {
  return offsetsIn(state.field(breakpoints)).map((offset) => state.doc.lineAt(offset).number);
}
