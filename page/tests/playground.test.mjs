// Tries target/playground.html, from disk, in real browsers. scripts/playground builds it.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { eventually, inProject, marked, row, testIn, testInBoth, texts, travelTo } from "./browsers.mjs";

const ADDRESS = pathToFileURL(inProject("target/playground.html")).href;

const holds = (page, selector, pattern) => eventually(async () => assert.match(await page.locator(selector).first().innerText(), pattern));
const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
const program = (body, declarations = "") => `PROGRAM P; VAR n : INTEGER; ${declarations}\nBEGIN\n${body}\nEND.`;

async function start(open, settings) {
  const page = await open(ADDRESS, settings);
  await holds(page, "#message", /has ended/);
  return page;
}

async function write(page, text) {
  await page.locator(".cm-content").press("Control+a");
  // A real key replaces the selection, which inserted text does not quite do in Firefox.
  await page.keyboard.type(text[0]);
  await page.keyboard.insertText(text.slice(1));
}

async function choose(page, label) {
  await page.locator("#programs").selectOption({ label });
}

/** Waits until the run is at rest and drawn. */
async function step(page, name, times = 1) {
  for (let count = 0; count < times; count++) {
    await press(page, name);
    await page.locator("#memory[aria-busy=false]").waitFor();
  }
}

testInBoth("every example and every new program runs, and shows no directive", async (open) => {
  const page = await start(open);
  assert.deepEqual(await texts(page, "section:visible h2 b"), ["Luca", "Output"]);
  const endings = {
    "primes.luc": /^12\n2\n3\n5\n7\n11/,
    "sort.luc": /-5 -4 9 9 15 26 31/,
    "ackermann.luc": /253 509/,
    "garbage.luc": /^5\n3\n1/,
    "search_tree.luc": /i5 m2 p2 s6/,
    "pascal.mlx": /4\n +6\n +4/,
    "hanoi.nqc": /3 moves/,
    "collatz.lvm": /^3\n10\n5/,
  };
  for (const [name, ending] of Object.entries(endings)) {
    await choose(page, name);
    await holds(page, "#output", ending);
    await holds(page, "#message", /has ended\.$/);
  }
  assert.doesNotMatch(JSON.parse(await page.locator("#examples").textContent()).map(({ text }) => text).join(), /@(in|out)\b/);
  for (const [language, output] of [["Luca", /^Hello/], ["MiniLAX", /42/], ["NQC", /^Hello/]]) {
    await choose(page, `New ${language} program`);
    await holds(page, "#source h2 b", new RegExp(language));
    await press(page, "Run");
    await holds(page, "#output", output);
  }
});

testInBoth("the editor finds and fixes errors, completes, explains and formats", async (open) => {
  const page = await start(open);
  await write(page, program('WRITE "😀é"; WRITE cuont;', "TYPE R = RECORD [wide : REAL];\n$ How many.\nVAR count : INTEGER; VAR r : R;"));
  await holds(page, ".cm-lintRange-error", /^cuont$/);
  await press(page, "Run");
  await holds(page, "#message", /--> collatz.luc:5/);
  await page.locator(".cm-lintRange-error").hover();
  await page.locator(".cm-diagnosticAction").click();
  await holds(page, ".cm-content", /WRITE count;/);

  await row(page, "#source", "WRITE count").click();
  await page.keyboard.press("End");
  await page.keyboard.type("WRITE r.", { delay: 30 });
  await holds(page, ".cm-tooltip-autocomplete", /wide : REAL/);
  await page.waitForTimeout(200);
  await page.keyboard.press("Tab");
  await page.keyboard.type(";");
  await press(page, "Format");
  await holds(page, ".cm-content", /\n {4}WRITE count;\n {4}WRITE r.wide;\n/);
  await row(page, "#source", "WRITE count").hover({ position: { x: 105, y: 10 } });
  await holds(page, ".meaning", /count : INTEGER[^]*How many/);
});

testInBoth("the LVM and the C follow the text, and are linked as on the page", async (open) => {
  const page = await start(open);
  await press(page, "LVM and C");
  await write(page, program("READ n;\nWHILE n > 0 DO\nn := n - 7;\nWRITE n;\nENDDO;"));
  await holds(page, ".c .rows", /v_n -= 7/);
  await row(page, "#source", "n := n - 7").click();
  await travelTo(page, page.locator(".levels label").first());
  await page.locator(".levels label").first().click();
  assert.deepEqual(await marked(page, "#source"), ["n := n - 7;"]);
  assert.match((await marked(page, "#lvm")).join(), /ipush 7/);
  assert.match((await marked(page, ".c")).join(), /isub/);

  await page.locator("#lvm a").first().click();
  assert.deepEqual(await marked(page, "#source"), ["n := n - 7;"]);
  await page.evaluate(() => history.back());
  await eventually(async () => assert.deepEqual(await marked(page, "#source"), ["WHILE n > 0 DO"]));
  await page.reload();
  await eventually(async () => assert.deepEqual(await marked(page, "#source"), ["WHILE n > 0 DO"]));
});

