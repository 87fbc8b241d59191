import type { Diagnostic, Project, Severity, Tool } from "../../checker.js";
import { CheckerBlocked, CheckerFailure, excerpt } from "../../process/failure.js";
import { crashed, type Output } from "../../process/process.js";
import { testPaths } from "../../project/disk.js";
import { skippedFiles } from "../failures.js";

const FINDING = /^(.+?)(?::(-?\d+)(?::(\d+)(?::(\d+):(\d+))?)?)?: (error|warning|note): ?(.*)$/s;
const SUMMARY =
  /^(?:Success: no issues found in (\d+) source|Found \d+ errors? in \d+ files? \((?:checked (\d+) source|(errors prevented)))/;

/** mypy prints these once a run, so in a batch they would go to whichever test came first. */
const ONCE_A_RUN = [
  /^See https:\/\/mypy\.r\S+#(missing-imports|code-)/,
  /^Hint: "python3 -m pip install/,
  /^\(or run "mypy --install-types"/,
  /^\(Using --follow-imports=error/,
];

export function isOnceARun(note: string): boolean {
  return ONCE_A_RUN.some((pattern) => pattern.test(note));
}

/** Splits `message  [code]`. */
export function splitCode(text: string): { message: string; code?: string } {
  const at = text.lastIndexOf("  [");
  const code = at < 0 ? undefined : /^ {2}\[([\w-]+)\]$/.exec(text.slice(at))?.[1];
  return code === undefined ? { message: text } : { message: text.slice(0, at), code };
}

/** Leaves out the error's location, which is in a configuration file that mdtest wrote and the user never sees. */
export function pluginFailure(error: string, { installed }: Tool): CheckerFailure {
  const { message } = splitCode(FINDING.exec(error)?.at(-1) ?? error);
  const where = installed ? ` on Python ${installed.pythonVersion}` : "";
  const hint =
    "Check `plugins` in mypy's settings. A plugin must be in `paths`, `dependencies` or the `python` environment. " +
    "If it needs another version of Python, set `python` to an environment with that version";
  return new CheckerFailure("setup", `cannot load a plugin${where}: ${excerpt(message)}\n${hint}`);
}

export function isFinding(line: string): boolean {
  return FINDING.test(line);
}

/** Whether the output ends in mypy's summary line, which a crash does not print. */
export function isComplete({ stdout }: Output): boolean {
  return SUMMARY.test(stdout.trimEnd().split("\n").at(-1) ?? "");
}

export function revealedType(message: string): string | undefined {
  return /^Revealed type is "(.*)"$/s.exec(message)?.[1];
}

export function revealComplaint(code: string | undefined): Pick<Diagnostic, "unimportedReveal"> {
  return code === "unimported-reveal" ? { unimportedReveal: true } : {};
}

/** Joins each finding's line with the lines that continue its message. */
function groupFindings(lines: readonly string[]): string[] {
  const findings: string[] = [];
  for (const line of lines) {
    if (isFinding(line) || findings.length === 0) findings.push(line);
    else findings[findings.length - 1] += `\n${line}`;
  }
  return findings;
}

function toDiagnostic(finding: RegExpExecArray, toTestPath: (printed: string) => string): Diagnostic {
  const [, file = "", line = "1", column = "1", endLine, endColumn, severity, rest = ""] = finding;
  const { message, code } = splitCode(rest);
  const revealed = severity === "note" ? revealedType(message) : undefined;
  return {
    path: toTestPath(file),
    start: { line: Math.max(1, Number(line)), column: Math.max(1, Number(column)) },
    end: endLine === undefined ? undefined : { line: Number(endLine), column: Number(endColumn) },
    severity: revealed === undefined ? (severity as Severity) : "info",
    code,
    message,
    revealed,
    ...(severity === "error" && revealComplaint(code)),
  };
}

/** What to throw when an error has stopped mypy. Only an error in a test's own file counts as that test's result. */
function blockedBy(diagnostics: readonly Diagnostic[], output: Output, { files }: Project): Error {
  const errors = diagnostics.filter(({ severity }) => severity === "error");
  const outside = errors.filter(({ path }) => !files.some((file) => file.path === path));
  if (errors.length > 0 && outside.length === 0) return new CheckerBlocked(diagnostics);
  const isInConfig = outside.some(({ path }) => /\.(?:toml|ini)$/.test(path));
  const { message } = crashed(output, "stopped at an error outside the test. Fix the error below and run again");
  return new CheckerFailure(isInConfig ? "setup" : "crash", message);
}

/** Reads the text that mypy and zuban print. Positions are left as printed. */
export function readReport(output: Output, fileCount: number, project: Project, cwd?: string): Diagnostic[] {
  const toTestPath = testPaths(project, cwd);
  const lines = output.stdout.trimEnd().split(/\r?\n/);
  const summary = SUMMARY.exec(lines.pop() ?? "");
  if (!summary || /INTERNAL ERROR|^Traceback \(most/m.test(output.stderr)) throw crashed(output);
  const diagnostics = groupFindings(lines)
    .map((text) => {
      const finding = FINDING.exec(text);
      if (!finding) throw crashed(output, "gave no readable report");
      return toDiagnostic(finding, toTestPath);
    })
    .filter(({ severity, message }) => severity !== "note" || !isOnceARun(message));
  const [, checkedWithoutErrors, checked = checkedWithoutErrors, wasBlocked] = summary;
  if (wasBlocked) throw blockedBy(diagnostics, output, project);
  if (output.status !== 0 && output.status !== 1) throw crashed(output);
  if (Number(checked) < fileCount) throw skippedFiles(output);
  return diagnostics;
}
