import { existsSync, readFileSync, statSync } from "node:fs";
import path from "node:path";
import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";
import { findMdtest, type Launch } from "./find.js";

/** The files that may be tests. The server decides which of them are. */
const FILES = "**/*.{md,markdown,mdx,qmd,Rmd,rst,rest,txt,py,pyi,toml}";
const RETRY = "Try Again";

/** The part of the Python extension's API that names the selected interpreter. */
interface PythonApi {
  readonly environments: { getActiveEnvironmentPath(resource: vscode.Uri): { readonly path: string } };
}

const clients: LanguageClient[] = [];
/** The workspace folders without mdtest, of which the user has not been told yet. */
const lacking = new Set<vscode.WorkspaceFolder>();
let restarting: Promise<void> = Promise.resolve();

async function selectedPython(folder: vscode.WorkspaceFolder): Promise<string | undefined> {
  try {
    const api = await vscode.extensions.getExtension<PythonApi>("ms-python.python")?.activate();
    return api?.environments.getActiveEnvironmentPath(folder.uri).path;
  } catch {
    // The other places are searched without it.
    return undefined;
  }
}

function usesMdtest(folder: vscode.WorkspaceFolder): boolean {
  const pyproject = path.join(folder.uri.fsPath, "pyproject.toml");
  return (
    existsSync(path.join(folder.uri.fsPath, "mdtest.toml")) ||
    (existsSync(pyproject) && statSync(pyproject).isFile() && readFileSync(pyproject, "utf8").includes("mdtest"))
  );
}

/** Says what to install, but not in the many projects that have Markdown and no type tests. */
function explainMissing(): void {
  for (const folder of [...lacking].filter(usesMdtest)) {
    lacking.delete(folder);
    const message = `mdtest is not installed in ${folder.name}. Install it in that project's environment, or set "mdtest.command".`;
    void vscode.window.showWarningMessage(message, RETRY).then((choice) => (choice === RETRY ? restart() : undefined));
  }
}

function clientFor(
  folder: vscode.WorkspaceFolder,
  { command: [command = "", ...first], env }: Launch,
  more: readonly string[],
): LanguageClient {
  const options = { cwd: folder.uri.fsPath, env: { ...process.env, ...env } };
  const pattern = { baseUri: folder.uri.toString(), pattern: FILES };
  return new LanguageClient(
    "mdtest",
    "mdtest",
    { command, args: [...first, "--lsp", ...more], options },
    { documentSelector: [{ scheme: "file", pattern }], workspaceFolder: folder },
  );
}

async function start(folder: vscode.WorkspaceFolder): Promise<void> {
  const settings = vscode.workspace.getConfiguration("mdtest", folder);
  const launch = findMdtest(folder.uri.fsPath, await selectedPython(folder), settings.get("command", []), process.env);
  if (!launch) return void lacking.add(folder);
  const client = clientFor(folder, launch, settings.get("args", []));
  clients.push(client);
  // The client tells the user if the server does not start.
  await client.start().catch(() => {});
}

async function stopAll(): Promise<void> {
  lacking.clear();
  await Promise.allSettled(clients.splice(0).map((client) => client.dispose()));
}

function restart(): Promise<void> {
  restarting = restarting
    .catch(() => {})
    .then(async () => {
      await stopAll();
      await Promise.all((vscode.workspace.workspaceFolders ?? []).map(start));
      explainMissing();
    });
  return restarting;
}

/** VS Code calls this only in a trusted workspace, as `untrustedWorkspaces` in package.json asks. */
export function activate(context: vscode.ExtensionContext): Promise<void> {
  context.subscriptions.push(
    vscode.commands.registerCommand("mdtest.restart", restart),
    vscode.workspace.onDidChangeWorkspaceFolders(restart),
    vscode.workspace.onDidChangeConfiguration((event) => event.affectsConfiguration("mdtest") && restart()),
    vscode.workspace.onDidOpenTextDocument(explainMissing),
  );
  return restart();
}

export function deactivate(): Promise<void> {
  return stopAll();
}
