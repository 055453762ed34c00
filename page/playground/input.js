// The field in which the program's input is typed.
import { one } from "../elements.js";

/** @typedef {{text: string, isLast: boolean}} Input */

export class InputField {
  form = one("#input");
  field = /** @type {HTMLInputElement} */ (one("#input input"));
  /** Ends the wait, if there is one. @type {(input: Input | undefined) => void} */
  resolve = () => {};

  constructor() {
    this.form.addEventListener("submit", (event) => {
      event.preventDefault();
      this.send(`${this.field.value}\n`, false);
    });
    // A field of one line would run the lines of a pasted text together.
    this.field.addEventListener("paste", (event) => {
      const text = event.clipboardData?.getData("text").replaceAll("\r\n", "\n") ?? "";
      if (!text.includes("\n")) return;
      event.preventDefault();
      this.send(this.field.value + text.replace(/\n?$/, "\n"), false);
    });
    this.field.addEventListener("keydown", (event) => {
      if (!event.ctrlKey || (event.key.toLowerCase() !== "d" && event.code !== "KeyD")) return;
      event.preventDefault();
      this.end();
    });
    one("#end-input").addEventListener("click", () => this.end());
  }

  /** What has been typed without Enter is the last line. */
  end() {
    this.send(this.field.value && `${this.field.value}\n`, true);
  }

  /**
   * @param {string} text
   * @param {boolean} isLast
   */
  send(text, isLast) {
    this.clear();
    this.resolve({ text, isLast });
  }

  clear() {
    this.field.value = "";
  }

  cancel() {
    this.resolve(undefined);
  }

  /** @returns {Promise<Input | undefined>} `undefined` if the wait is cancelled. */
  async wait() {
    this.form.hidden = false;
    this.field.focus();
    const input = await new Promise((resolve) => (this.resolve = resolve));
    if (this.form.contains(document.activeElement)) one("#terminal").focus();
    this.form.hidden = true;
    return input;
  }
}
