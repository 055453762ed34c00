// Runs a test in Chromium and in Firefox. They are found on PATH, or in CHROMIUM and FIREFOX.
// LUCA_TEST_BROWSER chooses one of the two.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";
import { chromium, firefox } from "playwright-core";

export const inProject = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const which = (program) => execFileSync("which", [program], { encoding: "utf8" }).trim();

const LAUNCHERS = {
  Chromium: () =>
    chromium.launch({ executablePath: process.env.CHROMIUM ?? which("chromium"), args: ["--disable-background-networking"] }),
  // This channel drives a stock Firefox. After 1.62, Playwright sends commands that the ESR does not know.
  Firefox: () => firefox.launch({ channel: "moz-firefox", executablePath: process.env.FIREFOX ?? which("firefox-esr") }),
};
const browsers = {};
const chosen = process.env.LUCA_TEST_BROWSER;
assert.ok(!chosen || chosen in LAUNCHERS, `there is no browser called ${chosen}`);

after(() => Promise.all(Object.values(browsers).map((browser) => browser.close())));

/** `body` gets a function that opens an address in a fresh profile. Any script error, dialog or request fails it. */
export function testIn(names, title, body) {
  for (const name of names.filter((it) => !chosen || it === chosen)) {
    test(`${name}: ${title}`, async (context) => {
      browsers[name] ??= await LAUNCHERS[name]();
      const faults = [];
      await body(async (address, settings = {}) => {
        const profile = await browsers[name].newContext({ viewport: { width: 1280, height: 720 }, ...settings });
        context.after(() => profile.close());
        const page = await profile.newPage();
        page.on("pageerror", (error) => faults.push(error.message));
        page.on("dialog", (dialog) => faults.push(dialog.message()) && dialog.dismiss());
        page.on("request", (request) => {
          const isOwn = request.url().split("#")[0] === address.split("#")[0] || /^(blob|data):/.test(request.url());
          if (!isOwn) faults.push(request.url());
        });
        await page.goto(address);
        return page;
      });
      assert.deepEqual(faults, []);
    });
  }
}

export const testInBoth = (title, body) => testIn(Object.keys(LAUNCHERS), title, body);

export const row = (page, pane, text) => page.locator(`${pane} :is(.row, .cm-line)`, { hasText: text }).first();
export const texts = async (page, selector) => (await page.locator(selector).allTextContents()).map((text) => text.trim());
export const marked = (page, pane) => texts(page, `${pane} :is(.row[aria-selected=true], .marked)`);

/** Tries again until `check` passes, since the page may be waiting for a worker or for the browser's history. */
export async function eventually(check) {
  for (let tries = 300; ; tries--) {
    try {
      return await check();
    } catch (error) {
      if (tries === 0) throw error;
      await new Promise((resolve) => setTimeout(resolve, 100));
    }
  }
}

/** Goes to an element as a hand does, over whatever is on the way. */
export async function travelTo(page, locator) {
  const { x, y, width, height } = await locator.boundingBox();
  await page.mouse.move(x + Math.min(width / 2, 150), y + height / 2, { steps: 25 });
}
