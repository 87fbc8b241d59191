import type { Project, Severity } from "../checker.js";
import type { Reported } from "../drawing/report.js";
import { testPaths } from "../project/disk.js";

function severityOf(word: string = "error"): Severity {
  return /^w/i.test(word) ? "warning" : /^(n|h)/i.test(word) ? "note" : /^i/i.test(word) ? "info" : "error";
}

/** A line that belongs to the diagnostic above it. */
const CONTINUATION = /^(?:\s+\S|\d+ *\||(?:help|hint|note|info|fix|suggestion):)/i;

/** Reads each line that the pattern matches. */
export function fromLines(text: string, pattern: RegExp, project: Project): Reported[] {
  const toTestPath = testPaths(project);
  const found: Reported[] = [];
  let help: string[] | undefined;
  for (const line of text.split(/\r?\n/)) {
    const groups = pattern.exec(line)?.groups;
    if (groups) {
      help = [];
      found.push({
        path: toTestPath(groups.file ?? ""),
        start: { line: Number(groups.line) || 1, column: Number(groups.column) || 1 },
        severity: severityOf(groups.severity),
        code: groups.code,
        message: groups.message ?? line,
        help,
      });
    } else if (CONTINUATION.test(line)) help?.push(line);
    else help = undefined;
  }
  return found;
}
