import path from "node:path";
import { stringify } from "smol-toml";
import type {
  Checker,
  Diagnostic,
  Position,
  Project,
  ProjectSettings,
  Session,
  SettingsSource,
  Severity,
  Table,
  Target,
  Tool,
  Usage,
} from "../checker.js";
import { serveOverLsp } from "../lsp/session.js";
import { CheckerFailure } from "../process/failure.js";
import { execute, readJson } from "../process/process.js";
import { withPlainNames } from "../project/aliases.js";
import { columnAt, indexAt, type LineReader, lineReader } from "../project/columns.js";
import {
  checkedFiles,
  executable,
  onDisk,
  packageRoots,
  searchRoots,
  sourcePattern,
  testPaths,
  writeConfiguration,
} from "../project/disk.js";
import { isAboutProjectFile, patternsBelow, tableIn, withPlaces } from "../settings/files.js";
import { unsupportedReason } from "../settings/support.js";
import { isTable, layer, pathsOf, readingOwnPackages, subtable, without } from "../settings/tables.js";
import { escapeGlob } from "./escapes.js";
import { rejectedSettings, skippedFiles } from "./failures.js";

interface Finding {
  readonly path: string;
  readonly line: number;
  readonly column: number;
  readonly stop_line: number;
  readonly stop_column: number;
  readonly name: string;
  readonly description: string;
  readonly severity: string;
}

const SEVERITIES: Readonly<Record<string, Severity>> = { warn: "warning", info: "info" };

/** Settings that choose the files or the environment, which mdtest must decide. */
const RESERVED = [
  ...["project-includes", "project-excludes", "baseline", "python-interpreter-path"],
  ...["conda-environment", "fallback-python-interpreter-name"],
];

/** pyrefly accepts `-` or `_` in a key, and rejects a key that appears in both spellings. */
function dashed(table: Table): Table {
  return Object.fromEntries(Object.entries(table).map(([key, value]) => [key.replaceAll("_", "-"), value]));
}

const PATH_KEYS = ["search-path", "site-package-path", "typeshed-path"];

function readSettings(source: SettingsSource): ProjectSettings | undefined {
  const { file, folder } = source;
  const written = tableIn(source, file, "pyrefly");
  if (!written) return undefined;
  const table = withPlaces(dashed(written), [...PATH_KEYS, "python-interpreter-path"], (place) =>
    path.resolve(path.dirname(file), place),
  );
  const parts = [table["sub-config"]].flat().filter(isTable);
  const moved = parts.flatMap((part) =>
    patternsBelow(part.matches, file, folder, "src/").map((matches) => ({ ...part, matches })),
  );
  return { table: layer(table, { "sub-config": table["sub-config"] && moved }) };
}

function target(written: Table): Target {
  const table = dashed(written);
  return {
    version: table["python-version"],
    platform: table["python-platform"],
    python: table["python-interpreter-path"],
  };
}

function switchedOn(table: Table, isOwnModule: (name: string) => boolean): Table {
  const off = ["ignore-errors-in-generated-code", ...(table.preset === "off" ? ["preset"] : [])];
  return readingOwnPackages(without(table, ...off), isOwnModule);
}

const USAGE: Usage = {
  subcommand: "check",
  configFlags: ["-c", "--config"],
  versionFlags: ["--python-version"],
  includeKey: "project-includes",
  excludeKeys: ["project-excludes"],
  versionKey: "python-version",
  typeshedKey: "typeshed-path",
  addedCodes: (table) =>
    [true, "error", "warn"].includes(subtable(table, "errors")["unused-ignore"] as never) ? [] : ["unused-ignore"],
};

function inPlaceSettings(project: Project, table: Table): Table {
  const errors = project.setup.inPlace?.testsIgnores ? {} : { "unused-ignore": "error" };
  const parts = [table["sub-config"]].flat().filter(isTable);
  const moved = parts.map((part) =>
    layer(part, { errors, matches: sourcePattern(project, String(part.matches), "absolute") }),
  );
  return { errors, "sub-config": moved.length > 0 ? moved : undefined };
}

function configure(project: Project): string {
  const { root, setup } = project;
  const table = dashed(setup.table);
  if ("conda-environment" in table && setup.packages.length === 0) {
    throw new CheckerFailure(
      "setup",
      "cannot use `conda-environment` under mdtest. Set mdtest's `python` setting to that environment's folder instead",
    );
  }
  const configuration = layer(without(table, ...RESERVED), {
    "python-version": setup.pythonVersion,
    "python-platform": setup.pythonPlatform,
    "search-path": [...searchRoots(project), ...pathsOf(table["search-path"], setup)],
    "site-package-path": [...packageRoots(project), ...pathsOf(table["site-package-path"], setup)],
    "typeshed-path": setup.typeshed ? onDisk(root, setup.typeshed) : pathsOf(table["typeshed-path"], setup)[0],
    "skip-interpreter-query": true,
    "disable-search-path-heuristics": true,
    "disable-project-excludes-heuristics": true,
    "use-ignore-files": false,
    ...(setup.inPlace && inPlaceSettings(project, table)),
  });
  return writeConfiguration(project, "pyrefly.toml", stringify(configuration));
}

