// Puts the playground together: the open program, its translation, its run, and the buttons.
import { all, one, switchTheme } from "../elements.js";
import { Links } from "../links.js";
import { Compiler } from "./compiler.js";
import { Desk, notify } from "./desk.js";
import { isAtLink } from "./drafts.js";
import { Editor } from "./editor.js";
import { offerFile } from "./files.js";
import { withExtension } from "./names.js";
import { Drawing } from "./picture/drawing.js";
import { Run } from "./run.js";
import { listenForShortcuts } from "./shortcuts.js";
import { isShown, makeRoomForHeap, toggle } from "./views.js";

const PAUSE_IN_TYPING_MS = 200;

/** The program that the panes show, or are about to. */
let translated = { key: "", done: Promise.resolve() };
/** @type {ReturnType<typeof setTimeout> | undefined} */
let typingTimer;
/** Counts the moments that were to be shown. Only the latest is. */
let momentCount = 0;

const compiler = new Compiler();
const desk = new Desk(async (file) => (await ask("problems", file)).actualLanguage);
const editor = new Editor(one("#editor"), ask);
const links = new Links(editor);
const drawing = new Drawing();
const run = new Run(() => editor.settleBreakpoints());

/**
 * @param {string | object} question See src/playground/editing.rs.
 * @param {import("./compiler.js").File} file
 * @returns {Promise<any>}
 */
function ask(question, { name, text } = desk.work) {
  return compiler.ask({ edit: [{ name, text }, question] });
}

// The open program

/** @param {import("./menu.js").Choice} choice */
desk.onOpen = async ({ text, input }) => {
  run.abandon();
  run.terminal.clear();
  editor.open(text);
  links.letGo();
  await showLanguage();
  if (input !== undefined && (await run.start(desk.work, input)) && !isShown("stepping")) await run.go("breakpoint");
};

desk.onRename = async () => {
  run.abandon();
  run.terminal.clear();
  await showLanguage();
};

async function showLanguage() {
  offerLanguage(null);
  const grammar = await ask("grammar");
  editor.setLanguage(grammar);
  one("#source h2 b").textContent = grammar?.name ?? "LVM file";
  one("#format").hidden = !grammar;
  await translate();
}

/** @param {string | null} language The one that the text is in, if that is not the one chosen. */
function offerLanguage(language) {
  one("#offer").hidden = !language;
  if (!language) return;
  one("#offer span").textContent = `This looks like ${language}.`;
  one("#offer button").textContent = `Switch to ${language}`;
  one("#offer button").onclick = () => desk.switchTo(language);
}

editor.onLanguageFound = offerLanguage;
editor.onNotice = notify;
editor.onChange = () => {
  desk.change({ text: editor.text });
  clearTimeout(typingTimer);
  typingTimer = setTimeout(translate, PAUSE_IN_TYPING_MS);
  queueMicrotask(() => run.abandon());
};

// The LVM and the C

function translate() {
  const key = JSON.stringify([desk.work.name, desk.work.text]);
  if (isShown("translating") && translated.key !== key) translated = { key, done: showTranslation() };
  return translated.done;
}

async function showTranslation() {
  const translation = await ask("translation");
  // While the program has an error, its last translation stays, faded.
  document.body.classList.toggle("outdated", !translation);
  if (!translation) return;
  links.show(translation);
  if (editor.view.hasFocus) editor.pointAtCursor();
}

/**
 * @param {string | object} question
 * @param {string} extension
 */
async function download(question, extension) {
  const text = await ask(question);
  if (text === null) return notify("The program has errors, so there is nothing to download.");
  offerFile({ name: withExtension(desk.work.name, extension), text });
}

// Running

/** Whether the main button goes on from a pause. After Stop, with no picture to look at, it starts again. */
function canContinue() {
  return run.state === "paused" && (isShown("stepping") || run.reason === "breakpoint");
}

function labelRunButton() {
  one("#run").textContent = run.isUnderWay ? "Stop" : canContinue() ? "Continue" : "Run";
}

async function showMoment(keepsScroll = false) {
  const count = ++momentCount;
  labelRunButton();
  one("#memory").ariaBusy = "true";
  if (run.state === "moving") return;
  const picture = isShown("stepping") && run.state !== "none" ? await run.picture(drawing.opened) : null;
  await translate();
  if (count !== momentCount) return;
  const frame = picture?.stack.calls.findLast((call) => call.kind === "frame");
  one("#instruction").textContent = frame ? `${frame.number}  ${frame.instruction}` : "";
  const isLinked = frame && isShown("translating") && !document.body.classList.contains("outdated");
  links.showCurrent(isLinked ? [links.headings[frame.body] + frame.number] : []);
  editor.showCurrent(frame ? [frame.line - 1] : []);
  await drawing.draw(picture, keepsScroll);
  if (count === momentCount) one("#memory").ariaBusy = "false";
}

drawing.onOpen = () => showMoment(true);

/** @param {boolean} makesObjects */
run.onStart = (makesObjects) => {
  drawing.reset();
  makeRoomForHeap(makesObjects);
};

run.onChange = () => {
  if (run.reason === "breakpoint" && !isShown("stepping")) toggle("stepping");
  void showMoment(run.hasGoneBack);
};

async function pressRunButton() {
  if (run.isUnderWay) run.stop();
  else if (canContinue()) await run.go("breakpoint");
  else if (await run.start(desk.work)) await run.go("breakpoint", { isFromStart: true });
}

/** @param {HTMLElement} button */
async function step({ dataset }) {
  if (!isShown("stepping")) return ACTIONS.stepping();
  if (run.state === "none" || !dataset.goal) return run.start(desk.work);
  return run.go(/** @type {import("./run.js").Goal} */ (dataset.goal), { backward: "back" in dataset });
}

// The buttons

const ACTIONS = {
  run: pressRunButton,
  theme: switchTheme,
  open: () => one("#file").click(),
  save: () => desk.saveAsFile(),
  rename: () => desk.rename(),
  link: () => desk.share(),
  async stepping() {
    toggle("stepping");
    // A run that was stopped, or has faulted, is looked at where it is.
    const isOver = run.state === "none" || run.reason === "end";
    await (isShown("stepping") && isOver ? run.start(desk.work) : showMoment());
  },
  async translating() {
    toggle("translating");
    await showMoment();
  },
  async format() {
    notify((await editor.format()) ? "" : "A program with a syntax error cannot be formatted.");
  },
  "download-lvm": () => download("lvmFile", "lvm"),
  "download-c": () => download({ cFile: { optimised: links.level > 0 } }, "c"),
};

for (const [id, action] of Object.entries(ACTIONS)) one(`#${id}`).addEventListener("click", action);
for (const button of all("#steps button")) button.addEventListener("click", () => step(button));
listenForShortcuts();
addEventListener("unhandledrejection", ({ reason }) => {
  run.abandon();
  run.terminal.say(reason instanceof Error ? reason.message : String(reason), true);
});

async function start() {
  await desk.start();
  // Any other address with a `#` names a row of the LVM or the C.
  if (!location.hash || isAtLink()) return;
  await ACTIONS.translating();
  links.followAddress();
}

void start();
