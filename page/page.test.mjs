// Tries the page in Chromium. It needs a debug build of luca2c, and `chromium` on PATH or in CHROMIUM.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "luca2c-page-"));
const SORT = readFileSync(inProject("examples/sort.luc"), "utf8");
let browser;

before(async () => {
  const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  browser = await chromium.launch({ executablePath, args: ["--disable-background-networking"] });
});

after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

function luca2c(...words) {
  return execFileSync(inProject("target/debug/luca2c"), words, { cwd: folder, encoding: "utf8" });
}

/** Opens a program's page. The test fails on any script error, dialog or request. */
async function open(context, name, text, { options = [], ...settings } = {}) {
  writeFileSync(join(folder, name), text);
  luca2c(name, "-o", "page.html", ...options);
  const page = await browser.newPage({ viewport: { width: 1400, height: 700 }, ...settings });
  const address = pathToFileURL(join(folder, "page.html")).href;
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("dialog", (dialog) => faults.push(dialog.message()) && dialog.dismiss());
  page.on("request", (request) => request.url() === address || faults.push(request.url()));
  context.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(address);
  return page;
}

const C = ".c:not([hidden])";
const marked = async (page, pane) =>
  (await page.locator(`${pane} [aria-selected=true]`).allTextContents()).map((text) => text.trim());
const row = (page, pane, text) => page.locator(`${pane} .row`, { hasText: text }).first();

function isInView(page, pane) {
  return page.locator(`${pane} [aria-selected=true]`).first().evaluate((element) => {
    const inner = element.getBoundingClientRect();
    const outer = element.closest(".rows").getBoundingClientRect();
    return inner.top >= outer.top - 1 && inner.bottom <= outer.bottom + 1;
  });
}

test("pointing in any pane marks and shows the others", async (context) => {
  const page = await open(context, "sort.luc", SORT);
  await row(page, "#source", "READ count").hover();
  assert.deepEqual(await marked(page, "#lvm"), ["1  apush count", "2  iread"]);
  assert.match((await marked(page, C)).at(-1), /^v_count = luca_read_int/);
  assert.ok((await isInView(page, "#lvm")) && (await isInView(page, C)));

  await row(page, C, "v_middle = iadd").hover();
  assert.deepEqual(await marked(page, "#source"), ["middle := (first + past) / 2;"]);
  await row(page, "#lvm", "writeln").hover();
  assert.deepEqual(await marked(page, "#source"), ["WRITELN;"]);
  assert.equal((await marked(page, C)).at(-1), "luca_write_line();");
});

test("the keyboard points, follows a jump and switches the level", async (context) => {
  const page = await open(context, "sort.luc", SORT);
  await page.keyboard.press("Tab");
  await page.keyboard.press("ArrowLeft");
  assert.equal(await page.locator(`${C} h2`).textContent(), "C -O0");
  for (const key of ["Tab", "Tab", ...Array(11).fill("ArrowDown")]) await page.keyboard.press(key);
  assert.deepEqual(await marked(page, "#source"), ["IF past - first > 1 THEN"]);
  for (const key of ["Tab", ...Array(6).fill("ArrowDown")]) await page.keyboard.press(key);
  assert.deepEqual(await marked(page, "#lvm"), ["7  igt -> 9"]);
  await page.keyboard.press("Enter");
  assert.deepEqual(await marked(page, "#lvm"), ["9  apush middle"]);
});

test("a dispatch links to its handler", async (context) => {
  const page = await open(context, "sort.luc", SORT, { options: ["-O0"] });
  await page.locator(`${C} a`, { hasText: "DISPATCH(9)" }).first().click();
  assert.equal(await page.locator(`${C} .handler.cursor`).textContent(), "then_at_13:");
  assert.deepEqual(await marked(page, "#lvm"), ["9  apush middle"]);
});

test("each check has a fate and a reason", async (context) => {
  const page = await open(context, "sort.luc", SORT);
  const reasons = async (text) => {
    await row(page, "#source", text).hover();
    return page.locator("#pointed").textContent();
  };
  assert.match(await reasons("middle := (first"), /removed the divisor 2 is not 0 It is a constant/);
  assert.match(await reasons("a[i] := scratch[i]"), /moved i is in 0\.\.99999 One test before the loop/);
  assert.match(await reasons("READ numbers[i]"), /kept i is in 0\.\.99999 Here i may be anywhere in 0\.\.100000/);
  const counts = await page.locator("details").evaluateAll((all) => all.map((it) => it.querySelectorAll("li").length));
  assert.deepEqual(counts, [11, 11]);
});

test("markup in a program stays text", async (context) => {
  const markup = "</pre></script><img src=x onerror=alert(1)><!-- &amp; {{ name }} ]]>";
  const text = `\n$ ${markup}\nPROGRAM P; BEGIN\n  WRITE "${markup}"; (* <b>\n</b> *) WRITE '<';\nEND.`;
  const name = "<b onclick=x>&lt;.luc";
  const page = await open(context, name, text);
  assert.equal((await page.locator("#source .row").allTextContents()).join("\n"), text);
  assert.equal(await page.locator("h1").textContent(), name);
  assert.equal(await page.locator("img, b").count(), 0);
  for (const pane of ["#source", "#lvm", C]) {
    assert.equal(await page.locator(`${pane} .string`, { hasText: "onerror" }).count(), 1);
  }
});

test("LVM has two panes", async (context) => {
  writeFileSync(join(folder, "sort.luc"), SORT);
  const page = await open(context, "sort.lvm", luca2c("sort.luc", "--emit", "lvm"));
  assert.deepEqual(await page.locator("section:visible h2").allTextContents(), ["LVM", "C -O2"]);
  await row(page, "#lvm", "writeln").hover();
  assert.equal((await marked(page, C)).at(-1), "luca_write_line();");
});

test("it fits a phone, and is dark if the system is", async (context) => {
  const page = await open(context, "sort.luc", SORT, { viewport: { width: 360, height: 700 }, colorScheme: "dark" });
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  for (const pane of await page.locator(".rows:visible").all()) {
    const { width, height } = await pane.boundingBox();
    assert.ok(width === 360 && height > 80);
  }
  const paper = () => page.locator("#lvm").evaluate((pane) => getComputedStyle(pane).backgroundColor);
  assert.equal(await paper(), "rgb(20, 23, 28)");
  await page.locator("#theme").click();
  assert.equal(await paper(), "rgb(255, 255, 255)");
});

test("a long program makes only the rows that are near", async (context) => {
  const procedure = (number) => `PROCEDURE P${number}(); BEGIN\n  n := n + ${number};\n  WRITE n;\nEND;\n`;
  const numbers = [...Array(1000).keys()];
  const calls = numbers.map((number) => `P${number}();\n`).join("");
  const text = `PROGRAM P; VAR n : INTEGER;\n${numbers.map(procedure).join("")}BEGIN\n${calls}WRITE 777; END.`;
  const page = await open(context, "long.luc", text);
  await page.locator("#source .rows").press("End");
  assert.ok((await marked(page, C)).includes("luca_write_int(777);"));
  assert.ok(await isInView(page, C));
  assert.ok((await page.locator(".row").count()) < 8000);
});
