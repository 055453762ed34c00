// The compiler, in a worker, so that nothing it does can freeze the page.
import { one } from "../elements.js";
import { unpack } from "./packing.js";

/** @typedef {{name: string, text: string}} File The name's extension gives the language. */

const moduleBytes = unpack(one("#module").textContent, Infinity);
const workerAddress = URL.createObjectURL(new Blob([atob(one("#worker").textContent)], { type: "text/javascript" }));

export class Compiler {
  /** @type {Worker | undefined} */
  worker;
  /** @type {{resolve: (answer: any) => void, reject: (error: Error) => void}[]} */
  waiting = [];

  /**
   * @param {object} request See src/playground/mod.rs.
   * @returns {Promise<any>}
   */
  async ask(request) {
    const bytes = await moduleBytes;
    if (!this.worker) {
      this.worker = new Worker(workerAddress);
      this.worker.addEventListener("message", ({ data }) => {
        if (data.error) this.giveUp(data.error);
        else this.waiting.shift()?.resolve(data.answer);
      });
      this.worker.addEventListener("error", () => this.giveUp("the browser would not start a worker"));
      this.worker.postMessage(bytes);
    }
    this.worker.postMessage(request);
    return new Promise((resolve, reject) => this.waiting.push({ resolve, reject }));
  }

  /**
   * A module that has failed, as for want of memory, cannot be trusted. The next request starts another.
   * @param {string} reason
   */
  giveUp(reason) {
    this.worker?.terminate();
    this.worker = undefined;
    for (const { reject } of this.waiting.splice(0)) reject(new Error(`The compiler could not go on: ${reason}`));
  }
}
