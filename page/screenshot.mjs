// Redraws docs/page.png: `node screenshot.mjs`, after `cargo build`.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const run = (program, ...words) => execFileSync(program, words, { encoding: "utf8" });

const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? run("which", "chromium").trim() });
const page = await browser.newPage({ viewport: { width: 1400, height: 940 } });
await page.setContent(run(inProject("target/debug/luca2c"), inProject("examples/primes.luc"), "--emit", "html"));
await page.locator("#source .row", { hasText: "crossed[multiple] := TRUE" }).hover();
await page.screenshot({ path: inProject("docs/page.png") });
await browser.close();
