// The packaged extension, installed in a real VS Code (code-server) and used through Chromium.
// With SCREENSHOT set to a path, the debugger's test saves a picture there.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { after, before, test } from "node:test";
import { chromium } from "playwright-core";

const inProject = (path) => new URL(`../../${path}`, import.meta.url).pathname;
const which = (program) => execFileSync("which", [program], { encoding: "utf8" }).trim();
const PROGRAM = `PROGRAM Squares;
TYPE Point = RECORD [x : INTEGER; y : INTEGER];
TYPE Points = ARRAY 4 OF Point;
VAR points : Points;
VAR i : INTEGER;

$ Puts a point on the parabola.
PROCEDURE Place(n : INTEGER; VAR p : Point);
BEGIN
    p.x := n;
    p.y := n * n;
END;

BEGIN
    FOR i := 0 TO 3 DO
        Place(i, points[i]);
    ENDFOR;
    READ i;
    WRITE 1000 + points[i].y;
END.
`;

const home = mkdtempSync(join(tmpdir(), "editor-"));
const work = join(home, "it's $work");
let server, browser, page, address;

function setTools(folder) {
  const settings = { "workbench.startupEditor": "none", "chat.disableAIFeatures": true, "files.autoSave": "off" };
  settings["workbench.secondarySideBar.defaultVisibility"] = "hidden";
  writeFileSync(join(home, "data/User/settings.json"), JSON.stringify({ ...settings, "terminal.integrated.gpuAcceleration": "off" }));
  writeFileSync(join(home, "data/Machine/settings.json"), JSON.stringify({ "luca.toolsFolder": folder }));
}

before(async () => {
  for (const folder of [work, join(home, "data/User"), join(home, "data/Machine")]) mkdirSync(folder, { recursive: true });
  setTools(inProject("target/debug"));
  const options = ["--user-data-dir", join(home, "data"), "--extensions-dir", join(home, "extensions"), "--config", join(home, "config.yaml")];
  // With no gallery, it asks nothing of the network.
  const env = { ...process.env, EXTENSIONS_GALLERY: "{}" };
  // It needs the Node that was installed beside it, which may be newer than the system's.
  env.PATH = `${dirname(which("code-server"))}:${env.PATH}`;
  execFileSync("code-server", [...options, "--install-extension", inProject("target/luca.vsix")], { env });
  const quietly = ["--disable-telemetry", "--disable-update-check", "--disable-workspace-trust"];
  // Its children outlive it, so it gets a process group of its own.
  server = spawn("code-server", [...options, ...quietly, "--auth", "none", "--bind-addr", "127.0.0.1:0"], { env, detached: true });
  while (!address) address = String(await once(server.stdout, "data")).match(/http:\/\/127\.0\.0\.1:\d+/)?.[0];
  const executablePath = process.env.CHROMIUM ?? which("chromium");
  browser = await chromium.launch({ executablePath });
});

after(async () => {
  await browser?.close();
  if (server) process.kill(-server.pid, "SIGKILL");
  rmSync(home, { recursive: true, force: true, maxRetries: 5 });
});

/** Opens a file in a new window, with its folder or alone. */
async function open(name, text, { isAlone = false } = {}) {
  writeFileSync(join(work, name), text);
  await page?.close();
  page = await browser.newPage({ viewport: { width: 1200, height: 720 } });
  page.setDefaultTimeout(60_000);
  if (isAlone) {
    const payload = JSON.stringify([["openFile", `vscode-remote://${new URL(address).host}${join(work, name)}`]]);
    await page.goto(`${address}/?ew=true&payload=${encodeURIComponent(payload)}`);
  } else {
    await page.goto(`${address}/?folder=${encodeURIComponent(work)}`);
    await page.getByRole("treeitem", { name }).dblclick();
  }
  await page.locator(".view-line").first().waitFor();
}

const shown = (selector, text) => page.locator(selector).filter({ hasText: text }).first().waitFor();

