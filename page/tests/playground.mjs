// What the playground's tests share. They try target/playground.html, from disk. scripts/playground builds it.
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { eventually, inProject } from "./browsers.mjs";

export const ADDRESS = pathToFileURL(inProject("target/playground.html")).href;

export const holds = (page, selector, pattern) => eventually(async () => assert.match(await page.locator(selector).first().innerText(), pattern));
export const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
export const program = (body, declarations = "") => `PROGRAM P; VAR n : INTEGER; ${declarations}\nBEGIN\n${body}\nEND.`;
export const choose = (page, label) => page.locator("#programs").selectOption({ label });
export const clickLineNumber = (page, line) => page.locator(".cm-lineNumbers .cm-gutterElement:visible", { hasText: new RegExp(`^${line}$`) }).click();

/** Waits for the picture, and puts each box that is still gliding in its place. */
export async function drawn(page) {
  await page.locator("#memory[aria-busy=false]").waitFor();
  await page.evaluate(() => document.querySelector("#drawing").getAnimations({ subtree: true }).forEach((it) => it.finish()));
}

export async function start(open, settings) {
  const page = await open(ADDRESS, settings);
  await holds(page, "#message", /has ended/);
  return page;
}

export async function write(page, text) {
  await page.locator(".cm-content").press("Control+a");
  // A real key replaces the selection, which inserted text does not quite do in Firefox.
  await page.keyboard.type(text[0]);
  await page.keyboard.insertText(text.slice(1));
}

/** Waits until the run is at rest and drawn. */
export async function step(page, name, times = 1) {
  for (let count = 0; count < times; count++) {
    await press(page, name);
    await drawn(page);
  }
}

export async function typeInput(page, text) {
  await page.locator("#input input:focus").waitFor();
  await page.keyboard.type(text);
}
