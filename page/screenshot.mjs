// Redraws docs/page.png, playground.png and memory.png: `node screenshot.mjs`, after `cargo build` and `scripts/playground`.
import { execFileSync } from "node:child_process";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const run = (program, ...words) => execFileSync(program, words, { encoding: "utf8" });

const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? run("which", "chromium").trim() });
const page = await browser.newPage({ viewport: { width: 1400, height: 860 }, reducedMotion: "reduce" });
await page.setContent(run(inProject("target/debug/luca2c"), inProject("examples/primes.luc"), "--emit", "html"));
await page.locator("#source .row", { hasText: "crossed[multiple] := TRUE" }).hover();
await page.screenshot({ path: inProject("docs/page.png") });

await page.goto(pathToFileURL(inProject("target/playground.html")).href);
await page.getByText("has ended").waitFor();
await page.locator("#programs").selectOption({ label: "garbage.luc" });
await page.locator("#output", { hasText: /^5/ }).waitFor();
await page.locator("#translating").click();
await step("Step", "On to a garbage collection", "Back an instruction");
await page.screenshot({ path: inProject("docs/playground.png") });

await page.locator("#translating").click();
await page.locator("#programs").selectOption({ label: "search_tree.luc" });
await page.locator(".globals", { hasText: "letters" }).waitFor();
await page.setViewportSize({ width: 1100, height: 760 });
for (const key of ["Control+Home", ...Array(11).fill("ArrowDown"), "F9"]) await page.locator(".cm-content").press(key);
await step(...Array(4).fill("On to a breakpoint"), "Forward a line");
await page.screenshot({ path: inProject("docs/memory.png") });
await browser.close();

/** Presses some buttons, and waits for the picture after each. */
async function step(...names) {
  for (const name of names) {
    await page.getByRole("button", { name, exact: true }).click();
    await page.locator("#memory[aria-busy=false]").waitFor();
  }
}