/** pyrefly puts a reveal at the opening parenthesis, and the other checkers at the argument. */
function argumentOf({ path, start, end = start }: Diagnostic, readLine: LineReader): Position {
  for (let line = start.line; line <= end.line; line++) {
    const text = readLine(path, line);
    const blank = /\s*/y;
    blank.lastIndex = line === start.line ? indexAt(text, start.column) + 1 : 0;
    const index = blank.test(text) ? blank.lastIndex : text.length;
    if (index < text.length && text[index] !== "#") return { line, column: columnAt(text, index) };
  }
  return start;
}

function translate(diagnostics: Diagnostic[], project: Project): Diagnostic[] {
  const readLine = lineReader(project);
  return diagnostics.map((diagnostic) => {
    const { code, message, end } = diagnostic;
    if (code === "reveal-type") {
      const revealed = message.replace(/^revealed type: /, "");
      return {
        ...diagnostic,
        start: argumentOf(diagnostic, readLine),
        end: end && { line: end.line, column: end.column - 1 },
        revealed: revealed
          .replace(/\[\n\s*/g, "[")
          .replace(/\n\s*\]/g, "]")
          .replace(/,?\n\s*/g, ", "),
      };
    }
    if (code === "unimported-directive" && message.includes("reveal_type")) {
      return { ...diagnostic, unimportedReveal: true };
    }
    // The list of searched folders differs between machines.
    return { ...diagnostic, message: message.split("\n  Looked in these locations")[0] ?? "" };
  });
}

async function check(project: Project, tool: Tool): Promise<Diagnostic[]> {
  const files = checkedFiles(project).map(escapeGlob);
  const options = ["--output-format", "json", "--min-severity", "info", "--summary=full", "--progress-bar", "no"];
  const command = [...tool.command, "check", "--config", configure(project), ...options, ...files];
  const output = await execute(command, project, tool);
  const extra = /Extra keys found in .*?: (.*)/.exec(output.stderr)?.[1];
  const hasOwnExtra = extra !== undefined && !isAboutProjectFile(extra, project.setup);
  if (hasOwnExtra || /Failed to parse configuration|Fatal configuration error/.test(output.stderr)) {
    throw rejectedSettings(output.stderr);
  }
  const toTestPath = testPaths(project);
  const diagnostics = readJson(output, ({ errors }: { errors: Finding[] }) =>
    errors.map((finding) => ({
      path: toTestPath(finding.path),
      start: { line: finding.line, column: finding.column },
      end: { line: finding.stop_line, column: finding.stop_column },
      severity: SEVERITIES[finding.severity] ?? "error",
      code: finding.name,
      message: finding.description.toString(),
    })),
  );
  const modules = /(?<![\d,])([\d,]+) modules? \(/.exec(output.stderr)?.[1]?.replaceAll(",", "");
  if (!(Number(modules) >= files.length)) throw skippedFiles(output);
  return translate(diagnostics, project);
}

function languageServer(project: Project, tool: Tool): string[] {
  configure(project);
  return [...tool.command, "lsp", "--indexing-mode", "none"];
}

function serve(first: Project, tool: Tool): Promise<Session> {
  const command = languageServer(first, tool);
  return serveOverLsp({ command, lags: true, translate }, first, tool);
}

export const pyrefly: Checker = {
  name: "pyrefly",
  distribution: {
    name: "pyrefly",
    pinned: "1.5.3",
    oldest: "1.0.0",
    command: (folder) => [executable(folder, "pyrefly")],
  },
  dialect: "pyrefly",
  spelling: { bounds: true, prefix: "scope" },
  assertsTypes: true,
  batches: true,
  checksInPlace: "saved",
  // It reports only its own comments, and only those that name a code.
  ignores: { tools: ["type", "pyrefly"], coverNextLine: true },
  // Its server still finds modules that were closed and deleted.
  reuse: "single-files",
  unsupported: unsupportedReason,
  settingsFiles: ["pyrefly.toml", "pyproject.toml"],
  readSettings,
  target,
  switchedOn,
  usage: USAGE,
  inputs: (setup) => PATH_KEYS.flatMap((key) => pathsOf(dashed(setup.table)[key], setup)),
  check: (project, tool) =>
    withPlainNames(
      project,
      (name) => /^\.|[[\]*?]/.test(name),
      (plain) => check(plain, tool),
    ),
  serve,
  languageServer,
};
