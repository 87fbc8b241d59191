import type { Diagnostic, Project, Severity } from "../checker.js";
import { testPaths } from "../project/disk.js";

function severityOf(word: string = "error"): Severity {
  return /^w/i.test(word) ? "warning" : /^(n|h)/i.test(word) ? "note" : /^i/i.test(word) ? "info" : "error";
}

/** Reads each line that the pattern matches. */
export function fromLines(text: string, pattern: RegExp, project: Project): Diagnostic[] {
  const toTestPath = testPaths(project);
  return text.split(/\r?\n/).flatMap((line) => {
    const groups = pattern.exec(line)?.groups;
    if (!groups) return [];
    return [
      {
        path: toTestPath(groups.file ?? ""),
        start: { line: Number(groups.line) || 1, column: Number(groups.column) || 1 },
        severity: severityOf(groups.severity),
        code: groups.code,
        message: groups.message ?? line,
      },
    ];
  });
}
