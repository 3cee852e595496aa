// Runs in a worker, so that the page never waits. It passes one request at a time to the module.

/**
 * @param {WebAssembly.Module} module
 * @param {object} request
 * @param {Uint8Array} capture
 * @returns {Promise<object>}
 */
async function callModule(module, request, capture) {
  let hasPins = false;
  let reportedAt = 0;
  const worker = {
    capture_length: () => capture.length,
    pins_found: () => (hasPins = true),
    /** @type {(position: number, to: number, length: number) => number} */
    read_capture(position, to, length) {
      const piece = capture.subarray(position, position + length);
      bytesAt(to, piece.length).set(piece);
      if (performance.now() - reportedAt > 100) {
        reportedAt = performance.now();
        postMessage({ progress: { hasPins, share: position / capture.length || 0 } });
      }
      return piece.length;
    },
  };
  const instance = await WebAssembly.instantiate(module, { worker });
  const { memory, message, answer } =
    /** @type {{ memory: WebAssembly.Memory, message(length: number): number, answer(): number }} */ (instance.exports);

  /** @type {(address: number, length: number) => Uint8Array} */
  const bytesAt = (address, length) => new Uint8Array(memory.buffer, address >>> 0, length);

  const bytes = new TextEncoder().encode(JSON.stringify(request));
  bytesAt(message(bytes.length), bytes.length).set(bytes);
  const length = answer();
  return JSON.parse(new TextDecoder().decode(bytesAt(message(length), length)));
}

/**
 * Identifies a capture by its content. The hash is FNV-1a, and only samples the bytes of a large file.
 * @param {Uint8Array} bytes
 * @returns {string}
 */
function fingerprint(bytes) {
  const step = Math.floor(bytes.length / 1e6) | 1;
  let hash = 0x811c9dc5;
  for (let at = 0; at < bytes.length; at += step) hash = Math.imul(hash ^ bytes[at], 0x01000193);
  return `${bytes.length}-${hash >>> 0}`;
}

/** @param {MessageEvent<{ module: WebAssembly.Module, request: object, capture?: Blob }>} event */
onmessage = async ({ data: { module, request, capture } }) => {
  const buffer = await (capture ?? new Blob()).arrayBuffer().catch(() => null);
  if (buffer === null) {
    postMessage({ answer: { error: "the file cannot be read, or has changed; choose it again" } });
    return;
  }
  const answer = await callModule(module, request, new Uint8Array(buffer)).catch((cause) => ({
    error: `the browser could not finish, perhaps for lack of memory (${cause}); use the command ht162x instead`,
  }));
  postMessage({ answer: { ...answer, fingerprint: fingerprint(new Uint8Array(buffer)) } });
};
