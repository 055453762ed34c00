// Files on the reader's own disk.
import { make } from "../elements.js";

/** For each extension, the usual one of its language. @type {Record<string, string | undefined>} */
const EXTENSIONS = { luc: "luc", luca: "luc", mlx: "mlx", lax: "mlx", nqc: "nqc" };
const LONGEST_STEM = 80;

/**
 * By its byte-order mark; else as UTF-8, if it is that; else as Windows saves it.
 * @param {Uint8Array} bytes
 */
function decode(bytes) {
  const marked = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.slice(0, 2).join()];
  try {
    return new TextDecoder(marked ?? "utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder(marked ?? "windows-1252").decode(bytes);
  }
}

/**
 * As for luca2c, a file with no known extension is LVM.
 * @param {File} file
 * @returns {Promise<import("./compiler.js").File>}
 */
export async function readFile(file) {
  const [, stem = "program", extension = ""] = file.name.match(/^([^]+?)(?:\.(\w+))?$/) ?? [];
  const name = `${stem.slice(0, LONGEST_STEM)}.${EXTENSIONS[extension.toLowerCase()] ?? "lvm"}`;
  return { name, text: decode(new Uint8Array(await file.arrayBuffer())) };
}

/** @param {import("./compiler.js").File} file */
export function offerFile({ name, text }) {
  const link = make("a", "");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
}
