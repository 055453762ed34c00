// Keeps the reader's work in the browser, and puts a program in a link.
//
// An example becomes a draft of its own at its first change, and a link or a file as it is opened. So opening one
// program never touches another.
import { nameByHeading } from "./names.js";
import { pack, unpack } from "./packing.js";

/** @typedef {import("./compiler.js").File} File */
/**
 * @typedef {object} Keeping
 * @property {boolean} [isUnnamed] Nobody has chosen its name, which follows its PROGRAM.
 * @property {string} [key] It has one once it is a draft.
 * @property {string} [storedText] What this tab last saw in storage under that key.
 * @typedef {File & Keeping} Work
 */

const DRAFT = "luca2c.draft.";
const LAST_OPENED = "luca2c.last";
const LINK = "#program=";
const MOST_BYTES_IN_A_LINK = 4 << 20;

/**
 * Neither storage nor a link can be trusted to hold what was put there.
 * @param {string | null} json
 * @returns {Work | undefined}
 */
function parse(json) {
  try {
    const { name, text, isUnnamed } = JSON.parse(json ?? "");
    if (!/^[^]{1,80}\.(luc|mlx|nqc|lvm)$/.test(name) || typeof text !== "string") return undefined;
    const file = { name: String(name), text };
    // Version 0.1.0 called every new program `new`, and did not store whether a name had been chosen.
    const followsHeading = typeof isUnnamed === "boolean" ? isUnnamed : /^new\.\w+$/.test(name);
    return followsHeading ? { name: nameByHeading(file), text, isUnnamed: true } : { ...file, isUnnamed: false };
  } catch {
    // It is not a program.
  }
  return undefined;
}

/**
 * Gives `undefined` if the browser refuses storage, or it is full.
 * @template T
 * @param {() => T} action
 */
function ifStorageAllows(action) {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/**
 * @param {string} key
 * @returns {Work | undefined}
 */
export function draft(key) {
  const file = parse(ifStorageAllows(() => localStorage.getItem(key)) ?? null);
  return file && { ...file, key, storedText: file.text };
}

/** The newest first. */
export function drafts() {
  const keys = ifStorageAllows(() => Object.keys(localStorage)) ?? [];
  const newestFirst = keys.filter((key) => key.startsWith(DRAFT)).sort().reverse();
  return newestFirst.flatMap((key) => draft(key) ?? []);
}

/** @param {Work} work */
export function timeOf({ key = "" }) {
  return new Date(parseInt(key.slice(DRAFT.length), 10));
}

/**
 * Says whether the work could be kept. An empty draft is dropped.
 * @param {Work} work It gets a key, if it needs one.
 */
export function save(work) {
  // If another tab has changed the draft, both versions are kept.
  const isOurs = work.key !== undefined && draft(work.key)?.text === work.storedText;
  const key = isOurs && work.key ? work.key : `${DRAFT}${Date.now()}.${crypto.getRandomValues(new Uint32Array(1))}`;
  work.key = key;
  if (!isOurs) work.storedText = undefined;
  const { name, text, isUnnamed } = work;
  const isSaved = ifStorageAllows(() => {
    if (text.trim()) localStorage.setItem(key, JSON.stringify({ name, text, isUnnamed }));
    else localStorage.removeItem(key);
    return true;
  });
  if (!isSaved) return false;
  work.storedText = text.trim() ? text : undefined;
  remember(work);
  return true;
}

/**
 * A tab returns to its own program, and a new one to the latest of any.
 * @param {Work} work
 */
export function remember(work) {
  const entry = work.key && work.storedText ? work.key : JSON.stringify({ name: work.name, text: work.text, isUnnamed: work.isUnnamed });
  ifStorageAllows(() => [sessionStorage, localStorage].forEach((storage) => storage.setItem(LAST_OPENED, entry)));
}

/** @returns {Work | undefined} */
export function lastOpened() {
  const entry = ifStorageAllows(() => sessionStorage.getItem(LAST_OPENED) ?? localStorage.getItem(LAST_OPENED)) ?? "";
  return entry.startsWith(DRAFT) ? draft(entry) : parse(entry);
}

/** @param {Work} work */
export async function fragmentFor({ name, text }) {
  // The receiver is to see the name that the sender does.
  return LINK + (await pack(JSON.stringify({ name, text, isUnnamed: false })));
}

export function isAtLink() {
  return location.hash.startsWith(LINK);
}

/** The program in the page's address, unless that is damaged. */
export async function linkedFile() {
  const bytes = await unpack(location.hash.slice(LINK.length), MOST_BYTES_IN_A_LINK).catch(() => undefined);
  return parse(new TextDecoder().decode(bytes));
}
