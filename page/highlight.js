// Cuts text into coloured tokens.

/** @typedef {{kind: string, text: string}} Token */
/** @typedef {[kind: string, pattern: RegExp][]} Rules The first that matches counts. */
/**
 * @typedef {object} Grammar
 * @property {string[]} keywords
 * @property {string[]} types
 * @property {string[]} lineComments
 * @property {[string, string]} blockComment
 */

const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?f?/;

/** @param {string} text */
function literally(text) {
  return text.replace(/[$()*+./?[\\\]^{|}]/g, "\\$&");
}

/** @param {string[]} words */
function anyWord(words) {
  return new RegExp(words.length > 0 ? `(?:${words.join("|")})\\b` : "(?!)");
}

/** @type {Rules} */
export const C_RULES = [
  ["comment", /\/\*.*?\*\//],
  ["string", /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'/],
  ["jump", /DISPATCH\(\d+\)|goto \w+/],
  ["check", /(?:check_\w+|NEEDS_NO_CHECKS)\b/],
  ["keyword", /#\w+/],
  ["keyword", anyWord("break const continue do else enum for goto if inline restrict return sizeof".split(" "))],
  ["keyword", anyWord("static struct typedef while".split(" "))],
  ["type", /(?:void|bool|char|int|uint\d+_t|luca_(?:int|real|char|string|roots)|t_\w+)\b/],
  ["number", /(?:true|false|NULL|c_\w+)\b/],
  ["name", /p_\w+/],
  ["", /[A-Za-z_]\w*/],
  ["number", NUMBER],
];

/** @type {Rules} */
export const LVM_RULES = [
  ["heading", /^procedure .*/],
  ["index", /^ *\d+ {2}/],
  ["string", /"(?:\\.|[^"\\])*"/],
  ["jump", /-> \d+/],
  ["keyword", /(?<= {2})[a-z]+/],
  ["", /[A-Za-z_$][\w$]*/],
  ["number", NUMBER],
];

/** For an LVM file, and not a listing. @type {Rules} */
export const LVM_FILE_RULES = [
  ["string", /"(?:\\.|[^"\\\n])*"/],
  ["keyword", /(?<=\()[A-Za-z]\w*/],
  ["", /[A-Za-z_$][\w$]*/],
  ["number", NUMBER],
];

/**
 * @param {Grammar} grammar
 * @returns {Rules}
 */
export function sourceRules(grammar) {
  const [open, close] = grammar.blockComment.map(literally);
  const comments = [`${open}[^]*?${close}`, ...grammar.lineComments.map((start) => `${literally(start)}[^\\n]*`)];
  return [
    ["comment", new RegExp(comments.join("|"))],
    ["string", /"[^"\n]*"|'[^\n]'/],
    ["keyword", anyWord(grammar.keywords)],
    ["type", anyWord(grammar.types)],
    ["", /[A-Za-z_]\w*/],
    ["number", NUMBER],
  ];
}

/** @type {Map<Rules, RegExp>} */
const scanners = new Map();

/**
 * The tokens of each line of a text.
 * @param {string} text
 * @param {Rules} rules
 * @returns {Token[][]}
 */
export function tokenLines(text, rules) {
  const scanner = scanners.get(rules) ?? new RegExp(rules.map(([, pattern]) => `(${pattern.source})`).join("|"), "g");
  scanners.set(rules, scanner);

  /** @type {Token[][]} */
  const lines = [[]];
  /** @type {(kind: string, piece: string) => void} */
  const add = (kind, piece) => {
    piece.split("\n").forEach((part, index) => {
      if (index > 0) lines.push([]);
      if (part) lines[lines.length - 1].push({ kind, text: part });
    });
  };
  let end = 0;
  for (const match of text.matchAll(scanner)) {
    const [kind] = rules[match.slice(1).findIndex((group) => group !== undefined)];
    if (!kind) continue;
    add("", text.slice(end, match.index));
    add(kind, match[0]);
    end = match.index + match[0].length;
  }
  add("", text.slice(end));
  return lines;
}
