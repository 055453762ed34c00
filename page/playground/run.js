// A run of the program. It goes a slice at a time, so Stop has only to ask for no more.
import { one } from "../elements.js";
import { Compiler } from "./compiler.js";
import { Terminal } from "./terminal.js";

/** @typedef {"breakpoint" | "line" | "instruction" | "collection"} Goal */
/** @typedef {{reason: string | null, message: string | null, line: number, output: string, written: number, time: number}} Progress */

export class Run {
  /** Called when the run starts to move, and when it comes to rest. */
  onChange = () => {};
  /** @type {"none" | "moving" | "paused" | "ended"} */
  state = "none";
  /** Counts what the reader has asked for. A journey that is no longer the latest gives up. */
  journey = 0;
  /** Counts the programs, so that a late answer about an earlier one is passed over. */
  program = 0;
  /** The time at which the latest journey began, if it was forward. */
  since = 0;
  /** Why the latest journey ended. @type {string | null} */
  reason = null;
  /** An example's own input, which is given when it is first wanted. @type {string | undefined} */
  sampleInput;
  /** @type {(text: string | null | undefined) => void} */
  takeInput = () => {};
  compiler = new Compiler();
  terminal = new Terminal();

  /** @param {() => number[]} breakpoints */
  constructor(breakpoints) {
    this.breakpoints = breakpoints;
    const field = /** @type {HTMLInputElement} */ (one("#input input"));
    one("#input").addEventListener("submit", (event) => {
      event.preventDefault();
      this.takeInput(`${field.value}\n`);
      field.value = "";
    });
    // A field of one line would run the lines of a pasted text together.
    field.addEventListener("paste", (event) => {
      const text = event.clipboardData?.getData("text").replaceAll("\r\n", "\n") ?? "";
      if (!text.includes("\n")) return;
      event.preventDefault();
      this.takeInput(field.value + text.replace(/\n?$/, "\n"));
      field.value = "";
    });
    one("#end-input").addEventListener("click", () => this.takeInput(null));
  }

  /** @param {Run["state"]} state */
  become(state) {
    this.state = state;
    this.onChange();
  }

  /** @param {object | string} command See src/playground/running.rs. */
  tell(command) {
    return this.compiler.ask({ run: command });
  }

  /** Ends the journey that is under way, and gives the number of the next. */
  interrupt() {
    this.takeInput(undefined);
    this.reason = null;
    return ++this.journey;
  }

  /** The program has changed, so there is no going on with it. Its output stays. */
  abandon() {
    this.interrupt();
    this.program++;
    if (this.state === "moving" || this.state === "paused") this.terminal.say("Stopped, since the program has changed.");
    if (this.state !== "none") this.become("none");
  }

  /**
   * Leaves the program before its first instruction, and says whether it compiles.
   * @param {import("./compiler.js").File} file
   * @param {string} [sampleInput]
   */
  async start({ name, text }, sampleInput) {
    this.abandon();
    this.become("none");
    const journey = this.interrupt();
    this.sampleInput = sampleInput;
    this.since = 0;
    this.terminal.clear();
    const errors = await this.compiler.ask({ start: { name, text } });
    if (journey !== this.journey) return false;
    if (errors) this.terminal.showErrors(errors);
    this.become(errors ? "none" : "paused");
    return !errors;
  }

  stop() {
    this.interrupt();
    this.terminal.say("Stopped.");
    this.become("paused");
  }

  /**
   * @param {Goal} goal
   * @param {{backward?: boolean, isFromStart?: boolean}} how From the start, a breakpoint on the first line counts too.
   */
  async go(goal, { backward = false, isFromStart = false } = {}) {
    const journey = this.interrupt();
    this.terminal.say("");
    this.become("moving");
    const isAtBreakpoint = await this.tell({ breakpoints: this.breakpoints() });
    if (journey !== this.journey) return;
    if (isFromStart && isAtBreakpoint) return this.arrive({ reason: "breakpoint", message: null, line: this.breakpoints()[0] });
    this.since = backward ? Number.MAX_SAFE_INTEGER : this.terminal.moment.time;
    await this.tell({ setOut: { goal, backward } });
    while (journey === this.journey) {
      const program = this.program;
      /** @type {Progress} */
      const progress = await this.tell("proceed");
      // Even after Stop, or this output would be lost.
      if (program === this.program) this.terminal.moveOn(progress);
      if (journey !== this.journey) return;
      if (progress.reason === "input") await this.giveInput();
      else if (progress.reason) return this.arrive(progress);
    }
  }

  /** @param {Pick<Progress, "reason" | "message" | "line">} progress */
  arrive({ reason, message, line }) {
    this.reason = reason;
    if (reason === "breakpoint") this.terminal.say(`Paused at the breakpoint on line ${line}.`);
    else if (reason === "fault") this.terminal.say(`Line ${line}: ${message}`, true);
    else this.terminal.say(message?.replace(" with status 0", "") ?? "");
    this.become(reason === "fault" || reason === "end" ? "ended" : "paused");
  }

  async giveInput() {
    const isSample = this.sampleInput !== undefined;
    const text = isSample ? this.sampleInput || null : await this.typedInput();
    if (text === undefined) return;
    if (isSample) this.sampleInput = "";
    if (text !== null) this.terminal.echo(text);
    await this.tell({ input: text });
  }

  /** @returns {Promise<string | null | undefined>} `null` at the end of the input, and `undefined` after Stop. */
  async typedInput() {
    one("#input").hidden = false;
    this.terminal.draw();
    one("#input input").focus();
    const text = await new Promise((resolve) => (this.takeInput = resolve));
    if (one("#input").contains(document.activeElement)) one("#terminal").focus();
    one("#input").hidden = true;
    return text;
  }

  /** @returns {Promise<import("./memory.js").Picture | null>} */
  picture() {
    return this.tell({ picture: { since: this.since } });
  }
}
