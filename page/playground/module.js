// Calls the compiler's WebAssembly module. src/playground/ has the other side.

/**
 * @param {BufferSource} bytes
 * @returns {Promise<(request: object) => any>}
 */
export async function startModule(bytes) {
  const { exports } = (await WebAssembly.instantiate(bytes)).instance;
  const memory = /** @type {WebAssembly.Memory} */ (exports.memory);
  const buffer = /** @type {(length: number) => number} */ (exports.luca_buffer);
  const answer = /** @type {() => number} */ (exports.luca_answer);
  /** @param {number} length */
  const bufferOf = (length) => {
    // The call may make the memory grow, and so comes first.
    const address = buffer(length) >>> 0;
    return new Uint8Array(memory.buffer, address, length);
  };
  return (request) => {
    // JSON would spell half of a surrogate pair as an escape, which Rust refuses.
    const json = JSON.stringify(request, (_, value) => (typeof value === "string" ? value.toWellFormed() : value));
    const encoded = new TextEncoder().encode(json);
    bufferOf(encoded.length).set(encoded);
    const reply = JSON.parse(new TextDecoder().decode(bufferOf(answer())));
    if (reply.error) throw new Error(reply.error);
    return reply.answer;
  };
}
