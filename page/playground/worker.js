// A worker is first sent the module's bytes, and then requests, which it answers in order.
import { startModule } from "./module.js";

/** @type {ReturnType<typeof startModule> | undefined} */
let started;

addEventListener("message", async ({ data }) => {
  if (!started) {
    started = startModule(data);
    return;
  }
  try {
    postMessage({ answer: (await started)(data) });
  } catch (error) {
    postMessage({ error: String(error) });
  }
});
