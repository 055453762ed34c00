// Puts the playground together: the open program, its translation, and the buttons.
import { all, one, switchTheme } from "../elements.js";
import { Links } from "../links.js";
import { Compiler } from "./compiler.js";
import { draft, fragmentFor, isAtLink, lastOpened, linkedFile, remember, save } from "./drafts.js";
import { Editor } from "./editor.js";
import { offerFile, readFile } from "./files.js";
import { drawArrows, drawMemory } from "./memory.js";
import { EXAMPLES, fillMenu } from "./menu.js";
import { Run } from "./run.js";

/** @typedef {import("./menu.js").Choice} Choice */

const PAUSE_IN_TYPING_MS = 200;

/** @type {import("./drafts.js").Work} */
let work = { name: "new.luc", text: "" };
/** The program that the panes show, or are about to. */
let translated = { key: "", done: Promise.resolve() };
/** @type {ReturnType<typeof setTimeout> | undefined} */
let typingTimer;

const compiler = new Compiler();
const editor = new Editor(one("#editor"), ask);
const links = new Links(editor);
const run = new Run(() => editor.breakpoints);

/** @param {string | object} question See src/playground/editing.rs. */
function ask(question, { name, text } = work) {
  return compiler.ask({ edit: [{ name, text }, question] });
}

/** @param {string} message */
function notify(message) {
  one("#notice").textContent = message;
}

// The open program

/** @param {Choice} choice */
async function open(choice) {
  const grammar = await ask("grammar", choice);
  // Another tab may have changed a draft since the menu was made.
  const { name, text, key } = (choice.key && draft(choice.key)) || choice;
  run.abandon();
  run.terminal.clear();
  editor.open(text, grammar);
  work = { name, text: editor.text, key };
  remember(work);
  fillMenu(work, choose);
  notify("");
  one("#source h2 b").textContent = grammar?.name ?? "LVM file";
  one("#format").hidden = !grammar;
  links.letGo();
  await translate();
  if (choice.input !== undefined && (await run.start(work, choice.input)) && !isShown("stepping")) await run.go("breakpoint");
}

/** @param {Choice} choice */
function choose(choice) {
  clearAddress();
  return open(choice);
}

function clearAddress() {
  if (location.hash) history.replaceState(null, "", location.href.split("#")[0]);
}

/** Says whether the address held a program. */
async function openLink() {
  const file = await linkedFile();
  if (file) await open(file);
  return file !== undefined;
}

function complainOfLink() {
  notify("The program in this link is damaged, or cut short.");
}

editor.onChange = () => {
  const { key } = work;
  const isSaved = save(work, { name: work.name, text: editor.text });
  notify(isSaved ? "" : "This browser will not keep your work. Use Save or Link.");
  if (isSaved && work.key !== key) fillMenu(work, choose);
  // A reload must find the work, and not the link that it began as.
  if (isSaved) clearAddress();
  clearTimeout(typingTimer);
  typingTimer = setTimeout(translate, PAUSE_IN_TYPING_MS);
  queueMicrotask(() => run.abandon());
};

// The LVM and the C

/** @param {"translating" | "stepping"} view */
function isShown(view) {
  return document.body.classList.contains(view);
}

/** @param {"translating" | "stepping"} view */
function toggle(view) {
  one(`#${view}`).ariaPressed = String(document.body.classList.toggle(view));
}

function translate() {
  const key = JSON.stringify([work.name, work.text]);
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
  offerFile({ name: work.name.replace(/\w+$/, extension), text });
}

// Running

async function showMoment() {
  const { journey, state } = run;
  const picture = isShown("stepping") && state !== "none" ? await run.picture() : null;
  await translate();
  if (journey !== run.journey) return;
  drawMemory(picture);
  const [frame] = picture?.frames ?? [];
  one("#instruction").textContent = frame ? `${frame.number}  ${frame.instruction}` : "";
  const isLinked = frame && isShown("translating") && !document.body.classList.contains("outdated");
  links.showCurrent(isLinked ? [links.headings[frame.body] + frame.number] : []);
  editor.showCurrent(frame ? [frame.line - 1] : []);
  one("#memory").ariaBusy = "false";
}

run.onChange = () => {
  one("#run").textContent = run.state === "moving" ? "Stop" : "Run";
  one("#memory").ariaBusy = "true";
  if (run.state === "moving") return;
  if (run.reason === "breakpoint" && !isShown("stepping")) toggle("stepping");
  void showMoment();
};

async function runOrStop() {
  if (run.state === "moving") run.stop();
  else if (await run.start(work)) await run.go("breakpoint", { isFromStart: true });
}

/** @param {HTMLElement} button */
async function step({ dataset }) {
  if (!isShown("stepping")) return ACTIONS.stepping();
  if (run.state === "none" || !dataset.goal) return run.start(work);
  return run.go(/** @type {import("./run.js").Goal} */ (dataset.goal), { backward: "back" in dataset });
}

// The buttons

const ACTIONS = {
  run: runOrStop,
  theme: switchTheme,
  open: () => one("#file").click(),
  save: () => offerFile(work),
  async stepping() {
    toggle("stepping");
    // A run that was stopped, or has faulted, is looked at where it is.
    const isOver = run.state === "none" || run.reason === "end";
    await (isShown("stepping") && isOver ? run.start(work) : showMoment());
  },
  async translating() {
    toggle("translating");
    await showMoment();
  },
  async format() {
    notify((await editor.format()) ? "" : "A program with a syntax error cannot be formatted.");
  },
  async link() {
    history.replaceState(null, "", await fragmentFor(work));
    notify("The link to this program is in the address bar.");
    await navigator.clipboard?.writeText(location.href).then(() => notify("The link to this program is copied."), () => {});
  },
  "download-lvm": () => download("lvmFile", "lvm"),
  "download-c": () => download({ cFile: { optimised: links.level > 0 } }, "c"),
};

for (const [id, action] of Object.entries(ACTIONS)) one(`#${id}`).addEventListener("click", action);
for (const button of all("#steps button")) button.addEventListener("click", () => step(button));

addEventListener("keydown", (event) => {
  const modifiers = [(event.ctrlKey || event.metaKey) && "Control", event.altKey && "Alt", event.shiftKey && "Shift"];
  const chord = [...modifiers.filter(Boolean), event.code.replace("Key", "")].join("+");
  const button = all("[aria-keyshortcuts]").find((it) => it.getAttribute("aria-keyshortcuts") === chord);
  if (!button) return;
  event.preventDefault();
  button.click();
});
one("#file").addEventListener("change", async ({ target }) => {
  const field = /** @type {HTMLInputElement} */ (target);
  const [file] = field.files ?? [];
  if (file) await choose(await readFile(file));
  // Or choosing the same file again would not be a change.
  field.value = "";
});
addEventListener("hashchange", async () => isAtLink() && !(await openLink()) && complainOfLink());
addEventListener("unhandledrejection", ({ reason }) => {
  run.abandon();
  run.terminal.say(reason instanceof Error ? reason.message : String(reason), true);
});
new ResizeObserver(drawArrows).observe(one("#drawing"));

async function start() {
  const wasAtLink = isAtLink();
  if (wasAtLink && (await openLink())) return;
  const last = lastOpened();
  await open(EXAMPLES.find(({ text }) => !last?.key && text === last?.text) ?? last ?? EXAMPLES[0]);
  if (wasAtLink) return complainOfLink();
  if (!location.hash) return;
  await ACTIONS.translating();
  links.followAddress();
}

void start();
