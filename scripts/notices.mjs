// Gathers the notices that the licences of bundled code ask for, from the files that come with that code.
//
// The builds of the playground and of the VS Code extension import it. For the tools, scripts/dist runs it as
// `node scripts/notices.mjs RUST_TARGET ZIG_FOLDER`, which prints the notices.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** @typedef {{ name: string, texts: string[] }} Part Some code that is bundled, and the texts that must go with it. */

const SCRIPT = fileURLToPath(import.meta.url);
const PROJECT = dirname(dirname(SCRIPT));
const NOTICE_FILE = /^(licen[cs]e|unlicense|copying|copyright|notice|third-?party-?notices)(?!.*\.(rs|js|ts|toml)$)/i;

/** @param {string} path */
const read = (path) => readFileSync(path, "utf8").replaceAll("\r\n", "\n").trim();

/** @param {string} program @param {string[]} options */
const outputOf = (program, options) => execFileSync(program, options, { cwd: PROJECT, encoding: "utf8", maxBuffer: 1 << 28 });

/**
 * Tables and copied code often have a licence of their own, so the folders inside are searched too.
 * @param {string} folder
 */
function noticesIn(folder) {
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).sort();
  const own = names.filter((name) => NOTICE_FILE.test(basename(name)) && !name.includes("node_modules"));
  return own.map((name) => join(folder, name)).filter((path) => statSync(path).isFile()).map(read);
}

/** @param {string} name */
function fromRustsDocuments(name) {
  const sysroot = outputOf("rustc", ["--print", "sysroot"]).trim();
  return read(join(sysroot, "share/doc/rust", name));
}

/**
 * A few crates name their licence but leave its text out. Rust comes with the usual texts.
 * @param {{ name: string, license: string | null, authors: string[] }} crate
 */
function standardNotice({ name, license, authors }) {
  if (license === "BSL-1.0") return "The Boost Software License 1.0 asks for no notice with machine code.";
  if (!license || !/^(.* OR )?MIT( OR .*)?$/.test(license)) throw new Error(`${name} has no text for its licence, ${license}`);
  const holders = authors.join(", ") || `the authors of ${name}`;
  return fromRustsDocuments("licenses/MIT.txt").replace("<year> <copyright holders>", holders);
}

/**
 * The crates that are linked for a target. Those that only run during the build are left out.
 * @param {string} target
 * @param {string[]} features Cargo's options that choose them.
 * @returns {Part[]}
 */
export function crates(target, features) {
  const listing = ["--edges", "normal,no-proc-macro", "--prefix", "none", "--format", "{p}"];
  const tree = outputOf("cargo", ["tree", "--locked", "--target", target, ...listing, ...features]);
  const linked = new Set(tree.split("\n").map((line) => line.split(" ").slice(0, 2).join(" ")));
  const metadata = outputOf("cargo", ["metadata", "--locked", "--format-version", "1", "--filter-platform", target, ...features]);
  const parts = [];
  for (const crate of JSON.parse(metadata).packages) {
    const name = `${crate.name} v${crate.version}`;
    const isOurs = crate.source === null;
    if (isOurs || !linked.has(name)) continue;
    const texts = noticesIn(dirname(crate.manifest_path));
    parts.push({ name: `${name} (${crate.license})`, texts: texts.length > 0 ? texts : [standardNotice(crate)] });
  }
  return parts;
}

/** @param {string} html */
function asPlainText(html) {
  const withoutTags = html.replace(/<head>.*?<\/head>|<[^>]*>/gs, "");
  const named = new Map(Object.entries({ lt: "<", gt: ">", amp: "&", quot: '"' }));
  const decoded = withoutTags.replace(/&(?:#(\w+)|(\w+));/g, (whole, number, name) =>
    number ? String.fromCodePoint(Number(`0${number}`)) : (named.get(name) ?? whole),
  );
  return decoded.replace(/^[ \t]+/gm, "").replace(/\n{3,}/g, "\n\n").trim();
}

/**
 * Rust's own page of notices has a list of copyrights, with the licence files of its dependencies in between.
 * @returns {Part}
 */
export function rustLibrary() {
  const page = fromRustsDocuments("COPYRIGHT-library.html");
  const quotedFile = /<pre>.*?<\/pre>/gs;
  const files = page.match(quotedFile) ?? [];
  const named = ["MIT", "Apache-2.0", "BSD-2-Clause", "Unicode-3.0"].map((name) => fromRustsDocuments(`licenses/${name}.txt`));
  return { name: "Rust's standard library", texts: [...[page.replace(quotedFile, ""), ...files].map(asPlainText), ...named] };
}

/**
 * The npm packages that esbuild has put in a bundle.
 * @param {string[]} inputs The bundle's files.
 * @returns {Part[]}
 */
export function npmPackages(inputs) {
  const folders = new Set(inputs.flatMap((input) => input.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []));
  return [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(read(join(folder, "package.json")));
    const texts = noticesIn(folder);
    if (texts.length === 0) throw new Error(`${name} has no text for its licence, ${license}`);
    return { name: `${name} ${version} (${license})`, texts };
  });
}

/**
 * What zig links into an executable. On macOS the C library and the unwinder are the system's.
 * @param {string} target
 * @param {string} zig The folder of its installation.
 * @returns {Part[]}
 */
function systemLibraries(target, zig) {
  const files = [["zig's support code", "LICENSE"]];
  if (!target.includes("apple")) files.push(["LLVM's libunwind", "lib/libunwind/LICENSE.TXT"]);
  if (target.includes("musl")) files.push(["musl", "lib/libc/musl/COPYRIGHT"]);
  if (target.includes("windows")) files.push(["MinGW-w64", "lib/libc/mingw/COPYING"]);
  return files.map(([name, path]) => ({ name, texts: [read(join(zig, path))] }));
}

/** @returns {Part} */
export const ourOwn = () => ({ name: "luca2c", texts: [read(join(PROJECT, "LICENSE"))] });

/**
 * Many parts have the same text. It is given once, under all of their names.
 * @param {Part[]} parts
 */
export function render(parts) {
  /** @type {Map<string, { text: string, names: Set<string> }>} */
  const sections = new Map();
  for (const { name, texts } of parts) {
    for (const text of texts) {
      const words = text.split(/\s+/).join(" ");
      const section = sections.get(words) ?? { text, names: new Set() };
      section.names.add(name);
      sections.set(words, section);
    }
  }
  const rule = "=".repeat(80);
  const shown = [...sections.values()].map(({ text, names }) => [rule, ...names, rule, "", text].join("\n"));
  return `${["This software includes the following works, under these terms.", ...shown].join("\n\n")}\n`;
}

if (realpathSync(process.argv[1]) === SCRIPT) {
  const [target, zig] = process.argv.slice(2);
  process.stdout.write(render([...crates(target, []), rustLibrary(), ...systemLibraries(target, zig)]));
}
