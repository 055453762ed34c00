// Tries the page in real browsers. It needs a debug build of luca2c.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";
import { eventually, inProject, marked, row, testIn, testInBoth, texts, travelTo } from "./browsers.mjs";

const folder = mkdtempSync(join(tmpdir(), "luca2c-page-"));
const example = (name) => readFileSync(inProject(`examples/${name}`), "utf8");
const SORT = example("sort.luc");
const PRIMES = example("primes.luc");

after(() => rmSync(folder, { recursive: true }));

function luca2c(...words) {
  return execFileSync(inProject("target/debug/luca2c"), words, { cwd: folder, encoding: "utf8" });
}

/** Writes a program's page, and gives its address. */
function pageOf(name, text, ...options) {
  writeFileSync(join(folder, name), text);
  luca2c(name, "-o", "page.html", ...options);
  return pathToFileURL(join(folder, "page.html")).href;
}

/** Whether the text of the first marked row can be seen, from its first letter. */
function isInView(page, pane) {
  return page.locator(`${pane} [aria-selected=true]`).first().evaluate((element) => {
    const inner = (element.querySelector("span:not(.fates)") ?? element).getBoundingClientRect();
    const outer = element.closest(".rows").getBoundingClientRect();
    return inner.top >= outer.top - 1 && inner.bottom <= outer.bottom + 1 && inner.right > outer.left && inner.left < outer.right;
  });
}

const hover = (page, pane, text) => row(page, pane, text).hover({ position: { x: 100, y: 8 } });

testInBoth("pointing in any pane marks and shows the others", async (open) => {
  const page = await open(pageOf("sort.luc", SORT));
  await hover(page, "#source", "READ count");
  assert.deepEqual(await marked(page, "#lvm"), ["1  apush count", "2  iread"]);
  assert.match((await marked(page, ".c")).at(-1), /^v_count = luca_read_int/);
  assert.ok((await isInView(page, "#lvm")) && (await isInView(page, ".c")));

  await hover(page, ".c", "v_middle = iadd");
  assert.deepEqual(await marked(page, "#source"), ["middle := (first + past) / 2;"]);
  await hover(page, "#lvm", "writeln");
  assert.deepEqual(await marked(page, "#source"), ["WRITELN;"]);
  assert.equal((await marked(page, ".c")).at(-1), "luca_write_line();");
});

testInBoth("the keyboard points, follows a jump and switches the level", async (open) => {
  const page = await open(pageOf("sort.luc", SORT));
  await page.locator(":checked").press("ArrowLeft");
  assert.equal(await page.locator(".c h2").textContent(), "C -O0");
  for (const key of ["Tab", "Tab", ...Array(14).fill("ArrowDown")]) await page.keyboard.press(key);
  assert.deepEqual(await marked(page, "#source"), ["IF past - first > 1 THEN"]);
  for (const key of ["Tab", ...Array(6).fill("ArrowDown")]) await page.keyboard.press(key);
  assert.deepEqual(await marked(page, "#lvm"), ["7  igt -> 9"]);
  await page.keyboard.press("Enter");
  assert.deepEqual(await marked(page, "#lvm"), ["9  apush middle"]);
});

testInBoth("a jump holds its target, Back returns to it, and its address opens at the target", async (open) => {
  const page = await open(pageOf("sort.luc", SORT));
  await page.getByText("-O0").first().click();
  const jump = page.locator(".c a", { hasText: "DISPATCH(9)" }).first();
  await jump.click();
  assert.equal(await page.locator(".c .handler.cursor").textContent(), "then_at_16:");
  await page.mouse.move(1000, 200, { steps: 10 });
  assert.deepEqual(await marked(page, "#lvm"), ["9  apush middle"]);

  const target = page.url();
  await page.evaluate(() => history.back());
  await eventually(async () => assert.match(await page.locator(".c .cursor").textContent(), /DISPATCH\(9\)/));
  assert.ok(await isInView(page, ".c"));

  const other = await open(target);
  assert.equal((await marked(other, ".c"))[0], "then_at_16:");
  assert.ok(await isInView(other, ".c"));
});