testIn(["Chromium"], "the downloads are what luca2c writes", async (open) => {
  const page = await start(open);
  await press(page, "LVM and C");
  for (const kind of ["LVM", "C"]) {
    const [download] = await Promise.all([page.waitForEvent("download"), press(page, `Download the ${kind}`)]);
    const words = ["collatz.luc", "--emit", kind.toLowerCase(), "-o", "-"];
    const wanted = execFileSync(inProject("target/debug/luca2c"), words, { cwd: inProject("examples"), encoding: "utf8" });
    assert.equal(download.suggestedFilename(), `collatz.${kind.toLowerCase()}`);
    assert.equal(readFileSync(await download.path(), "utf8"), wanted);
  }
});

testIn(["Chromium"], "a file that Notepad saved opens, runs and is saved again", async (open) => {
  const page = await start(open);
  const text = program('WRITE "Grüße";');
  const buffer = Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le");
  await page.locator("#file").setInputFiles({ name: "My Work.LUCA", mimeType: "text/plain", buffer });
  await holds(page, ".cm-content", /Grüße/);
  await press(page, "Run");
  await holds(page, "#output", /^Grüße/);
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, "Save")]);
  assert.equal(download.suggestedFilename(), "My Work.luc");
  assert.equal(readFileSync(await download.path(), "utf8"), text);
});

