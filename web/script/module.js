// The page's side of the WebAssembly module, which does all the decoding, learning and drawing.

/** @type {Assets} */
const assets = JSON.parse(element("assets").textContent ?? "");
const workerUrl = URL.createObjectURL(new Blob([assets.worker], { type: "text/javascript" }));

/**
 * @param {string} base64
 * @returns {Promise<ArrayBuffer>}
 */
async function unpack(base64) {
  const packed = new Blob([Uint8Array.from(atob(base64), (character) => character.charCodeAt(0))]);
  return new Response(packed.stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
}

const compiledModule = unpack(assets.module).then((bytes) => WebAssembly.compile(bytes));

/**
 * One kind of job. Each request has a worker of its own, and cancels the request before it. So an
 * answer is always for the newest request, and a failure leaves nothing behind.
 * @template {keyof Requests} K
 */
class Job {
  /** @param {K} name */
  constructor(name) {
    this.name = name;
    /** @type {Worker | null} */
    this.worker = null;
  }

  /**
   * The promise of a request that is cancelled never settles.
   * @param {Requests[K]} request
   * @param {Blob} [capture]
   * @param {(progress: Progress) => void} [onProgress]
   * @returns {Promise<Answers[K] | Failure>}
   */
  async ask(request, capture, onProgress) {
    this.cancel();
    const worker = new Worker(workerUrl);
    this.worker = worker;
    worker.postMessage({ module: await compiledModule, request: { job: this.name, ...request }, capture });
    return new Promise((resolve) => {
      worker.onerror = () => resolve({ error: "the browser could not start a worker; use the command ht162x instead" });
      worker.onmessage = ({ data }) => {
        if (this.worker !== worker) return;
        if (data.progress) return onProgress?.(data.progress);
        this.cancel();
        resolve(data.answer);
      };
    });
  }

  cancel() {
    this.worker?.terminate();
    this.worker = null;
  }
}
