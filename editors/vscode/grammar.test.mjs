// Loads the grammars as VS Code does: through package.json, and with its own tokenizer.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { URL } from "node:url";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

const read = (path) => readFileSync(new URL(path, import.meta.url));
const { languages, grammars } = JSON.parse(read("package.json")).contributes;

await oniguruma.loadWASM(read("node_modules/vscode-oniguruma/release/onig.wasm"));
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async (scope) => JSON.parse(read(grammars.find((it) => it.scopeName === scope).path)),
});

/** Each coloured piece of a text, with its innermost scope. */
async function colours(extension, text) {
  const language = languages.find((it) => it.extensions.includes(extension));
  assert.ok(JSON.parse(read(language.configuration)).comments);
  const grammar = await registry.loadGrammar(grammars.find((it) => it.language === language.id).scopeName);
  const found = [];
  let state = textmate.INITIAL;
  for (const line of text.split("\n")) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    for (const token of tokens.filter((it) => it.scopes.length > 1)) {
      found.push(`${token.scopes.at(-1)} ${line.slice(token.startIndex, token.endIndex)}`);
    }
  }
  return found;
}

test("Luca", async () => {
  assert.deepEqual(await colours(".luc", "PROCEDURE Go(x1 : REAL); (*\nIF*) WRITE \"--\"; d'T 'x' 8.E5 $ END"), [
    "storage.type PROCEDURE",
    "entity.name.function Go",
    "support.type REAL",
    "comment.block (*",
    "comment.block IF",
    "comment.block *)",
    "support.function WRITE",
    'string.quoted.double "--"',
    "keyword.operator '",
    "string.quoted.single 'x'",
    "constant.numeric 8.E5",
    "comment.line $ END",
  ]);
});

test("MiniLAX", async () => {
  assert.deepEqual(await colours(".mlx", "ARRAY [1..3] FOR .5"), [
    "storage.type ARRAY",
    "constant.numeric 1",
    "keyword.operator ..",
    "constant.numeric 3",
    "constant.numeric .5",
  ]);
});

test("NQC", async () => {
  assert.deepEqual(await colours(".nqc", 'IF (F(NIL)) "\\n"'), [
    "keyword.control IF",
    "entity.name.function F",
    "constant.language NIL",
    'string.quoted.double "',
    "constant.character.escape \\n",
    'string.quoted.double "',
  ]);
});

test("LVM", async () => {
  assert.deepEqual(await colours(".lvm", "(15 VariableSy x) (cpush -1 ';') ; why"), [
    "constant.numeric 15",
    "storage.type VariableSy",
    "keyword.other cpush",
    "constant.numeric -1",
    "string.quoted.single ';'",
    "comment.line ; why",
  ]);
});
