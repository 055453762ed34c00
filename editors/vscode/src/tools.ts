// Finds the executables that `cargo install` or a download has put on this machine.
import { statSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, isAbsolute, join } from "node:path";
import * as vscode from "vscode";

const FOLDER_SETTING = "luca.toolsFolder";

/** An editor that is started from the desktop may not have a shell's PATH, so Cargo's own folder is tried too. */
function foldersToSearch(): string[] {
  const chosen = vscode.workspace.getConfiguration().get<string>(FOLDER_SETTING);
  if (chosen) return [chosen.replace(/^~(?=$|[\\/])/, homedir())];
  const cargo = join(process.env.CARGO_HOME ?? join(homedir(), ".cargo"), "bin");
  return [...(process.env.PATH ?? "").split(delimiter).filter(isAbsolute), cargo];
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** If the tool is missing, this says how to get it. */
export function findTool(name: "lucax" | "luca-lsp"): string | undefined {
  const file = process.platform === "win32" ? `${name}.exe` : name;
  const found = foldersToSearch()
    .map((folder) => join(folder, file))
    .find(isFile);
  if (!found) void offerHelp(name);
  return found;
}

async function offerHelp(name: string): Promise<void> {
  const message =
    `${name} was not found. Run "cargo install --path ." in luca2c's source, ` +
    "or unpack luca2c's download for this system and choose its folder.";
  if (await vscode.window.showErrorMessage(message, "Choose the folder")) {
    await vscode.commands.executeCommand("workbench.action.openSettings", FOLDER_SETTING);
  }
}

export function wordSize(): number {
  return vscode.workspace.getConfiguration("luca").get("wordSize", 64);
}
