// Redraws docs/page.png and docs/playground.png: `node screenshot.mjs`, after `cargo build` and `scripts/playground`.
import { execFileSync } from "node:child_process";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const run = (program, ...words) => execFileSync(program, words, { encoding: "utf8" });

const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? run("which", "chromium").trim() });
const page = await browser.newPage({ viewport: { width: 1400, height: 860 } });
await page.setContent(run(inProject("target/debug/luca2c"), inProject("examples/primes.luc"), "--emit", "html"));
await page.locator("#source .row", { hasText: "crossed[multiple] := TRUE" }).hover();
await page.screenshot({ path: inProject("docs/page.png") });

await page.goto(pathToFileURL(inProject("target/playground.html")).href);
await page.getByText("has ended").waitFor();
await page.locator("#programs").selectOption({ label: "garbage.luc" });
await page.locator("#output", { hasText: /^5/ }).waitFor();
await page.locator("#translating").click();
for (const name of ["Step", "On to a garbage collection", "Back an instruction"]) {
  await page.getByRole("button", { name, exact: true }).click();
  await page.locator("#memory[aria-busy=false]").waitFor();
}
await page.screenshot({ path: inProject("docs/playground.png") });
await browser.close();
