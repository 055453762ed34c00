// `lucax --dap`, driven by Microsoft's own client for testing debug adapters.
import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { execFileSync, spawn } from "node:child_process";
import { DebugClient } from "@vscode/debugadapter-testsupport";

const LUCAX = new URL("../../target/debug/lucax", import.meta.url).pathname;
const LC = new URL("../../target/debug/lc", import.meta.url).pathname;
const threadId = 1;
const PROGRAM = `PROGRAM P;
TYPE Point = RECORD [x : INTEGER; y : INTEGER]; TYPE Points = ARRAY 500 OF Point; TYPE Link = REF Point;
VAR a : Points; VAR i : INTEGER; VAR link : Link;
PROCEDURE Set(VAR p : Point; n : INTEGER);
BEGIN
  p.y := n * n;
END;
BEGIN
  link := NEW Link; link := NEW Link;
  FOR i := 0 TO 499 DO
    Set(a[i], i);
  ENDFOR;
  WRITE "é"; READ i;
  WRITE a[i].y;
  WHILE i = 0 DO ENDDO;
END.`;

/** Starts the adapter, launches a program, and has `configure` set its breakpoints. */
async function launch(context, { text = PROGRAM, input, configure, isConfiguredFirst, ...options } = {}) {
  const folder = mkdtempSync(join(tmpdir(), "adapter-"));
  const program = join(folder, "p.luc");
  writeFileSync(program, text);
  if (input !== undefined) writeFileSync((options.input = join(folder, "input")), input);

  const adapter = spawn(LUCAX, ["--dap"]);
  const client = new DebugClient("", "", "luca");
  client.connect(adapter.stdout, adapter.stdin);
  client.defaultTimeout = 60_000;
  const session = { client, adapter, source: { path: program }, output: "" };
  client.on("output", ({ body }) => body.category === "stdout" && (session.output += body.output));
  context.after(() => {
    adapter.kill();
    rmSync(folder, { recursive: true });
  });

  await client.initializeRequest();
  if (isConfiguredFirst) await configure(session);
  await client.launchRequest({ program, ...options });
  if (!isConfiguredFirst) await configure?.(session);
  return session;
}

/** Sends a request, and gives the reason for the stop that follows, and the top frame. */
async function stopAfter(client, request, options = {}) {
  const [{ body }] = await Promise.all([client.waitForEvent("stopped"), client.send(request, { threadId, ...options })]);
  const [top] = (await client.stackTraceRequest({ threadId })).body.stackFrames;
  return `${body.reason} in ${top.name} at ${top.line}`;
}

async function open(client, { variablesReference }, page = {}) {
  return (await client.variablesRequest({ variablesReference, ...page })).body.variables;
}

async function scope(client, name, frameId = 1) {
  const { scopes } = (await client.scopesRequest({ frameId })).body;
  return open(client, scopes.find((it) => it.name === name));
}

const shown = (variables) => variables.map(({ name, value }) => `${name} = ${value}`);
const evaluate = async (client, expression, frameId = 1) =>
  (await client.evaluateRequest({ expression, frameId })).body.result;

for (const isConfiguredFirst of [false, true]) {
  test(`a breakpoint with a condition is hit, set ${isConfiguredFirst ? "before" : "after"} the launch`, async (context) => {
    const configure = ({ client, source }) =>
      client.setBreakpointsRequest({ source, breakpoints: [{ line: 5, condition: "n = 7" }] });
    const { client } = await launch(context, { configure, isConfiguredFirst });
    assert.equal(await stopAfter(client, "configurationDone"), "breakpoint in Set at 6");
    assert.deepEqual(shown(await scope(client, "Locals")), ["p = {x = 0, y = 0}", "n = 7"]);
    assert.equal(await evaluate(client, "a[i - 1].y", 2), "36");
    await assert.rejects(evaluate(client, "n", 2), /there is no `n` here/);
  });
}