/** VS Code drops a gesture that comes while it is redrawing, and a person would then make it again. */
async function insist(gesture, selector, text) {
  for (let triesLeft = 12; ; triesLeft--) {
    try {
      await gesture();
      return await page.locator(selector).filter({ hasText: text }).first().waitFor({ timeout: 5000 });
    } catch (error) {
      if (triesLeft === 0) throw error;
    }
  }
}

const key = (name) => () => page.keyboard.press(name);
const word = (text) => page.locator(".view-line span span").filter({ hasText: text }).last();

test("errors, fixes, completion, hover and formatting work as one types", async () => {
  await open("typing.luc", PROGRAM.replace("READ i;", "READ i ;WRITE pionts[0].x;"));
  await page.locator(".squiggly-error").waitFor();
  await page.locator(".view-line").first().click();
  await insist(key("F8"), ".marker-widget", "did you mean `points`?");
  await page.keyboard.press("Escape");
  await insist(key("Control+."), ".action-widget", "Change to");
  await page.keyboard.press("Enter");
  await page.locator(".squiggly-error").waitFor({ state: "detached" });

  await page.keyboard.press("End");
  await page.keyboard.type("WRITE points[1].", { delay: 40 });
  await shown(".suggest-widget.visible", "x : INTEGER");
  await page.keyboard.type("y;", { delay: 40 });
  await insist(key("Control+Shift+I"), ".view-line", /^\s+WRITE\spoints\[1\]\.y;$/);
  await page.keyboard.press("Control+S");
  await page.locator(".tab.dirty").waitFor({ state: "detached" });
  assert.match(readFileSync(join(work, "typing.luc"), "utf8"), /READ i;\n {4}WRITE points\[0\].x;\n/);

  const pointAtCall = async () => {
    await page.mouse.move(0, 0);
    await word("Place").hover({ position: { x: 80, y: 8 } });
  };
  await insist(pointAtCall, ".monaco-hover", "Puts a point on the parabola.");
});

for (const isAlone of [false, true]) {
  test(`Run gives the program a terminal, ${isAlone ? "with no folder" : "in a folder"}`, async () => {
    await open("run.luc", PROGRAM, { isAlone });
    assert.equal(await page.getByRole("treeitem", { name: "run.luc" }).count(), isAlone ? 0 : 1);
    await page.getByRole("button", { name: /^Run Program/ }).first().click();
    await page.locator(".terminal.xterm.focus").waitFor();
    await shown(".terminal-tab, .single-terminal-tab", "run.luc");
    await page.keyboard.type("3\n", { delay: 300 });
    await shown(".xterm-rows", "1009");
  });
}

test("F5 needs no configuration, asks for input, and steps back from a fault", async () => {
  await open("squares.luc", PROGRAM);
  await shown(".view-line", /VAR.?points\[i\]/);
  await page.locator(".view-line").first().click();
  await page.keyboard.press("F5");
  await shown(".quick-input-widget", "waiting for a line of input");
  await page.keyboard.type("4\n");
  await shown(".exception-widget", "Array index 4 out of range");

  await page.getByRole("button", { name: "Step Back" }).click();
  await shown(".debug-call-stack", "19:1");
  await page.getByRole("button", { name: "Step Back" }).click();
  await shown(".debug-call-stack", "18:1");
  const closed = page.locator(".debug-variables .monaco-list-row[aria-expanded=false]").filter({ hasText: "points =" });
  const openArray = async () => (await closed.count()) > 0 && closed.click({ timeout: 5000 });
  await insist(openArray, ".debug-variables", /\[3\] =\s*\{x = 3, y = 9\}/);
  if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT });
});

test("if the tools are missing, it says how to get them", async () => {
  setTools(home);
  await open("missing.luc", PROGRAM);
  await shown(".notification-toast", /luca-lsp was not found.*cargo install/);
});
