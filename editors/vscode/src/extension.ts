// Starts the language server, and starts it again when a setting changes.
import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";
import { LANGUAGES, registerRunning } from "./running";
import { findTool, wordSize } from "./tools";

let client: LanguageClient | undefined;

async function restartServer(): Promise<void> {
  await deactivate();
  const command = findTool("luca-lsp");
  if (!command) return;
  const documentSelector = LANGUAGES.map((language) => ({ language }));
  const initializationOptions = { wordSize: wordSize() };
  client = new LanguageClient("luca", "Luca", { command }, { documentSelector, initializationOptions });
  await client.start();
}

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  context.subscriptions.push(
    ...registerRunning(),
    vscode.commands.registerCommand("luca.restart", restartServer),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("luca") && restartServer()),
  );
  await restartServer();
}

export async function deactivate(): Promise<void> {
  const old = client;
  client = undefined;
  if (old?.isRunning()) await old.dispose();
}
