import { unique } from "../collections/collections.js";
import { allFindings, fullMessage } from "./findings.js";
import type { Report } from "./report.js";

/** In a SARIF message, braces are placeholders and square brackets are links. */
function literal(text: string): string {
  return text.replace(/[{}]/g, "$&$&").replace(/\[([^\][]*)\](?=\()/g, "\\[$1\\]");
}

export function sarif(report: Report): string {
  const findings = allFindings(report);
  const kinds = unique(findings.map(({ failure }) => failure.kind));
  const results = findings.map((finding) => {
    const { kind, line, column } = finding.failure;
    const artifactLocation = { uri: finding.test.file.split("/").map(encodeURIComponent).join("/") };
    return {
      ruleId: kind,
      ruleIndex: kinds.indexOf(kind),
      level: "error",
      message: { text: literal(fullMessage(finding)) },
      locations: [{ physicalLocation: { artifactLocation, region: { startLine: line, startColumn: column } } }],
    };
  });
  const run = {
    tool: { driver: { name: "mdtest", rules: kinds.map((id) => ({ id })) } },
    invocations: [{ executionSuccessful: report.complete && report.errors.length === 0 }],
    columnKind: "unicodeCodePoints",
    results,
  };
  const log = { $schema: "https://json.schemastore.org/sarif-2.1.0.json", version: "2.1.0", runs: [run] };
  return `${JSON.stringify(log, undefined, 2)}\n`;
}
