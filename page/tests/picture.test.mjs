// Tries the playground's picture of memory.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { inProject, testIn, testInBoth, texts } from "./browsers.mjs";
import { choose, clickLineNumber, drawn, holds, press, program, start, step, typeInput, write } from "./playground.mjs";

const LAPTOP = { viewport: { width: 1024, height: 768 } };
const PHONE = { viewport: { width: 360, height: 700 } };
const sample = (name) => readFileSync(inProject(`page/tests/programs/${name}.luc`), "utf8");

async function stepInto(open, text, settings = LAPTOP) {
  const page = await start(open, settings);
  await write(page, text);
  await step(page, "Step");
  return page;
}

async function runToTheEnd(page, input) {
  await press(page, "Continue");
  if (input) await typeInput(page, input);
  await holds(page, "#message", /has ended/);
  await drawn(page);
}

/** The rectangles on the screen of all that a selector finds. */
const rectangles = (page, selector) => page.locator(selector).evaluateAll((all) => all.map((it) => it.getBoundingClientRect().toJSON()));

async function assertInView(page, selector) {
  const [pane] = await rectangles(page, "#memory .scroller");
  const parts = await rectangles(page, selector);
  assert.ok(parts.length > 0);
  for (const { left, right, top, bottom } of parts) {
    assert.ok(left >= pane.left && right <= pane.right && top >= pane.top && bottom <= pane.bottom, `${selector} is out of view`);
  }
}

/** Follows each arrow a few pixels at a time. It has to start in its cell, end at its box, and be in no box between. */
async function assertArrowsAreClear(page) {
  const faults = await page.evaluate(() => {
    const known = new Map();
    const isInside = ({ x, y }, element, margin) => {
      if (!known.has(element)) known.set(element, element.getBoundingClientRect());
      const { left, right, top, bottom } = known.get(element);
      return x > left - margin && x < right + margin && y > top - margin && y < bottom + margin;
    };
    const boxes = [...document.querySelectorAll("#boxes .box")];
    const cells = [...document.querySelectorAll("#boxes :is([data-object], [data-target])")];
    const paths = [...document.querySelectorAll("#arrows .arrow")];
    const found = paths.length === cells.length ? [] : [`${paths.length} arrows for ${cells.length} references`];
    for (const path of paths) {
      const pointAt = (length) => DOMPoint.fromPoint(path.getPointAtLength(length)).matrixTransform(path.getScreenCTM());
      const cell = cells.find((it) => isInside(pointAt(0), it, 0));
      const targetCell = document.querySelector(`#boxes [data-address="${cell?.dataset.target}"]`);
      const target = targetCell?.closest(".stack, .object") ?? document.querySelector(`#boxes [data-number="${cell?.dataset.object}"]`);
      if (!target || !isInside(pointAt(path.getTotalLength()), target, 2)) found.push(`the arrow of "${cell?.innerText}" is astray`);
      for (let length = 12; length < path.getTotalLength(); length += 8) {
        const box = boxes.find((it) => isInside(pointAt(length), it, -1));
        if (box) found.push(`the arrow of "${cell?.innerText}" crosses "${box.innerText}"`);
      }
    }
    return found;
  });
  assert.deepEqual(faults, []);
}

testInBoth("no arrow crosses a box, at any line", async (open) => {
  const page = await stepInto(open, program(""));
  for (const [name, lines] of [["circle", 23], ["tangle", 23], ["tree", 16]]) {
    await write(page, sample(name));
    await step(page, "Restart");
    for (let line = 0; line < lines; line++) {
      await page.keyboard.press("F10");
      await drawn(page);
      await assertArrowsAreClear(page);
    }
    assert.ok((await page.locator("#arrows .arrow").count()) > 4);
  }
});

testInBoth("a list of ten is a row that fits a small laptop, and grows at its end", async (open) => {
  const page = await stepInto(open, sample("list"));
  await runToTheEnd(page, "10\n");
  await assertInView(page, "#boxes .box");
  await assertArrowsAreClear(page);
  const nodes = await rectangles(page, "#boxes .object");
  assert.equal(nodes.length, 10);
  assert.ok(nodes.every(({ top, left }, index) => top === nodes[0].top && left >= (nodes[index - 1]?.right ?? 0)));
  assert.ok(nodes[0].height > 44, "the text is too small");

  await step(page, "Back a line", 6);
  const fewer = await rectangles(page, "#boxes .object");
  assert.equal(fewer.length, 9);
  assert.deepEqual(fewer.slice(0, 8), nodes.slice(0, 8));
});

testInBoth("a tree of fifteen has a column for each level, and fits a small laptop", async (open) => {
  const page = await stepInto(open, sample("tree"));
  await runToTheEnd(page);
  await assertInView(page, "#boxes .box");
  const keys = (await texts(page, "#boxes .fields .value")).map(Number);
  const nodes = (await rectangles(page, "#boxes .object")).map((rectangle, index) => ({ ...rectangle, key: keys[index] }));
  const keyAt = (key) => nodes.find((node) => node.key === key);
  assert.deepEqual(nodes.toSorted((first, second) => first.top - second.top).map(({ key }) => key), keys.toSorted((first, second) => first - second));
  for (const [parent, child] of [[8, 4], [8, 12], [4, 6], [12, 10], [6, 5], [14, 15]]) assert.ok(keyAt(parent).right < keyAt(child).left);
  assert.ok(nodes[0].height > 30, "the text is too small");
});

