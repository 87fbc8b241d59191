import type { Failure } from "../judge/result.js";
import { allFindings, fullMessage } from "./findings.js";
import { jsonText } from "./json.js";
import type { Report } from "./report.js";

/**
 * reviewdog counts columns in UTF-8 bytes. If the excerpt has truncated the line, the column cannot be computed and is
 * omitted.
 */
function byteColumn({ line, column, excerpt }: Failure): number | undefined {
  const shown = excerpt?.find((candidate) => candidate.line === line);
  if (column === undefined || shown?.from !== column) return undefined;
  return Buffer.byteLength([...shown.text].slice(0, column - 1).join("")) + 1;
}

export function rdjson(report: Report): string {
  const diagnostics = allFindings(report).map((finding) => ({
    message: fullMessage(finding),
    location: {
      path: finding.file,
      range: { start: { line: finding.failure.line, column: byteColumn(finding.failure) } },
    },
    severity: "ERROR",
    code: { value: finding.failure.kind },
  }));
  return jsonText({ source: { name: "mdtest" }, diagnostics }, 2);
}
