import type { Diagnostic, Severity } from "../../checker.js";
import { crashed, type Output } from "../../process/process.js";
import { inconsistentRuns } from "../failures.js";

const CONCISE = /^(?:(.+?)(?::cell (\d+))?(?::(\d+):(\d+))?: )?(error|warning|info)\[([\w-]+)\] (.*)$/s;
const SUMMARY = /^(?:All checks passed!|Found (\d+) diagnostics?)$/;

/** Splits ty's text into its diagnostics. The count in the summary line shows that none is missing. */
function splitDiagnostics(output: Output, startsOne: RegExp): string[] {
  if (output.status !== 0 && output.status !== 1) throw crashed(output);
  const lines = output.stdout.trimEnd().split(/\r?\n/);
  const summary = SUMMARY.exec(lines.pop() ?? "");
  const blocks: string[] = [];
  for (const line of lines) {
    if (startsOne.test(line) || blocks.length === 0) blocks.push(line);
    else blocks[blocks.length - 1] += `\n${line}`;
  }
  if (!summary || Number(summary[1] ?? 0) !== blocks.length) throw crashed(output, "gave no readable report");
  return blocks;
}

/** Reads the `concise` format, the only short one that names a notebook's cells. */
export function readConcise(output: Output, toTestPath: (printed: string) => string): Diagnostic[] {
  return splitDiagnostics(output, CONCISE).map((text) => {
    const found = CONCISE.exec(text);
    if (!found) throw crashed(output, "gave no readable report");
    const [, path = "", cell, line = "1", column = "1", severity, code, message = ""] = found;
    return {
      path: toTestPath(path),
      cell: cell === undefined ? undefined : Number(cell),
      start: { line: Number(line), column: Number(column) },
      severity: severity as Severity,
      code,
      message,
    };
  });
}

/** Reads the `full` format, which lists the same diagnostics in the same order as the others. */
export function readFull(output: Output, diagnostics: readonly Diagnostic[]): string[] {
  const blocks = splitDiagnostics(output, /^(error|warning|info)\[[\w-]+\]/);
  const agree = diagnostics.every(
    (diagnostic, index) => /\[(.*?)\]/.exec(blocks[index] ?? "")?.[1] === diagnostic.code,
  );
  if (!agree || blocks.length !== diagnostics.length) throw inconsistentRuns(output);
  return blocks;
}

/** The `info:` and `help:` lines of a rendering. */
export function notesOf(diagnostic: Diagnostic): Diagnostic[] {
  const { path, cell, start, end, rendered = "" } = diagnostic;
  return [...rendered.matchAll(/^(?:info|help|note): (.*)$/gm)].map(([, message = ""]) => ({
    path,
    cell,
    start,
    end,
    severity: "note",
    message,
  }));
}

const REVEAL = /^Revealed (?:type|protocol interface): `(.*)`$|^(?:Revealed MRO|[A-Za-z]+ holds): (.*)$/s;

export function revealedType(message: string): string {
  const found = REVEAL.exec(message);
  return found?.[1] ?? found?.[2]?.replace(/^`(.*)`$/s, "$1") ?? message;
}
