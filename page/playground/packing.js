// Bytes as text that is safe in a page and in an address: deflated, and then in base64url.

/** @param {string} text Each of its characters stands for one byte. */
export function bytesOf(text) {
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

/** @param {string} text */
export async function pack(text) {
  const deflated = new Blob([text]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(deflated).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/**
 * Fails if the text is damaged, or holds more than `mostBytes`.
 * @param {string} packed
 * @param {number} mostBytes
 */
export async function unpack(packed, mostBytes) {
  const deflated = bytesOf(atob(packed.replaceAll("-", "+").replaceAll("_", "/")));
  const reader = new Blob([deflated]).stream().pipeThrough(new DecompressionStream("deflate")).getReader();
  const pieces = [];
  let length = 0;
  for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
    length += piece.value.length;
    if (length > mostBytes) throw new RangeError("too large");
    pieces.push(piece.value);
  }
  return new Blob(pieces).arrayBuffer();
}
