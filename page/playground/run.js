// A run of the program. It goes a slice at a time, so Stop has only to ask for no more.
import { Compiler } from "./compiler.js";
import { InputField } from "./input.js";
import { Terminal } from "./terminal.js";

/** @typedef {"breakpoint" | "line" | "instruction" | "collection"} Goal */
/** @typedef {{reason: string | null, message: string | null, line: number, output: string, written: number, time: number}} Progress */

export class Run {
  /** Called when a program has compiled, with whether it has a NEW. @type {(makesObjects: boolean) => void} */
  onStart = () => {};
  /** Called when the run starts to move, and when it comes to rest or waits for input. */
  onChange = () => {};
  /** @type {"none" | "moving" | "waiting" | "paused" | "ended"} */
  state = "none";
  /** Counts what the reader has asked for. A journey that is no longer the latest gives up. */
  journey = 0;
  /** Counts the programs, so that a late answer about an earlier one is passed over. */
  program = 0;
  /** Whether the latest journey was backward. */
  hasGoneBack = false;
  /** Why the latest journey ended. @type {string | null} */
  reason = null;
  /** An example's own input, which is given when it is first wanted. @type {string | undefined} */
  sampleInput;
  compiler = new Compiler();
  terminal = new Terminal();
  inputField = new InputField();

  /** @param {() => Promise<number[]>} breakpoints Gives their lines. */
  constructor(breakpoints) {
    this.breakpoints = breakpoints;
  }

  get isUnderWay() {
    return this.state === "moving" || this.state === "waiting";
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
    this.inputField.cancel();
    this.reason = null;
    return ++this.journey;
  }

  /** The program has changed, so there is no going on with it. Its output stays. */
  abandon() {
    this.interrupt();
    this.program++;
    this.inputField.clear();
    if (this.isUnderWay || this.state === "paused") this.terminal.say("Stopped, since the program has changed.");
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
    this.hasGoneBack = false;
    this.terminal.clear();
    if (!text.trim()) {
      this.terminal.say("There is nothing to run yet. Type a program, or choose one from the menu.");
      return false;
    }
    const { errors, makesObjects } = await this.compiler.ask({ start: { name, text } });
    if (journey !== this.journey) return false;
    if (errors) this.terminal.showErrors(errors);
    else this.onStart(makesObjects);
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
    this.hasGoneBack = backward;
    this.become("moving");
    const breakpoints = await this.breakpoints();
    if (journey !== this.journey) return;
    /** The line of the breakpoint that the run is at, if it is at one. @type {number | null} */
    const line = await this.tell({ breakpoints });
    if (journey !== this.journey) return;
    if (isFromStart && line !== null) return this.arrive({ reason: "breakpoint", message: null, line });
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
    const journey = this.journey;
    const input = this.takeSampleInput() ?? (await this.typedInput());
    if (!input) return;
    if (input.text) {
      this.terminal.echo(input.text);
      await this.tell({ input: input.text });
    }
    if (input.isLast && journey === this.journey) await this.tell({ input: null });
  }

  takeSampleInput() {
    const text = this.sampleInput;
    if (text === undefined) return undefined;
    this.sampleInput = "";
    return { text, isLast: true };
  }

  /** Gives `undefined` if the reader does something else instead. */
  async typedInput() {
    this.become("waiting");
    const typed = this.inputField.wait();
    this.terminal.draw();
    const input = await typed;
    if (input) this.become("moving");
    return input;
  }

  /**
   * @param {import("./picture/drawing.js").Opened} opened
   * @returns {Promise<import("./picture/boxes.js").Picture | null>}
   */
  picture(opened) {
    return this.tell({ picture: opened });
  }
}
