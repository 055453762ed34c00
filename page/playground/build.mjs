// Joins the playground into one file: `node build.mjs MODULE.wasm OUTPUT.html`. scripts/playground runs this.
import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import { deflateSync } from "node:zlib";
import { buildSync } from "esbuild";
import { crates, npmPackages, ourOwn, render, rustLibrary } from "../../scripts/notices.mjs";
import { startModule } from "./module.js";

const MOST_BYTES = 5_000_000;
/** The first is on the first screen. */
const EXAMPLES = [
  "collatz.luc",
  "primes.luc",
  "sort.luc",
  "ackermann.luc",
  "garbage.luc",
  "search_tree.luc",
  "pascal.mlx",
  "hanoi.nqc",
];

const BEGINNINGS = {
  Luca: { name: "Hello.luc", text: 'PROGRAM Hello;\nBEGIN\n    WRITE "Hello";\n    WRITELN;\nEND.\n' },
  MiniLAX: { name: "answer.mlx", text: "PROGRAM answer;\nDECLARE\n    n : INTEGER\nBEGIN\n    n := 6 * 7;\n    WRITE(n)\nEND.\n" },
  NQC: { name: "hello.nqc", text: 'INT MAIN()\nBEGIN\n    WRITES("Hello\\n");\n    MAIN := 0;\nEND\n' },
};
/** The Eclipse Public License asks that a reader is told where the source is. */
const ELK_NOTICE = {
  name: "The Eclipse Layout Kernel, in elkjs",
  texts: [
    `It is included unchanged, under the Eclipse Public License 2.0. Its source code is available under that licence
from https://github.com/kieler/elkjs and https://github.com/eclipse-elk/elk. It holds parts of the Eclipse Modeling
Framework and of Xtext, under the same licence, and of GWT and Guava, under the Apache License 2.0.`,
  ],
};

/** @param {string} path */
const beside = (path) => fileURLToPath(new URL(path, import.meta.url));
/** @param {string} path */
const read = (path) => readFileSync(beside(path), "utf8");
/** @param {unknown} value */
const asJson = (value) => JSON.stringify(value).replaceAll("<", "\\u003c");
/** @param {Buffer | string} bytes packing.js unpacks them. */
const packed = (bytes) => deflateSync(bytes, { level: 9 }).toString("base64url");

/**
 * An example's test directives are in comments at its end. Those are cut, and its input is kept aside.
 * @param {string} path
 */
function example(path) {
  const whole = read(`../../examples/${path}`);
  const text = `${whole.split(/^.*@(?:in|out)\b/m)[0].trimEnd()}\n`;
  const input = [...whole.matchAll(/@in (.*)/g)].map(([, line]) => `${line}\n`).join("");
  return { name: basename(path), text, input };
}

/** @param {string} path */
function bundle(path) {
  const { outputFiles, metafile } = buildSync({
    entryPoints: [beside(path)],
    bundle: true,
    minify: true,
    write: false,
    metafile: true,
  });
  return { text: outputFiles[0].text, inputs: Object.keys(metafile.inputs) };
}

const [modulePath, outputPath] = process.argv.slice(2);
const moduleBytes = readFileSync(modulePath);
const ask = await startModule(moduleBytes);
const examples = EXAMPLES.map(example);
examples.push({ name: "collatz.lvm", text: ask({ edit: [examples[0], "lvmFile"] }), input: "" });
const helloInLvm = { name: "hello.lvm", text: ask({ edit: [BEGINNINGS.Luca, "lvmFile"] }) };

const [script, worker] = ["main.js", "worker.js"].map(bundle);
const notices = render([
  ourOwn(),
  ...npmPackages([...script.inputs, ...worker.inputs]),
  ELK_NOTICE,
  ...crates("wasm32-unknown-unknown", ["--no-default-features", "--features", "playground"]),
  rustLibrary(),
]);
/** @type {Record<string, string>} */
const parts = {
  script: script.text,
  notices: notices.replaceAll("&", "&amp;").replaceAll("<", "&lt;"),
  hash: `sha256-${createHash("sha256").update(script.text).digest("base64")}`,
  style: read("../page.css") + read("playground.css") + read("picture/picture.css"),
  examples: asJson(examples),
  beginnings: asJson({ ...BEGINNINGS, LVM: helloInLvm }),
  worker: Buffer.from(worker.text).toString("base64"),
  module: packed(moduleBytes),
  elk: packed(read("../node_modules/elkjs/lib/elk-worker.min.js")),
};
const page = read("index.html").replace(/\{\{ (\w+) \}\}/g, (_, name) => parts[name]);
const size = Buffer.byteLength(page);
if (size >= MOST_BYTES) throw new Error(`the playground has grown to ${size} bytes`);
writeFileSync(outputPath, page);
console.log(`${outputPath}: ${size} bytes`);