testIn(["Chromium"], "on a phone it follows what changes, stays put on a step back, and zooms", async (open) => {
  const page = await stepInto(open, sample("list"), PHONE);
  await runToTheEnd(page, "12\n");
  await step(page, "Back a line", 2);
  await step(page, "Forward a line");
  await assertInView(page, "#boxes .changed");
  const scroll = () => page.locator("#memory .scroller").evaluate((it) => it.scrollLeft);
  const before = await scroll();
  assert.ok(before > 300);
  await step(page, "Back a line", 5);
  assert.equal(await scroll(), before);

  await press(page, "Fit");
  await assertInView(page, "#boxes .box");
  const [small] = await rectangles(page, ".globals");
  await press(page, "Zoom in");
  assert.ok((await rectangles(page, ".globals"))[0].width > small.width * 1.2);
});

testIn(["Chromium"], "a divider moves by the pointer and by the keys", async (open) => {
  const page = await stepInto(open, sample("list"));
  const top = async () => (await rectangles(page, "#memory"))[0].top;
  const before = await top();
  await page.mouse.move(300, before + 1);
  await page.mouse.down();
  await page.mouse.move(300, before - 100, { steps: 4 });
  await page.mouse.up();
  assert.ok(Math.abs((await top()) - (before - 100)) < 3);
  await page.locator("#running > .divider").press("ArrowDown");
  assert.ok(Math.abs((await top()) - (before - 76)) < 3);
});

testInBoth("what was last touched is shown, and all the rest can be opened", async (open) => {
  const declarations = `TYPE Row = ARRAY 5000 OF INTEGER; VAR row : Row;
PROCEDURE Down(depth : INTEGER; VAR cell : INTEGER);
BEGIN IF depth < 30 THEN Down(depth + 1, cell); ENDIF;
cell := 7;
END;`;
  const page = await stepInto(open, program("row[17] := 18; row[4321] := 5; row[777] := 6;\nDown(1, row[2500]);", declarations));
  const element = (index) => texts(page, `.globals .cells .cell:has(.label:text-is("${index}")) .value`);
  await step(page, "Forward a line");
  assert.deepEqual([await element(17), await element(4321), await element(3456)], [["18"], ["5"], []]);
  for (const gap of ["[778..4320]", "[3000..3999]", "[3400..3499]"]) await step(page, gap);
  assert.deepEqual(await element(3456), ["0"]);
  await step(page, "Show less");

  await clickLineNumber(page, 4);
  await step(page, "Continue");
  await holds(page, ".running .alias", /^cell is row\[2500\]/);
  assert.deepEqual(await texts(page, ".pointed-at .label"), ["2500"]);
  await assertArrowsAreClear(page);
  await step(page, "23 more calls");
  assert.equal(await page.locator("#boxes .frame").count(), 31);
  await clickLineNumber(page, 4);

  await write(page, sample("list"));
  await step(page, "Restart");
  await runToTheEnd(page, "80\n");
  const numbers = () => page.locator("#boxes .object").evaluateAll((all) => all.map((it) => Number(it.dataset.number)));
  assert.ok((await numbers()).includes(80) && !(await numbers()).includes(32));
  await step(page, "ref32");
  assert.ok((await numbers()).includes(41));
  await step(page, "38 more objects");
  assert.equal((await numbers()).length, 80);
});

testInBoth("a collection is shown only when it has just run, and marks no newer object", async (open) => {
  const page = await start(open);
  await choose(page, "garbage.luc");
  await holds(page, "#output", /^5\n3/);
  await step(page, "Step");
  await step(page, "On to a garbage collection");
  await holds(page, "#collection", /3 reachable, 2 freed/);
  assert.deepEqual((await texts(page, "#boxes .freed h3")).sort(), ["ref2 List", "ref4 List"]);
  await assertArrowsAreClear(page);
  await step(page, "Back an instruction");
  assert.equal(await page.locator("#boxes .garbage").count(), 2);
  await step(page, "Forward a line", 2);
  assert.deepEqual(await texts(page, "#collection, #boxes .verdict"), [""]);

  await write(page, sample("list"));
  await step(page, "Restart");
  await press(page, "On to a garbage collection");
  await typeInput(page, "20\n");
  await holds(page, "#collection", /8 reachable, 0 freed/);
  assert.deepEqual([await page.locator("#boxes .reachable").count(), await page.locator("#boxes .object").count()], [8, 9]);
});

testInBoth("while input is awaited, the line and the values are those of that moment", async (open) => {
  const page = await stepInto(open, program("n := 41;\nn := n + 1;\nREAD n;"));
  await press(page, "Continue");
  await holds(page, "#source .current", /READ n/);
  await holds(page, ".globals", /n\s+42/);
  await typeInput(page, "7\n");
  await holds(page, ".globals", /n\s+7/);
});

testInBoth("a record that is passed by value is shown as a value, and only a VAR formal as another name", async (open) => {
  const declarations = `TYPE Pair = RECORD [x : INTEGER; y : INTEGER]; VAR pair : Pair;
PROCEDURE Show(copy : Pair; VAR same : Pair); BEGIN
WRITE same.y; END;`;
  const page = await stepInto(open, program("pair.x := 3; pair.y := 4;\nShow(pair, pair);", declarations));
  await step(page, "Forward a line", 2);
  assert.deepEqual(await texts(page, ".running .strip .value"), ["3", "4"]);
  assert.deepEqual(await texts(page, ".running .alias .label"), ["same is pair"]);
});

testInBoth("an NQC pointer leads to its variable, which is no object", async (open) => {
  const page = await start(open);
  await step(page, "Step");
  await choose(page, "hanoi.nqc");
  await holds(page, ".running h3", /MAIN/);
  await step(page, "Forward a line", 3);
  assert.deepEqual(await texts(page, ".pointed-at .label"), ["moves"]);
  assert.equal(await page.locator("#boxes .object").count(), 0);
  await assertArrowsAreClear(page);
});
