// Keeps the reader's work in the browser, and puts a program in a link.
//
// An example or a link becomes a draft of its own at its first change, so opening one never touches another.
import { pack, unpack } from "./packing.js";

/** @typedef {import("./compiler.js").File} File */
/** @typedef {File & {key?: string}} Work It has a key once it is a draft. */

const DRAFT = "luca2c.draft.";
const LAST_OPENED = "luca2c.last";
const LINK = "#program=";
const MOST_BYTES_IN_A_LINK = 4 << 20;

/**
 * Neither storage nor a link can be trusted to hold what was put there.
 * @param {string | null} json
 * @returns {File | undefined}
 */
function parse(json) {
  try {
    const { name, text } = JSON.parse(json ?? "");
    if (/^[^]{1,80}\.(luc|mlx|nqc|lvm)$/.test(name) && typeof text === "string") return { name: String(name), text };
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
  return file && { ...file, key };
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
 * Says whether the change could be kept. An empty draft is dropped.
 * @param {Work} work It is brought up to date.
 * @param {File} changed
 */
export function save(work, changed) {
  // If another tab has changed the draft, both versions are kept.
  const isOurs = work.key !== undefined && draft(work.key)?.text === work.text;
  const key = isOurs && work.key ? work.key : `${DRAFT}${Date.now()}.${crypto.getRandomValues(new Uint32Array(1))}`;
  Object.assign(work, changed, { key });
  const isSaved = ifStorageAllows(() => {
    if (changed.text.trim()) localStorage.setItem(key, JSON.stringify(changed));
    else localStorage.removeItem(key);
    return true;
  });
  if (isSaved) remember(work);
  return isSaved === true;
}

/**
 * A tab returns to its own program, and a new one to the latest of any.
 * @param {Work} work
 */
export function remember(work) {
  const entry = work.key && work.text.trim() ? work.key : JSON.stringify({ name: work.name, text: work.text });
  ifStorageAllows(() => [sessionStorage, localStorage].forEach((storage) => storage.setItem(LAST_OPENED, entry)));
}

/** @returns {Work | undefined} */
export function lastOpened() {
  const entry = ifStorageAllows(() => sessionStorage.getItem(LAST_OPENED) ?? localStorage.getItem(LAST_OPENED)) ?? "";
  return entry.startsWith(DRAFT) ? draft(entry) : parse(entry);
}

/** @param {File} file */
export async function fragmentFor({ name, text }) {
  return LINK + (await pack(JSON.stringify({ name, text })));
}

export function isAtLink() {
  return location.hash.startsWith(LINK);
}

/** The program in the page's address, unless that is damaged. */
export async function linkedFile() {
  const bytes = await unpack(location.hash.slice(LINK.length), MOST_BYTES_IN_A_LINK).catch(() => undefined);
  return parse(new TextDecoder().decode(bytes));
}
