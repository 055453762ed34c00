// The questions that the playground asks. index.html has their words.
import { one } from "../elements.js";

/**
 * Gives the value of the button that was pressed, which is empty after Escape.
 * @param {string} selector
 * @returns {Promise<string>}
 */
function answerTo(selector) {
  const dialog = /** @type {HTMLDialogElement} */ (one(selector));
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve(dialog.returnValue), { once: true }));
}

/**
 * Gives "save" or "discard", or anything else if the reader would rather stay.
 * @param {string} name Of a program that the browser could not keep.
 */
export function askAboutUnkept(name) {
  one("#unkept b").textContent = name;
  return answerTo("#unkept");
}

/**
 * Gives the new name, whose extension says the language, or `undefined`.
 * @param {string} name
 */
export async function askForName(name) {
  const stem = /** @type {HTMLInputElement} */ (one("#naming input"));
  const extension = /** @type {HTMLSelectElement} */ (one("#naming select"));
  const dot = name.lastIndexOf(".");
  stem.value = name.slice(0, dot);
  extension.value = name.slice(dot + 1);
  const answer = answerTo("#naming");
  stem.select();
  if ((await answer) !== "rename") return undefined;
  // One who types the whole of "sums.luc" does not mean "sums.luc.luc".
  const typed = stem.value.trim().replace(new RegExp(`(?<=.)\\.${extension.value}$`, "i"), "");
  return `${typed}.${extension.value}`;
}
