// The program's output, with the input that was typed in its place among it. It can show any earlier moment.
import { make, one } from "../elements.js";
import { bytesOf } from "./packing.js";

/** A flood of output costs no more memory or time than this much does. */
const MOST_BYTES = 40_000;

export class Terminal {
  /** The last of the output, with a character for each byte, and how many bytes came before it. */
  tail = "";
  dropped = 0;
  /** @type {{written: number, time: number, text: string}[]} */
  echoes = [];
  /** The moment that is to be shown. */
  moment = { written: 0, time: 0 };
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  plannedDraw;
  element = one("#output");

  clear() {
    this.tail = "";
    this.dropped = 0;
    this.echoes = [];
    this.moveOn({ output: "", written: 0, time: 0 });
    this.say("");
  }

  /** @param {{output: string, written: number, time: number}} progress Its output is what has never been written before. */
  moveOn({ output, written, time }) {
    const whole = this.tail + output;
    this.tail = whole.slice(-MOST_BYTES);
    this.dropped += whole.length - this.tail.length;
    if (written !== this.moment.written || this.echoes.length > 0 || time === 0) this.planDraw();
    this.moment = { written, time };
  }

  /** @param {string} text */
  echo(text) {
    this.echoes.push({ ...this.moment, text });
    this.planDraw();
  }

  /**
   * A line under the output, which is not the program's.
   * @param {string} message
   */
  say(message, isError = false) {
    one("#message").textContent = message;
    one("#message").classList.toggle("error", isError);
    if (message) this.draw();
  }

  /** @param {string} errors The compiler's, of which the first matters most. */
  showErrors(errors) {
    this.say(errors, true);
    one("#terminal").scrollTop = 0;
  }

  planDraw() {
    this.plannedDraw ??= setTimeout(() => this.draw(), 50);
  }

  draw() {
    clearTimeout(this.plannedDraw);
    this.plannedDraw = undefined;
    const { written, time } = this.moment;
    let shown = 0;
    /** @param {number} end */
    const outputUpTo = (end) => {
      const piece = this.tail.slice(shown, Math.max(0, end - this.dropped));
      shown += piece.length;
      return new TextDecoder().decode(bytesOf(piece));
    };
    this.element.replaceChildren();
    if (this.dropped > 0) this.element.append(make("span", "comment", "Earlier output is left out.\n"));
    for (const echo of this.echoes.filter((it) => it.time <= time && it.written >= this.dropped)) {
      this.element.append(outputUpTo(echo.written), make("span", "typed", echo.text));
    }
    this.element.append(outputUpTo(written));
    const scroller = one("#terminal");
    scroller.scrollTop = scroller.scrollHeight;
  }
}
