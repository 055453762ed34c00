// Files on the reader's own disk.
import { make } from "../elements.js";

/** For each extension, the usual one of its language. @type {Record<string, string | undefined>} */
const EXTENSIONS = { luc: "luc", luca: "luc", mlx: "mlx", lax: "mlx", nqc: "nqc" };
const LONGEST_STEM = 80;

/**
 * As luca2c does, the browser reads UTF-8 unless a byte-order mark says UTF-16. It puts U+FFFD in place of bad bytes,
 * which the compiler then points out.
 * @param {File} file
 * @returns {Promise<string>}
 */
function decode(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result));
    reader.onerror = () => reject(reader.error);
    reader.readAsText(file, "utf-8");
  });
}

/**
 * As for luca2c, a file with no known extension is taken for LVM. Its lines end as the editor's do.
 * @param {File} file
 * @returns {Promise<import("./compiler.js").File>}
 */
export async function readFile(file) {
  const [, stem = "program", extension = ""] = file.name.match(/^([^]+?)(?:\.(\w+))?$/) ?? [];
  const name = `${stem.slice(0, LONGEST_STEM)}.${EXTENSIONS[extension.toLowerCase()] ?? "lvm"}`;
  return { name, text: (await decode(file)).replace(/\r\n?/g, "\n") };
}

/** @param {import("./compiler.js").File} file */
export function offerFile({ name, text }) {
  const link = make("a", "");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
}
