import type { Checker, Diagnostic, Position, Project, Session, Severity, Tool, Usage } from "../../checker.js";
import { serveOverLsp } from "../../lsp/session.js";
import { execute, readJson } from "../../process/process.js";
import { withPlainNames } from "../../project/aliases.js";
import { columnAt, indexAt, type LineReader, lineReader } from "../../project/columns.js";
import { checkedFiles, executable, testPaths } from "../../project/disk.js";
import { isAboutProjectFile } from "../../settings/files.js";
import { unsupportedReason } from "../../settings/support.js";
import { subtable } from "../../settings/tables.js";
import { escapeGlob } from "../escapes.js";
import { rejectedSettings, skippedFiles } from "../failures.js";
import { levelsFromFlags } from "../levels.js";
import { configure, flagsInPlace, PYREFLY_SETTINGS, pyreflyInputs } from "./configuration.js";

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

const USAGE: Usage = {
  subcommands: { check: {} },
  configFlags: ["-c", "--config"],
  versionFlags: ["--python-version"],
  includeKey: "project-includes",
  excludeKeys: ["project-excludes"],
  versionKey: "python-version",
  typeshedKey: "typeshed-path",
  settingsOf: (commands) => levelsFromFlags(commands, "errors"),
  harmlessFlags:
    /^--(?:output.*|summar.*|color|progress-bar|verbose|threads|count-errors|project-excludes|python-interpreter-path)$|^-[vjo]$/,
  addedCodes: (table) =>
    [true, "error", "warn"].includes(subtable(table, "errors")["unused-ignore"] as never) ? [] : ["unused-ignore"],
};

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
  const config = project.setup.inPlace?.config;
  const settings = config ? flagsInPlace(project, config) : ["--config", configure(project)];
  const command = [...tool.command, "check", ...settings, ...options, ...files];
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
  // It reports only its own comments, and only those that name a code.
  ignores: { tools: ["type", "pyrefly"], coverNextLine: true },
  // Its server still finds modules that were closed and deleted.
  sharing: { batches: true, reuse: "single-files" },
  unsupported: unsupportedReason,
  settings: PYREFLY_SETTINGS,
  usage: USAGE,
  inputs: pyreflyInputs,
  check: (project, tool) =>
    withPlainNames(
      project,
      (name) => /^\.|[[\]*?]/.test(name),
      (plain) => check(plain, tool),
    ),
  serve,
  languageServer,
};
