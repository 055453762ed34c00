// The name of a program, whose extension gives its language.

/** @type {Record<string, string>} */
export const EXTENSION_OF = { Luca: "luc", MiniLAX: "mlx", NQC: "nqc", LVM: "lvm" };

const HEADING = /^[ \t]*PROGRAM[ \t]+(\w{1,60})[ \t]*;/im;

/**
 * @param {string} name
 * @param {string} extension
 */
export function withExtension(name, extension) {
  return name.replace(/\w+$/, extension);
}

/**
 * The name after PROGRAM. NQC and LVM have none, and nor has a heading that is half typed: the name then stays.
 * @param {import("./compiler.js").File} file
 */
export function nameByHeading({ name, text }) {
  const [, heading] = text.match(HEADING) ?? [];
  return heading ? heading + name.slice(name.lastIndexOf(".")) : name;
}