testInBoth("a file in a code page is refused at its string, and not at its comment", async (open) => {
  const page = await start(open);
  const buffer = Buffer.from(program('$ café\nWRITE "Grüße";'), "latin1");
  await page.locator("#file").setInputFiles({ name: "old.luc", mimeType: "text/plain", buffer });
  await holds(page, ".cm-content", /WRITE "Gr/);
  await press(page, "Run");
  await holds(page, "#message.error", /not UTF-8\s+--> old.luc:4:10/);
});

testInBoth("input is typed when it is wanted, and a fault says where", async (open) => {
  const page = await start(open);
  await write(page, program('WRITE "n? "; READ n; WRITE 84 / n; WRITELN;\nREAD n;'));
  await page.keyboard.press("Control+Enter");
  await page.locator("#input input:focus").waitFor();
  await page.keyboard.type("2\n");
  await holds(page, "#output", /^n\? 2\n42/);
  await press(page, "End of input");
  await holds(page, "#message.error", /^Line 4: /);
});

testInBoth("an endless loop, a flood and an endless recursion leave it in working order", async (open) => {
  const page = await start(open);
  await write(page, program('LOOP n := n + 1; WRITE "flood flood flood flood "; WRITE n; WRITELN; ENDLOOP;'));
  await press(page, "Run");
  await holds(page, "#output", /^Earlier output is left out/);
  await press(page, "Stop");
  await holds(page, "#message", /^Stopped/);
  await step(page, "Step");
  await holds(page, ".globals", /n\s+\d{4}/);

  await write(page, program("Again();", "PROCEDURE Again(); VAR a : Big; BEGIN Again(); WRITE a[0]; END;").replace("VAR n", "TYPE Big = ARRAY 100 OF INTEGER; VAR n"));
  await press(page, "Run");
  await holds(page, "#message.error", /Stack overflow/);
  await holds(page, "#frames", /and \d+ more calls/);
  await write(page, program(`WRITE ${"(".repeat(5000)}1${")".repeat(5000)};`));
  await press(page, "Run");
  await holds(page, "#message.error", /nest/);
});

testInBoth("it steps both ways, and shows a DISPATCH being taken", async (open) => {
  const page = await start(open);
  await press(page, "LVM and C");
  await page.locator(".levels label").first().click();
  await step(page, "Step");
  assert.deepEqual(await texts(page, "#source .current"), ["n := 6;"]);
  await step(page, "Forward an instruction", 2);
  assert.deepEqual(await texts(page, ".operands .value"), ["&n", "6"]);
  await step(page, "Forward an instruction", 4);
  assert.match((await texts(page, "#lvm .current"))[0], /ine -> 9/);
  assert.match((await texts(page, ".c .current")).join(), /DISPATCH\(9\)/);
  await step(page, "Forward an instruction");
  assert.match((await texts(page, ".c .handler.current"))[0], /^loop_at_8_body:/);

  await page.locator(".cm-lineNumbers .cm-gutterElement", { hasText: /^12$/ }).click();
  await step(page, "On to a breakpoint", 2);
  assert.deepEqual(await texts(page, "#source .current"), ["n := 3 * n + 1;"]);
  await holds(page, "#output", /^3\n10\n5\n?$/);
  await step(page, "Back to a breakpoint");
  await holds(page, "#output", /^3\n?$/);
  await page.keyboard.press("Shift+F10");
  await holds(page, "#source .current", /IF n % 2/);
});

testInBoth("references are arrows, and a collection shows what it freed", async (open) => {
  const page = await start(open);
  await choose(page, "garbage.luc");
  await holds(page, "#output", /^5\n3/);
  await step(page, "Step");
  await step(page, "On to a garbage collection");
  await holds(page, "#collection", /3 reachable, 2 freed/);
  assert.deepEqual((await texts(page, ".freed h3")).map((text) => text.split(" ")[0]).sort(), ["ref2", "ref4"]);
  assert.equal(await page.locator("#arrows path").count(), 3);
  await step(page, "Back an instruction");
  assert.equal(await page.locator(".garbage").count(), 2);
  assert.equal(await page.locator("#arrows path").count(), 5);
});

testInBoth("work outlives a reload, an example and a link, and a link is only text", async (open) => {
  const markup = "</script><img src=x onerror=alert(1)>é";
  const sender = await start(open);
  await write(sender, program(`WRITE "${markup}";`));
  await press(sender, "Link");
  await holds(sender, "#notice", /link/);
  const fragment = await sender.evaluate(() => location.hash);

  const page = await start(open);
  await write(page, program("WRITE 1234;"));
  await page.reload();
  await holds(page, ".cm-content", /1234/);
  await choose(page, "primes.luc");
  await holds(page, ".cm-content", /Primes/);
  await page.evaluate((hash) => (location.hash = hash), fragment);
  await holds(page, ".cm-content", /onerror/);
  await page.reload();
  await holds(page, ".cm-content", /onerror/);
  await press(page, "Run");
  await eventually(async () => assert.equal(await page.locator("#output").textContent(), markup));
  assert.equal(await page.locator("img[src]").count(), 0);

  await page.evaluate((hash) => (location.hash = hash), fragment.slice(0, -9));
  await holds(page, "#notice", /damaged/);
  await choose(page, (await texts(page, "[label='Your programs'] option"))[0]);
  await holds(page, ".cm-content", /1234/);
});

testInBoth("the drafts and the link that version 0.1.0 wrote still open", async (open) => {
  const { link, storage } = JSON.parse(readFileSync(inProject("tests/released/0.1.0/playground.json"), "utf8"));
  const page = await start(open);
  const prints = async (shown, output) => {
    await holds(page, ".cm-content", shown);
    await press(page, "Run");
    await holds(page, "#output", output);
  };
  await page.evaluate((entries) => {
    sessionStorage.clear();
    for (const [key, value] of entries) localStorage.setItem(key, value);
  }, Object.entries(storage));
  await page.reload();
  await prints(/PROGRAM Last/, /^the last draft: Grüße/);
  await choose(page, (await texts(page, "[label='Your programs'] option"))[1]);
  await prints(/INT MAIN/, /^an older draft/);
  await page.evaluate((hash) => (location.hash = hash), link);
  await prints(/PROGRAM Shared/, /^from a link: Привет/);
});

testIn(["Chromium"], "two tabs that change one draft keep both versions", async (open) => {
  const first = await start(open);
  await write(first, program("WRITE 1;"));
  const second = await first.context().newPage();
  await second.goto(ADDRESS);
  await holds(second, ".cm-content", /WRITE 1;/);
  await write(second, program("WRITE 2;"));
  await eventually(async () => assert.match(await first.evaluate(() => JSON.stringify(localStorage)), /WRITE 2;/));
  await write(first, program("WRITE 3;"));
  assert.match(await first.evaluate(() => Object.values(localStorage).sort().join()), /WRITE 2;.*WRITE 3;/);
});

testInBoth("it fits a phone, held either way", async (open) => {
  for (const viewport of [{ width: 360, height: 700 }, { width: 700, height: 320 }]) {
    const page = await start(open, { viewport });
    await press(page, "LVM and C");
    await step(page, "Step");
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), viewport.width);
    for (const section of await page.locator("section").all()) {
      const { width, height } = await section.boundingBox();
      assert.ok(width > 130 && height > 70, `${width} by ${height}`);
    }
  }
});
