// Starts the page from the plain text that it holds. luca2c joins this to the modules that it imports, so their names
// must differ, and each import must be on one line.
import { all, one, switchTheme } from "./elements.js";
import { sourceRules, tokenLines } from "./highlight.js";
import { Links } from "./links.js";
import { Pane } from "./pane.js";

/** @param {HTMLElement} section */
function listingIn(section) {
  return { text: one("pre", section).textContent, links: section.dataset.links ?? "" };
}

/** @param {HTMLElement} item */
function checkIn({ dataset, children }) {
  const [fate, claim, reason] = [...children].map((child) => child.textContent);
  return { row: Number(dataset.row), line: Number(dataset.line), fate, claim, reason };
}

/** @param {HTMLElement} section */
function sourcePane(section) {
  // The source that came with LVM may be in a language that is not known here.
  const grammar = JSON.parse(section.dataset.grammar ?? "");
  const rules = grammar ? sourceRules(grammar) : [];
  const { text } = listingIn(section);
  const pane = new Pane(section);
  pane.setText("source", text, {
    colour(lines) {
      const tokens = tokenLines(lines.join("\n"), rules);
      return (row) => tokens[row];
    },
  });
  return pane;
}

const cSections = all(".c");
const translation = {
  lvm: listingIn(one("#lvm")),
  views: cSections.map((section, index) => ({
    level: one("h2 span", section).textContent,
    c: listingIn(section),
    checks: all("li", all("details")[index]).map(checkIn),
  })),
};
// One pane shows each level in turn.
cSections[0].hidden = false;
for (const section of cSections.slice(1)) section.remove();

const links = new Links(all("#source").map(sourcePane).at(0));
links.show(translation);
links.followAddress();
one("#theme").addEventListener("click", switchTheme);
