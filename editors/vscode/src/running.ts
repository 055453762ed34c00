// Runs the program in the editor: in a terminal, or in the debugger.
import { homedir } from "node:os";
import { basename, dirname } from "node:path";
import * as vscode from "vscode";
import { findTool, wordSize } from "./tools";

export const LANGUAGES = ["luca", "minilax", "nqc", "lvm"];
const DEBUGGER = "luca";

/** The path of a program, once it has been saved. */
async function savedProgram(uri = vscode.window.activeTextEditor?.document.uri): Promise<string | undefined> {
  const document = uri && (await vscode.workspace.openTextDocument(uri));
  if (!document || !LANGUAGES.includes(document.languageId)) {
    void vscode.window.showErrorMessage("Open a Luca, MiniLAX, NQC or LVM program first.");
    return undefined;
  }
  const saved = document.isDirty || document.isUntitled ? await vscode.workspace.save(document.uri) : document.uri;
  return saved?.fsPath;
}

/** A task needs no shell, so a file's name is never taken for a command. */
async function run(uri?: vscode.Uri): Promise<void> {
  const program = await savedProgram(uri);
  const lucax = program && findTool("lucax");
  if (!program || !lucax) return;
  const options = ["--word-size", String(wordSize())];
  // In a window with no folder, VS Code starts a terminal only in the home folder.
  const cwd = vscode.workspace.workspaceFolders?.length ? dirname(program) : homedir();
  const execution = new vscode.ProcessExecution(lucax, [program, ...options], { cwd });
  const task = new vscode.Task({ type: "luca" }, vscode.TaskScope.Workspace, basename(program), "Luca", execution, []);
  task.presentationOptions = { focus: true, clear: true, echo: false };
  await vscode.tasks.executeTask(task);
}

async function debug(uri?: vscode.Uri): Promise<void> {
  const program = await savedProgram(uri);
  if (program) await vscode.debug.startDebugging(undefined, { type: DEBUGGER, request: "launch", name: "Luca", program });
}

/** With no launch.json, F5 comes with an empty configuration. */
async function complete(given: vscode.DebugConfiguration): Promise<vscode.DebugConfiguration | undefined> {
  const program: string | undefined = given.program ?? (await savedProgram());
  if (!program || !findTool("lucax")) return undefined;
  const usual = { wordSize: wordSize(), internalConsoleOptions: "openOnSessionStart" };
  return { ...usual, ...given, type: DEBUGGER, request: "launch", name: given.name || basename(program), program };
}

let openQuestion: vscode.CancellationTokenSource | undefined;

async function askForInput({ session, event }: vscode.DebugSessionCustomEvent): Promise<void> {
  if (session.type !== DEBUGGER || event !== "luca/wantsInput") return;
  openQuestion?.cancel();
  openQuestion = new vscode.CancellationTokenSource();
  const { token } = openQuestion;
  const prompt = "The program is waiting for a line of input. Type ^D if there is no more.";
  const line = await vscode.window.showInputBox({ prompt, ignoreFocusOut: true }, token);
  if (token.isCancellationRequested) return;
  // After Escape the program can be looked at, and asks again when it goes on.
  if (line === undefined) await session.customRequest("pause", { threadId: 1 });
  else await session.customRequest("luca/input", line === "^D" ? {} : { line });
}

export function registerRunning(): vscode.Disposable[] {
  return [
    vscode.commands.registerCommand("luca.run", run),
    vscode.commands.registerCommand("luca.debug", debug),
    vscode.debug.registerDebugConfigurationProvider(DEBUGGER, {
      resolveDebugConfiguration: (_folder, given) => complete(given),
    }),
    vscode.debug.registerDebugAdapterDescriptorFactory(DEBUGGER, {
      createDebugAdapterDescriptor({ workspaceFolder }) {
        const lucax = findTool("lucax");
        return lucax ? new vscode.DebugAdapterExecutable(lucax, ["--dap"], { cwd: workspaceFolder?.uri.fsPath }) : undefined;
      },
    }),
    vscode.debug.onDidReceiveDebugSessionCustomEvent(askForInput),
    vscode.debug.onDidTerminateDebugSession(() => openQuestion?.cancel()),
  ];
}
