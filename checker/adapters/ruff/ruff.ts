import { stringify } from "smol-toml";
import type { Checker, Diagnostic, Project, Tool } from "../../checker.js";
import { CheckerFailure, excerpt } from "../../process/failure.js";
import { crashed, execute, type Output, readJson } from "../../process/process.js";
import { checkedSources, executable, sourceFolder, testPaths, writeConfiguration } from "../../project/disk.js";
import { tyOnlySettings } from "../../settings/support.js";
import { pathsOf } from "../../settings/tables.js";
import { type Finding, toDiagnostic } from "./output.js";
import { extended, readRuffFile } from "./settings-file.js";

const UNUSED_NOQA = "RUF100";

async function check(project: Project, tool: Tool): Promise<Diagnostic[]> {
  const { setup } = project;
  const source = sourceFolder(project);
  const configuration = {
    "target-version": `py${setup.pythonVersion.replace(".", "")}`,
    ...setup.table,
    ...("extend" in setup.table && { extend: pathsOf(setup.table.extend, setup)[0] }),
  };
  const options = [
    ...["check", "--config", writeConfiguration(project, "ruff.toml", stringify(configuration))],
    ...["--no-cache", "--no-fix", "--no-fix-only", "--no-force-exclude", "--unsafe-fixes"],
    ...(setup.inPlace ? ["--extend-select", UNUSED_NOQA] : []),
  ];
  const files = checkedSources(project);
  // Patterns in a file given with --config start at the working folder.
  const ask = (format: string): Promise<Output> =>
    execute([...tool.command, ...options, "--output-format", format, ...files], project, tool, source);
  const output = await ask("json");
  if (output.status === 2 && /^ruff failed/m.test(output.stderr)) {
    throw new CheckerFailure("setup", `refused its configuration: ${excerpt(output.stderr)}`);
  }
  if (/No Python files found|Failed to lint|panicked/.test(output.stderr)) throw crashed(output, "skipped a file");
  const toTestPath = testPaths(project, source);
  const found = readJson(output, (findings: Finding[]) =>
    findings.map((finding) => ({ finding, diagnostic: toDiagnostic(finding, toTestPath(finding.filename)) })),
  );
  if (output.status === 1 && found.length === 0) throw crashed(output);
  if (!project.detailed) return found.map(({ diagnostic }) => diagnostic);

  const { readDetails, render } = await import("./rendering.js");
  const details = readDetails((await ask("full")).stdout);
  if (details.length !== found.length) throw crashed(output, "gave two different answers");
  const contents = new Map(project.files.map((file) => [file.path, file.content]));
  return found.map(({ finding, diagnostic }, index) => ({
    ...diagnostic,
    rendered: render(diagnostic, finding, contents.get(diagnostic.path) ?? "", details[index]),
  }));
}

export const ruff: Checker = {
  name: "ruff",
  distribution: { name: "ruff", pinned: "0.17.8", oldest: "0.16.0", command: (folder) => [executable(folder, "ruff")] },
  dialect: "ruff",
  reveals: false,
  extensions: [".py", ".pyi", ".ipynb", ".toml"],
  batches: true,
  checksInPlace: "saved",
  unsupported: tyOnlySettings,
  settingsFiles: [".ruff.toml", "ruff.toml", "pyproject.toml"],
  readSettings: readRuffFile,
  inputs: (setup) => extended(setup.table, setup.tableBase),
  check,
};
