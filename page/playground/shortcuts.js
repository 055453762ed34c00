// A key that is named in a button's `aria-keyshortcuts` presses that button.
import { all } from "../elements.js";

/**
 * A letter is what the keyboard's layout says, or else what the key would be in English, as on a Russian keyboard.
 * @param {KeyboardEvent} event
 */
function keyOf({ key, code }) {
  if (/^[a-z]$/i.test(key)) return key.toUpperCase();
  return code.startsWith("Key") ? code.slice("Key".length) : key;
}

export function listenForShortcuts() {
  addEventListener("keydown", (event) => {
    const modifiers = [(event.ctrlKey || event.metaKey) && "Control", event.altKey && "Alt", event.shiftKey && "Shift"];
    const chord = [...modifiers.filter(Boolean), keyOf(event)].join("+");
    const button = all("[aria-keyshortcuts]").find((it) => it.getAttribute("aria-keyshortcuts") === chord);
    if (!button || document.querySelector("dialog[open]")) return;
    event.preventDefault();
    button.click();
  });
}
