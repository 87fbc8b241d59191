import { stringify } from "smol-toml";
import type { Checker, Diagnostic, Project, Session, Tool } from "../checker.js";
import { serveOverLsp } from "../lsp/session.js";
import { execute } from "../process/process.js";
import { withPlainNames } from "../project/aliases.js";
import { checkedFiles, executable, onDisk, testPaths, writeConfiguration } from "../project/disk.js";
import { hollowEnvironment } from "../project/environment.js";
import { beyondPlainCheckers } from "../settings/support.js";
import { sharedOptions } from "./mypy/options.js";
import { readReport, revealedType } from "./mypy/output.js";
import { searchInputs } from "./mypy/paths.js";

function configure(project: Project): string {
  const { root, setup } = project;
  const zuban = {
    ...sharedOptions(project),
    python_executable: executable(hollowEnvironment(project), "python"),
    ...(setup.typeshed && { custom_typeshed_dir: onDisk(root, setup.typeshed) }),
  };
  return writeConfiguration(project, "pyproject.toml", stringify({ tool: { zuban } }));
}

async function check(project: Project, tool: Tool): Promise<Diagnostic[]> {
  const files = checkedFiles(project);
  const options = ["check", "--config-file", configure(project), "--show-error-end", "--show-error-codes"];
  const output = await execute([...tool.command, ...options, ...files], project, tool);
  return readReport(output, files.length, testPaths(project.root));
}

/** The server folds notes into the message before them. */
function translate(diagnostics: Diagnostic[]): Diagnostic[] {
  return diagnostics.flatMap((diagnostic): Diagnostic[] => {
    const revealed = revealedType(diagnostic.message);
    if (revealed !== undefined) return [{ ...diagnostic, code: undefined, revealed }];
    return diagnostic.message.split("\n").map((message, index) => ({
      ...diagnostic,
      message,
      ...((index > 0 || diagnostic.severity === "info") && { severity: "note", code: undefined }),
    }));
  });
}

function serve(first: Project, tool: Tool): Promise<Session> {
  configure(first);
  return serveOverLsp({ command: [...tool.command, "server"], translate }, first, tool);
}

export const zuban: Checker = {
  name: "zuban",
  distribution: {
    name: "zuban",
    pinned: "0.11.1",
    oldest: "0.10.0",
    command: (folder) => [executable(folder, "zuban")],
  },
  dialect: "zuban",
  spelling: { qualifies: true, aliases: true },
  assertsTypes: true,
  batches: true,
  // Its server goes on seeing a deleted folder as a package.
  reuse: "single-files",
  unsupported: beyondPlainCheckers,
  inputs: searchInputs,
  check: (project, tool) =>
    withPlainNames(
      project,
      (name) => /[[\]*?]/.test(name),
      (plain) => check(plain, tool),
    ),
  serve,
};