test("breakpoints that cannot be placed say why", async (context) => {
  const { client, source } = await launch(context);
  const breakpoints = [{ line: 99 }, { line: 6, condition: "nope = 1" }, { line: 1 }];
  const placed = (await client.setBreakpointsRequest({ source, breakpoints })).body.breakpoints;
  assert.deepEqual(placed.map((it) => it.message ?? it.line), [
    "p.luc has no code at line 99 or after it",
    "there is no `nope` here",
    6,
  ]);
  await assert.rejects(client.send("gotoTargets", {}), /not supported/);
});

test("steps go forward and back, by line and by instruction", async (context) => {
  const { client } = await launch(context, { stopOnEntry: true });
  assert.equal(await stopAfter(client, "configurationDone"), "entry in $MAIN at 9");
  await stopAfter(client, "next");
  assert.equal(await stopAfter(client, "next"), "step in $MAIN at 11");
  assert.equal(await stopAfter(client, "stepIn"), "step in Set at 6");
  for (let count = 0; count < 5; count++) await stopAfter(client, "stepIn", { granularity: "instruction" });
  assert.deepEqual(shown(await scope(client, "Operand stack")), ["[0] = &p.y", "[1] = 0"]);
  assert.equal(await stopAfter(client, "stepOut"), "step in $MAIN at 10");
  assert.equal(await stopAfter(client, "stepBack"), "step in $MAIN at 11");
  assert.deepEqual(shown(await scope(client, "Heap")), [
    "ref1 = {x = 0, y = 0} (unreachable)",
    "ref2 = {x = 0, y = 0} (kept alive by link)",
  ]);
  assert.equal(await stopAfter(client, "reverseContinue"), "entry in $MAIN at 9");
});

test("from a fault, a data breakpoint on an element's field leads back to its store", async (context) => {
  const session = await launch(context, { input: "500" });
  const { client } = session;
  assert.equal(await stopAfter(client, "configurationDone"), "exception in $MAIN at 14");
  assert.match((await client.exceptionInfoRequest({ threadId })).body.description, /^Array index 500/);

  const [array] = await scope(client, "Globals");
  assert.equal(array.indexedVariables, 500);
  const [element] = await open(client, array, { filter: "indexed", start: 300, count: 1 });
  assert.equal((await open(client, element))[1].evaluateName, "a[300].y");
  const { variablesReference } = element;
  const { dataId } = (await client.dataBreakpointInfoRequest({ variablesReference, name: "y" })).body;
  await client.setDataBreakpointsRequest({ breakpoints: [{ dataId }] });
  assert.equal(await stopAfter(client, "reverseContinue"), "data breakpoint in Set at 6");
  assert.equal(await evaluate(client, "n"), "300");

  await client.setDataBreakpointsRequest({ breakpoints: [] });
  await stopAfter(client, "continue");
  const [{ body }] = await Promise.all([client.waitForEvent("exited"), client.continueRequest({ threadId })]);
  assert.deepEqual([body.exitCode, session.output], [1, "é"]);
});

test("a data breakpoint's condition is in the names of the frame that it was set in", async (context) => {
  const { client, source } = await launch(context, { input: "1" });
  await client.setBreakpointsRequest({ source, breakpoints: [{ line: 6 }] });
  await stopAfter(client, "configurationDone");
  await client.setBreakpointsRequest({ source, breakpoints: [] });
  const { dataId } = (await client.dataBreakpointInfoRequest({ name: "a", frameId: 2 })).body;
  const breakpoints = [{ dataId, condition: "a[i].y > 50" }, { dataId, condition: "n > 50" }];
  const placed = (await client.setDataBreakpointsRequest({ breakpoints })).body.breakpoints;
  assert.deepEqual(placed.map((it) => it.verified), [true, false]);
  assert.equal(await stopAfter(client, "continue"), "data breakpoint in Set at 7");
  assert.equal(await evaluate(client, "n"), "8");
});