testInBoth("a click holds the mark, on the way to the switch and to the reasons", async (open) => {
  const page = await open(pageOf("primes.luc", PRIMES));
  await page.locator("summary").click();
  await row(page, "#source", "crossed[multiple] := TRUE").click({ position: { x: 100, y: 8 } });
  await travelTo(page, page.getByText("-O0").first());
  await page.getByText("-O0").first().click();
  await travelTo(page, page.locator("#pointed"));
  assert.deepEqual(await marked(page, "#source"), ["crossed[multiple] := TRUE;"]);
  assert.match(await page.locator("#pointed").textContent(), /nothing is optimised/);
  assert.ok(await page.locator("details li").first().isVisible());

  await page.keyboard.press("Escape");
  await hover(page, "#source", "READ limit");
  assert.deepEqual(await marked(page, "#source"), ["READ limit;"]);
});

testInBoth("a loop's step marks its for, and a declaration marks its C", async (open) => {
  const text = `PROGRAM P;
CONST Most : INTEGER = 77;
TYPE Row = ARRAY Most OF INTEGER;
VAR table : Row;
PROCEDURE Fill();
VAR i : INTEGER;
BEGIN
  i := 1;
  WHILE i < Most DO
    READ table[i];
    i := i + 1;
  ENDDO;
END;
BEGIN
  Fill();
  WHILE table[3] > 0 DO
    READ table[3];
  ENDDO;
END.`;
  const page = await open(pageOf("p.luc", text));
  const codeOf = async (line) => {
    await hover(page, "#source", line);
    return (await marked(page, ".c")).filter((it) => !it.startsWith("/*")).join("\n");
  };
  assert.match(await codeOf("i := i + 1"), /^for \(.*\{$/);
  assert.doesNotMatch(await codeOf("READ table[3]"), /\}|DISPATCH/);
  assert.match(await codeOf("CONST Most"), /^#define c_Most 77$/);
  assert.match(await codeOf("TYPE Row"), /^typedef .*t_Row\[77\];$/);
  assert.match(await codeOf("VAR table"), /^static .* v_table;$/);
  assert.match(await codeOf("VAR i"), /^luca_int v_i/);
  await hover(page, ".c", "#define c_Most");
  assert.deepEqual(await marked(page, "#source"), ["CONST Most : INTEGER = 77;"]);
});

testInBoth("each check has a fate and a reason", async (open) => {
  const page = await open(pageOf("sort.luc", SORT));
  const reasons = async (text) => {
    await hover(page, "#source", text);
    return page.locator("#pointed").textContent();
  };
  assert.match(await reasons("middle := (first"), /removed the divisor 2 is not 0\. No check is needed, because 2 is a constant/);
  assert.match(await reasons("a[i] := scratch[i]"), /moved i is in 0\.\.99999, as an index of a\. The loop needs no check, because one test/);
  assert.match(await reasons("READ numbers[i]"), /kept .* as an index of numbers\. The check stays, because after .* on line 41, i may be anywhere in 0\.\.100000/);
  await page.locator("summary").click();
  await eventually(async () => assert.equal(await page.locator("details li").count(), 11));
});

testInBoth("all the reasons of a line are in view", async (open) => {
  const page = await open(pageOf("sort.luc", SORT.replace("READ count;", "READ count; WRITE numbers[count] / numbers[count + 1] / numbers[count + 2];")));
  await hover(page, "#source", "READ count");
  assert.equal(await page.locator("#pointed li").count(), 5);
  assert.equal(await page.locator("#pointed").evaluate((it) => it.scrollHeight - it.clientHeight), 0);
});

testInBoth("a FOR shows its loop, and not the declaration of its limit", async (open) => {
  const page = await open(pageOf("sort.luc", SORT, "-O0"));
  await row(page, "#source", "FOR i := first").click();
  assert.match(await page.locator(".c .cursor").textContent(), /line 21: FOR/);
});

testInBoth("switching the level keeps the place, though no line is held", async (open) => {
  const page = await open(pageOf("sort.luc", SORT, "-O0"), { viewport: { width: 1280, height: 400 } });
  const isShown = () => row(page, ".c", "/* line 31:").evaluate((element) => {
    const [inner, outer] = [element, element.closest(".rows")].map((it) => it.getBoundingClientRect());
    return inner.top >= outer.top - 1 && inner.bottom <= outer.bottom;
  });
  await row(page, ".c", "/* line 31:").evaluate((element) => element.scrollIntoView());
  for (const level of ["-O2", "-O0"]) {
    await page.getByText(level).first().click();
    assert.ok(await isShown(), level);
  }
});

testInBoth("Enter follows the jump that is marked, and not one that was clicked before", async (open) => {
  const page = await open(pageOf("sort.luc", SORT));
  await page.locator("#lvm a").first().click();
  for (const key of ["ArrowUp", "Enter"]) await page.keyboard.press(key);
  assert.deepEqual(await marked(page, "#lvm"), ["172  end"]);
});

testInBoth("nothing is out of reach sideways", async (open) => {
  const far = `${"\t".repeat(30)}WRITE 1; $ the end`;
  const page = await open(pageOf("tabs.luc", SORT.replace("READ count;", `READ count;\n${far}\n`)));
  const overhang = await row(page, "#source", "the end").evaluate((element) => {
    const pane = element.closest(".rows");
    pane.scrollLeft = pane.scrollWidth;
    return element.querySelector(".comment").getBoundingClientRect().right - pane.getBoundingClientRect().right;
  });
  assert.ok(overhang <= 0);
  await hover(page, "#lvm", "writeln");
  assert.ok(await isInView(page, "#source"));
  await hover(page, ".c", "luca_write_int(1)");
  assert.ok(await isInView(page, "#source"));

  const cutOff = await page.locator('#lvm .fates:not([data-fates=""])').evaluateAll((labels) =>
    labels.map((label) => label.getBoundingClientRect().right > label.closest(".rows").getBoundingClientRect().right),
  );
  assert.ok(cutOff.length > 5 && !cutOff.includes(true));
});

testInBoth("markup in a program stays text", async (open) => {
  const markup = "</pre></script><img src=x onerror=alert(1)><!-- &amp; {{ name }} ]]>";
  const text = `\n$ ${markup}\nPROGRAM P; BEGIN\n  WRITE "${markup}"; (* <b>\n</b> *) WRITE '<';\nEND.`;
  const name = "<b onclick=x>&lt;.luc";
  const page = await open(pageOf(name, text));
  assert.equal((await page.locator("#source .row").allTextContents()).join("\n"), text);
  assert.equal(await page.locator("h1").textContent(), name);
  assert.equal(await page.locator("img, b").count(), 0);
  for (const pane of ["#source", "#lvm", ".c"]) {
    assert.equal(await page.locator(`${pane} .string`, { hasText: "onerror" }).count(), 1);
  }
});

testInBoth("LVM has two panes", async (open) => {
  writeFileSync(join(folder, "sort.luc"), SORT);
  const page = await open(pageOf("sort.lvm", luca2c("sort.luc", "--emit", "lvm")));
  assert.deepEqual(await texts(page, "section h2"), ["LVM", "C -O2"]);
  await hover(page, "#lvm", "writeln");
  assert.equal((await marked(page, ".c")).at(-1), "luca_write_line();");
});

testInBoth("it fits a phone, held either way", async (open) => {
  for (const viewport of [{ width: 360, height: 700 }, { width: 700, height: 320 }]) {
    const page = await open(pageOf("sort.luc", SORT), { viewport });
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), viewport.width);
    for (const pane of await page.locator(".rows").all()) {
      const { width, height } = await pane.boundingBox();
      assert.ok(width > 150 && height > 90, `${width} by ${height}`);
    }
  }
});

testIn(["Chromium"], "it is dark if the system is", async (open) => {
  const page = await open(pageOf("sort.luc", SORT), { colorScheme: "dark" });
  const paper = () => page.locator("#lvm").evaluate((pane) => getComputedStyle(pane).backgroundColor);
  assert.equal(await paper(), "rgb(20, 23, 28)");
  await page.locator("#theme").click();
  assert.equal(await paper(), "rgb(255, 255, 255)");
});

testInBoth("a long program makes only the rows that are near", async (open) => {
  const procedure = (number) => `PROCEDURE P${number}(); BEGIN\n  n := n + ${number};\n  WRITE n;\nEND;\n`;
  const numbers = [...Array(1000).keys()];
  const calls = numbers.map((number) => `P${number}();\n`).join("");
  const text = `PROGRAM P; VAR n : INTEGER;\n${numbers.map(procedure).join("")}BEGIN\n${calls}WRITE 777; END.`;
  const page = await open(pageOf("long.luc", text));
  await page.locator("#source .rows").press("End");
  assert.ok((await marked(page, ".c")).includes("luca_write_int(777);"));
  assert.ok(await isInView(page, ".c"));
  assert.ok((await page.locator(".row").count()) < 8000);
});
