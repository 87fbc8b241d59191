import { stringify } from "smol-toml";
import type { Checker, Diagnostic, Project, Tool } from "../../checker.js";
import { crashed, execute, type Output, readJson } from "../../process/process.js";
import {
  checkedFiles,
  checkedSources,
  executable,
  sourceFolder,
  testPaths,
  writeConfiguration,
} from "../../project/disk.js";
import { tyOnlySettings } from "../../settings/support.js";
import { pathsOf } from "../../settings/tables.js";
import { escapeVariables } from "../escapes.js";
import { inconsistentRuns, rejectedSettings, skippedFiles } from "../failures.js";
import { idleRules } from "./idle-rules.js";
import { noqaReports, UNUSED_NOQA } from "./noqa.js";
import { type Finding, toDiagnostic } from "./output.js";
import { extended, RUFF_SETTINGS, targetVersion } from "./settings-file.js";

function configure(project: Project): string {
  const { setup } = project;
  const configuration = {
    ...targetVersion(setup.pythonVersion),
    ...setup.table,
    ...("extend" in setup.table && { extend: escapeVariables(pathsOf(setup.table.extend, setup)[0]) }),
  };
  return writeConfiguration(project, "ruff.toml", stringify(configuration));
}

function readFindings(output: Output, project: Project): { finding: Finding; diagnostic: Diagnostic }[] {
  if (output.status === 2 && /^ruff failed/m.test(output.stderr)) throw rejectedSettings(output.stderr);
  if (/No Python files found|Failed to lint|panicked/.test(output.stderr)) throw skippedFiles(output);
  const toTestPath = testPaths(project, sourceFolder(project));
  const found = readJson(output, (findings: Finding[]) =>
    findings.map((finding) => ({ finding, diagnostic: toDiagnostic(finding, toTestPath(finding.filename)) })),
  );
  if (output.status === 1 && found.length === 0) throw crashed(output);
  return found;
}

/** In a test in place, the `# noqa` comments that hide nothing, and that ruff has not reported itself. */
async function unreportedNoqa(
  project: Project,
  found: ReturnType<typeof readFindings>,
  runWithoutNoqa: () => Promise<Output>,
): Promise<Diagnostic[]> {
  const { inPlace, table } = project.setup;
  const comments = inPlace ? project.files.flatMap((file) => noqaReports(file, table)) : [];
  if (comments.length === 0) return [];
  const all = [...found, ...readFindings(await runWithoutNoqa(), project)];
  const lines = new Set(
    all.map(({ finding, diagnostic: { path, start } }) => `${finding.noqa_row ?? start.line}:${path}`),
  );
  return comments.filter(({ path, start }) => !lines.has(`${start.line}:${path}`));
}

async function check(project: Project, tool: Tool): Promise<Diagnostic[]> {
  const config = project.setup.inPlace?.config;
  const file = config ? config.isPassed && config.file : configure(project);
  const command = [
    ...[...tool.command, "check", ...(file ? ["--config", escapeVariables(file)] : [])],
    ...["--no-cache", "--no-fix", "--no-fix-only", "--no-force-exclude", "--unsafe-fixes"],
    ...(project.setup.inPlace ? ["--extend-select", UNUSED_NOQA] : []),
  ];
  // Patterns in a file given with --config start at the working folder.
  const [files, cwd] = config
    ? [checkedFiles(project), config.workingFolder]
    : [checkedSources(project), sourceFolder(project)];
  const run = (format: string, ...flags: string[]): Promise<Output> =>
    execute([...command, ...flags, "--output-format", format, ...files], project, tool, cwd);
  const output = await run("json");
  const found = readFindings(output, project);
  const others = [
    ...(await unreportedNoqa(project, found, () => run("json", "--ignore-noqa"))),
    ...(await idleRules(output, project, async (...flags) =>
      readFindings(await run("json", ...flags), project).map(({ diagnostic }) => diagnostic),
    )),
  ];
  // A test in place has no snapshots.
  if (!project.detailed || project.setup.inPlace) return [...found.map(({ diagnostic }) => diagnostic), ...others];

  const { normalize, splitFull } = await import("./rendering.js");
  const blocks = splitFull((await run("full")).stdout);
  if (blocks.length !== found.length) throw inconsistentRuns(output);
  const contents = new Map(project.files.map((file) => [file.path, file.content]));
  const rendered = found.map(({ finding, diagnostic }, index) => ({
    ...diagnostic,
    rendered: normalize(blocks[index] ?? "", diagnostic, finding, contents.get(diagnostic.path) ?? ""),
  }));
  return [...rendered, ...others];
}

export const ruff: Checker = {
  name: "ruff",
  distribution: { name: "ruff", pinned: "0.17.8", oldest: "0.16.0", command: (folder) => [executable(folder, "ruff")] },
  dialect: "ruff",
  reveals: false,
  extensions: [".py", ".pyi", ".ipynb", ".toml"],
  sharing: { batches: true },
  unsupported: tyOnlySettings,
  settings: RUFF_SETTINGS,
  inputs: (setup) => extended(setup.table, setup.tableBase),
  check,
};
