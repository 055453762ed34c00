// Tries the playground's editor, its translation and its runs.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { eventually, inProject, marked, row, testIn, testInBoth, texts, travelTo } from "./browsers.mjs";
import { choose, clickLineNumber, holds, press, program, start, step, typeInput, write } from "./playground.mjs";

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
  for (const [language, output] of [["Luca", /^Hello/], ["MiniLAX", /42/], ["NQC", /^Hello/], ["LVM", /^Hello/]]) {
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
  await holds(page, "#message", /--> P.luc:5/);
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
  const [download] = await Promise.all([page.waitForEvent("download"), page.keyboard.press("Control+s")]);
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
  await typeInput(page, "2\n");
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
  await holds(page, "#boxes .stack", /\d+ more calls/);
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

  await clickLineNumber(page, 12);
  await step(page, "On to a breakpoint", 2);
  assert.deepEqual(await texts(page, "#source .current"), ["n := 3 * n + 1;"]);
  await holds(page, "#output", /^3\n10\n5\n?$/);
  await step(page, "Back to a breakpoint");
  await holds(page, "#output", /^3\n?$/);
  await page.keyboard.press("Shift+F10");
  await holds(page, "#source .current", /IF n % 2/);
});

testInBoth("the end of the input takes what has been typed, and none of it is left for the next run", async (open) => {
  const page = await start(open);
  await write(page, program("WHILE NOT EOF DO READ n; WRITE -n; WRITELN; ENDDO;"));
  await page.keyboard.press("Control+NumpadEnter");
  await typeInput(page, "5\n");
  await holds(page, "#output", /-5/);
  await typeInput(page, "100");
  await press(page, "End of input");
  await holds(page, "#output", /^5\n-5\n100\n-100\n?$/);

  await press(page, "Run");
  await typeInput(page, "33");
  await press(page, "Stop");
  await press(page, "Run");
  await typeInput(page, "6");
  await page.keyboard.press("Control+d");
  await holds(page, "#output", /^6\n-6\n?$/);
  await holds(page, "#message", /has ended/);
});

testInBoth("a breakpoint is drawn where it stops, is named rightly, and is continued from", async (open) => {
  const page = await start(open);
  await write(page, "PROGRAM P;\nPROCEDURE Show();\nVAR i : INTEGER;\nBEGIN\nFOR i := 1 TO 2 DO\nWRITE i;\nENDFOR;\nWRITELN;\nEND;\nBEGIN\nShow();\nEND.\n");
  for (const line of [3, 7, 11, 13]) await clickLineNumber(page, line);
  await eventually(async () => assert.deepEqual(await texts(page, ".breakpoint"), ["5", "8", "11"]));
  await press(page, "Run");
  await holds(page, "#message", /breakpoint on line 11/);
  await press(page, "Continue");
  await holds(page, "#message", /breakpoint on line 5/);
  await clickLineNumber(page, 5);
  await press(page, "Continue");
  await holds(page, "#message", /breakpoint on line 8/);
  await holds(page, "#output", /^12$/);
});

testInBoth("a text in another language is offered that language, and a file is opened in its own", async (open) => {
  const page = await start(open);
  await write(page, 'INT MAIN()\nBEGIN WRITES("pasted"); END');
  await press(page, "Switch to NQC");
  await holds(page, "#source h2 b", /NQC/);
  await press(page, "Run");
  await holds(page, "#output", /^pasted/);
  assert.ok(await page.locator("#offer").isHidden());

  await page.locator("#file").setInputFiles({ name: "hw1.txt", mimeType: "text/plain", buffer: Buffer.from(program("WRITE 77;")) });
  await holds(page, "#notice", /hw1.txt holds Luca.*hw1.luc/);
  await press(page, "Run");
  await holds(page, "#output", /^77/);
});

testInBoth("a Pascal statement is mended, though it has a misspelt name too", async (open) => {
  const page = await start(open);
  await write(page, program("writeln('it is ', cuont);", "VAR count : INTEGER;"));
  await eventually(async () => assert.deepEqual(await texts(page, ".cm-lintRange-error"), ["writeln", "cuont"]));
  await page.locator(".cm-lintRange-error").first().hover();
  await page.locator(".cm-diagnosticAction").click();
  await holds(page, ".cm-content", /WRITE "it is "; WRITE cuont; WRITELN;/);
});

testInBoth("neither an error nor a prompt is cut off at the right", async (open) => {
  const page = await start(open, { viewport: { width: 1024, height: 768 } });
  const overhang = () => page.locator("#terminal").evaluate((it) => it.scrollWidth - it.clientWidth);
  await write(page, program("writeln(n, n);"));
  await press(page, "Run");
  await holds(page, "#message", /a `WRITE` of its own/);
  assert.equal(await overhang(), 0);
  await write(page, program(`WRITE "${"Please type a number. ".repeat(6)}"; READ n;`));
  await press(page, "Run");
  await holds(page, "#output", /Please/);
  assert.equal(await overhang(), 0);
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
