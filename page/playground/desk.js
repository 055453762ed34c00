// The open program: choosing it, keeping it, naming it and sharing it.
import { one } from "../elements.js";
import { askAboutUnkept, askForName } from "./dialogs.js";
import { draft, drafts, fragmentFor, isAtLink, lastOpened, linkedFile, remember, save } from "./drafts.js";
import { offerFile, readFile } from "./files.js";
import { EXAMPLES, builtIn, fillMenu } from "./menu.js";
import { EXTENSION_OF, nameByHeading, withExtension } from "./names.js";

/** @typedef {import("./menu.js").Choice} Choice */
/** @typedef {import("./compiler.js").File} File */

const NOT_KEPT = "This browser will not keep your work. Use Save.";
const DAMAGED_LINK = "The program in this link is damaged, or cut short.";

/** @param {string} message */
export function notify(message) {
  one("#notice").textContent = message;
}

function clearAddress() {
  if (location.hash) history.replaceState(null, "", location.href.split("#")[0]);
}

function isOnThisComputer() {
  return location.protocol === "file:" || ["localhost", "127.0.0.1", "[::1]"].includes(location.hostname);
}

export class Desk {
  /** Called when another program has been opened. It has input if it is an example. @type {(choice: Choice) => Promise<void>} */
  onOpen = async () => {};
  /** Called when the program has a new name, and so perhaps a new language. */
  onRename = async () => {};
  /** @type {import("./drafts.js").Work} */
  work = { name: "new.luc", text: "" };
  /** Whether the program is nowhere but in this tab. */
  isUnkept = false;

  /** @param {(file: File) => Promise<string | null>} actualLanguage Gives a file's language, if its name says another. */
  constructor(actualLanguage) {
    this.actualLanguage = actualLanguage;
    const field = /** @type {HTMLInputElement} */ (one("#file"));
    field.addEventListener("change", async () => {
      const [file] = field.files ?? [];
      if (file) await this.openFile(file);
      // Or choosing the same file again would not be a change.
      field.value = "";
    });
    addEventListener("hashchange", () => isAtLink() && this.openLink());
    addEventListener("beforeunload", (event) => this.isUnkept && !isAtLink() && event.preventDefault());
  }

  /** Opens the program in the address, or else the last one. */
  async start() {
    const wasAtLink = isAtLink();
    if (wasAtLink && (await this.openLink())) return;
    const last = lastOpened();
    await this.open(EXAMPLES.find(({ text }) => !last?.key && text === last?.text) ?? last ?? EXAMPLES[0]);
    if (wasAtLink) notify(DAMAGED_LINK);
  }

  /** @param {Choice} choice */
  async open(choice) {
    // Another tab may have changed a draft since the menu was made.
    const stored = choice.key ? draft(choice.key) : drafts().find(({ name, text }) => name === choice.name && text === choice.text);
    const original = builtIn(choice);
    const { name, text, key, isUnnamed, storedText } = stored ?? choice;
    this.work = { name, text, key, storedText, isUnnamed: isUnnamed ?? original !== undefined };
    this.isUnkept = false;
    notify("");
    // A link or a file is kept at once, or it would be gone when another program is chosen.
    if (!stored && !original) this.keep();
    remember(this.work);
    this.fillMenu();
    await this.onOpen({ ...this.work, input: choice.input });
  }

  fillMenu() {
    fillMenu(this.work, (choice) => this.choose(choice));
  }

  /**
   * Says whether it was opened.
   * @param {Choice} choice
   */
  async choose(choice) {
    if (!(await this.mayLeave())) return false;
    clearAddress();
    await this.open(choice);
    return true;
  }

  async mayLeave() {
    if (!this.isUnkept) return true;
    // The menu is to show the open program, for as long as that stays.
    this.fillMenu();
    const answer = await askAboutUnkept(this.work.name);
    if (answer === "save") this.saveAsFile();
    return answer === "save" || answer === "discard";
  }

  /** Says whether the address held a program. */
  async openLink() {
    const file = await linkedFile();
    if (!file) notify(DAMAGED_LINK);
    else if (await this.mayLeave()) await this.open(file);
    else clearAddress();
    return file !== undefined;
  }

  /** @param {globalThis.File} onDisk */
  async openFile(onDisk) {
    const file = await readFile(onDisk);
    const language = await this.actualLanguage(file);
    if (language) file.name = withExtension(file.name, EXTENSION_OF[language]);
    const isOpened = await this.choose(file);
    if (isOpened && language && !this.isUnkept) notify(`${onDisk.name} holds ${language}, so here it is called ${file.name}.`);
  }

  keep() {
    const isKept = save(this.work);
    this.isUnkept = !isKept && this.work.text.trim() !== "";
    notify(isKept ? "" : NOT_KEPT);
  }

  /** @param {Partial<import("./drafts.js").Work>} changes */
  change(changes) {
    const { name, key } = this.work;
    Object.assign(this.work, changes);
    if (this.work.isUnnamed) this.work.name = nameByHeading(this.work);
    this.keep();
    // A reload must find the work, and not the link that it began as.
    clearAddress();
    if (this.work.name !== name || this.work.key !== key) this.fillMenu();
  }

  async rename() {
    const name = await askForName(this.work.name);
    if (name === undefined || name === this.work.name) return;
    const isOnlyLanguage = withExtension(name, "") === withExtension(this.work.name, "");
    this.change({ name, isUnnamed: isOnlyLanguage && this.work.isUnnamed });
    await this.onRename();
  }

  /** @param {string} language */
  async switchTo(language) {
    this.change({ name: withExtension(this.work.name, EXTENSION_OF[language]) });
    await this.onRename();
  }

  saveAsFile() {
    offerFile(this.work);
    this.isUnkept = false;
  }

  async share() {
    history.replaceState(null, "", await fragmentFor(this.work));
    const warning = isOnThisComputer() ? " Others cannot open it, since this playground is on your computer. Use Save, and send the file." : "";
    notify(`The link is in the address bar.${warning}`);
    await navigator.clipboard?.writeText(location.href).then(() => notify(`The link is copied.${warning}`), () => {});
  }
}
