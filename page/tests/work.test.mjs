// Tries how the playground keeps, names and shares a reader's programs.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { eventually, inProject, testIn, testInBoth, texts } from "./browsers.mjs";
import { ADDRESS, choose, holds, press, program, start, write } from "./playground.mjs";

const listed = (page, names) => eventually(async () => assert.deepEqual(await texts(page, "[label='Your programs'] option"), names));

/** It is chosen by its place, since two drafts that a test begins in the same second may have the same title. */
async function chooseOlderDraft(page) {
  const option = await page.locator("[label='Your programs'] option").nth(1).elementHandle();
  await page.locator("#programs").selectOption(option);
}

async function restore(page, storage) {
  await page.evaluate((entries) => {
    sessionStorage.clear();
    for (const [key, value] of entries) localStorage.setItem(key, value);
  }, Object.entries(storage));
  await page.reload();
}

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
  await chooseOlderDraft(page);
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
  await restore(page, storage);
  await prints(/PROGRAM Last/, /^the last draft: Grüße/);
  await chooseOlderDraft(page);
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

testInBoth("the new programs that version 0.1.0 kept take their names, and the link that it had open is kept", async (open) => {
  const page = await start(open);
  await restore(page, JSON.parse(readFileSync(inProject("tests/released/0.1.0/playground-unnamed.json"), "utf8")));
  await holds(page, ".cm-content", /PROGRAM Received/);
  await listed(page, ["Received.luc", "Squares.luc", "Sums.luc"]);
  await choose(page, "Sums.luc");
  await holds(page, ".cm-content", /PROGRAM Sums;\s+BEGIN\s+WRITE 1 \+ 2;\s+END\./);
});

testInBoth("a program is named after its PROGRAM, until it is renamed", async (open) => {
  const page = await start(open);
  await choose(page, "New Luca program");
  await holds(page, ".cm-content", /Hello/);
  await write(page, "PROGRAM Sums; BEGIN END.");
  await listed(page, ["Sums.luc"]);
  await press(page, "Rename");
  await page.keyboard.type("week <b>2.luc\n");
  await listed(page, ["week <b>2.luc"]);
  await page.reload();
  await holds(page, ".cm-content", /Sums/);
  await write(page, "PROGRAM Other; BEGIN END.");
  await listed(page, ["week <b>2.luc"]);
});

testInBoth("a link neither splits its sender's program nor vanishes for its receiver", async (open) => {
  const sender = await start(open);
  await write(sender, program("WRITE 1;"));
  await press(sender, "Link");
  await holds(sender, "#notice", /Others cannot open it/);
  const link = await sender.evaluate(() => location.href);
  await sender.reload();
  await holds(sender, ".cm-content", /WRITE 1;/);
  await write(sender, program("WRITE 2;"));
  await listed(sender, ["P.luc"]);

  const receiver = await open(link);
  await holds(receiver, ".cm-content", /WRITE 1;/);
  await choose(receiver, "primes.luc");
  await holds(receiver, ".cm-content", /Primes/);
  await choose(receiver, "P.luc");
  await holds(receiver, ".cm-content", /WRITE 1;/);
});

testInBoth("work that the browser cannot keep is not left without asking", async (open) => {
  const page = await start(open);
  await page.evaluate(() => {
    Storage.prototype.setItem = () => {
      throw new DOMException("full", "QuotaExceededError");
    };
  });
  await write(page, program("WRITE 1234;"));
  await holds(page, "#notice", /will not keep/);
  await choose(page, "primes.luc");
  await press(page, "Cancel");
  await holds(page, ".cm-content", /1234/);
  assert.deepEqual(await texts(page, "#programs :checked"), ["P.luc"]);
  await choose(page, "primes.luc");
  await press(page, "Discard it");
  await holds(page, ".cm-content", /Primes/);
});