test("with noDebug nothing stops the program, and a fault ends it", async (context) => {
  const { client, source } = await launch(context, { input: "500", noDebug: true, stopOnEntry: true });
  const { body: placed } = await client.setBreakpointsRequest({ source, breakpoints: [{ line: 6 }] });
  assert.equal(placed.breakpoints[0].verified, false);
  const fault = client.assertOutput("stderr", "ERROR: Array index 500 out of range [0..499].\n  in $MAIN at p.luc:14\n", 60_000);
  const [{ body }] = await Promise.all([client.waitForEvent("exited"), fault, client.configurationDoneRequest()]);
  assert.equal(body.exitCode, 1);
});

test("a list that is cut short says so", async (context) => {
  const text = `PROGRAM P; TYPE Row = ARRAY 10003 OF CHAR; TYPE Link = REF CHAR; VAR row : Row; VAR i : INTEGER; VAR link : Link;
    BEGIN FOR i := 1 TO 205 DO link := NEW Link; ENDFOR; WRITE row[i * i]; END.`;
  const { client } = await launch(context, { text });
  await stopAfter(client, "configurationDone");
  const [row] = await scope(client, "Globals");
  assert.match(shown(await open(client, row))[10_000], /^\.\.\. = 3 more are not shown/);
  assert.equal((await open(client, row, { start: 10_000, count: 2 })).length, 2);
  assert.match(shown(await scope(client, "Heap")).at(-1), /^\.\.\. = 4 more are not shown/);
});

test("a failure has a body", () => {
  const request = JSON.stringify({ seq: 1, type: "request", command: "launch", arguments: {} });
  const reply = execFileSync(LUCAX, ["--dap"], { input: `Content-Length: ${request.length}\r\n\r\n${request}`, encoding: "utf8" });
  assert.deepEqual(JSON.parse(reply.split("\r\n\r\n")[1]).body, { error: { id: 1, format: "`launch` needs a `program`" } });
});

test("input is typed in the console, and an endless loop can be paused", async (context) => {
  const { client } = await launch(context);
  await Promise.all([client.waitForEvent("luca/wantsInput"), client.configurationDoneRequest()]);
  await Promise.all([client.assertOutput("stdout", "0", 60_000), client.evaluateRequest({ expression: "0", context: "repl" })]);
  assert.equal(await stopAfter(client, "pause"), "pause in $MAIN at 15");
});

test("the word size is obeyed, and the program runs to its end", async (context) => {
  const session = await launch(context, { text: "PROGRAM P; BEGIN WRITE 2147483647 + 1; END.", wordSize: 32 });
  await Promise.all([session.client.waitForEvent("terminated"), session.client.configurationDoneRequest()]);
  assert.equal(session.output, "-2147483648");
});

test("a program with an error is refused, and the adapter ends when its client vanishes", async (context) => {
  await assert.rejects(launch(context, { text: "PROGRAM P; BEGIN x := 1; END." }), /p.luc:1:18: error: `x` is not declared/);
  const { client, adapter } = await launch(context, { input: "0" });
  await client.configurationDoneRequest();
  const ended = new Promise((resolve) => adapter.on("exit", resolve));
  adapter.stdin.end();
  assert.equal(await ended, 0);
});

test("LVM is debugged by the lines of its source", async (context) => {
  const folder = mkdtempSync(join(tmpdir(), "adapter-"));
  context.after(() => rmSync(folder, { recursive: true }));
  const [source, program] = [join(folder, "p.luc"), join(folder, "mine.lvm")];
  writeFileSync(source, PROGRAM);
  writeFileSync(program, execFileSync(LC, [source]));
  const configure = ({ client }) => client.setBreakpointsRequest({ source: { path: source }, breakpoints: [{ line: 6 }] });
  const { client } = await launch(context, { program, source, configure });
  assert.equal(await stopAfter(client, "configurationDone"), "breakpoint in Set at 6");
  const [top] = (await client.stackTraceRequest({ threadId })).body.stackFrames;
  assert.equal(top.source.path, source);
});
