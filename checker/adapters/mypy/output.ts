import type { Diagnostic, Severity, Tool } from "../../checker.js";
import { CheckerBlocked, CheckerFailure, excerpt } from "../../process/failure.js";
import { crashed, type Output } from "../../process/process.js";

const FINDING = /^(.+?)(?::(-?\d+)(?::(\d+)(?::(\d+):(\d+))?)?)?: (error|warning|note): ?(.*)$/s;
const CLOSING =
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

/** mypy places the reason in the configuration that mdtest wrote, which the user never sees. */
export function unloadedPlugin(refusal: string, { installed }: Tool): CheckerFailure {
  const { message } = splitCode(FINDING.exec(refusal)?.at(-1) ?? refusal);
  return new CheckerFailure("setup", `cannot load a plugin on Python ${installed?.pythonVersion}: ${excerpt(message)}`);
}

export function revealedType(message: string): string | undefined {
  return /^Revealed type is "(.*)"$/s.exec(message)?.[1];
}

export function revealComplaint(code: string | undefined): Pick<Diagnostic, "unimportedReveal"> {
  return code === "unimported-reveal" ? { unimportedReveal: true } : {};
}

/** Reads the text that mypy and zuban print. Positions are left as printed. */
export function readReport(output: Output, fileCount: number, toTestPath: (printed: string) => string): Diagnostic[] {
  const lines = output.stdout.trimEnd().split(/\r?\n/);
  const closing = CLOSING.exec(lines.pop() ?? "");
  if (!closing || /INTERNAL ERROR|^Traceback \(most/m.test(output.stderr)) throw crashed(output);
  const findings: string[] = [];
  for (const line of lines) {
    if (FINDING.test(line) || findings.length === 0) findings.push(line);
    else findings[findings.length - 1] += `\n${line}`;
  }
  const diagnostics = findings.flatMap((text): Diagnostic[] => {
    const found = FINDING.exec(text);
    if (!found) throw crashed(output, "gave no readable report");
    const [, file = "", line = "1", column = "1", endLine, endColumn, severity, rest = ""] = found;
    const { message, code } = splitCode(rest);
    if (severity === "note" && isOnceARun(message)) return [];
    const revealed = severity === "note" ? revealedType(message) : undefined;
    return [
      {
        path: toTestPath(file),
        start: { line: Math.max(1, Number(line)), column: Math.max(1, Number(column)) },
        end: endLine === undefined ? undefined : { line: Number(endLine), column: Number(endColumn) },
        severity: revealed === undefined ? (severity as Severity) : "info",
        code,
        message,
        revealed,
        ...(severity === "error" && revealComplaint(code)),
      },
    ];
  });
  if (closing[3] !== undefined) {
    const errors = diagnostics.filter((diagnostic) => diagnostic.severity === "error");
    const outside = errors.filter((diagnostic) => !diagnostic.path.startsWith("/src/"));
    if (errors.length === 0 || outside.length > 0) {
      const ofSetup = outside.some((diagnostic) => diagnostic.path.endsWith(".toml"));
      throw new CheckerFailure(ofSetup ? "setup" : "crash", crashed(output, "stopped early").message);
    }
    throw new CheckerBlocked(diagnostics);
  }
  if (output.status !== 0 && output.status !== 1) throw crashed(output);
  if (Number(closing[1] ?? closing[2]) < fileCount) throw crashed(output, "did not read every file");
  return diagnostics;
}
