import { unique } from "../collections/collections.js";
import type { FailureKind } from "../judge/result.js";
import { allFindings, fullMessage } from "./findings.js";
import { jsonText } from "./json.js";
import type { Report } from "./report.js";
import { repositoryPaths } from "./repository.js";

const RULES: Readonly<Record<FailureKind, string>> = {
  "wrong-reveal": "A revealed type is not the expected one",
  unmatched: "No diagnostic matches an assertion",
  unexpected: "A diagnostic has no assertion",
  snapshot: "A snapshot is missing or out of date",
  fix: "A checker's fix makes valid Python invalid",
  "unexpected-pass": "A test that is expected to fail passes",
  "stale-baseline": "A failure in the baseline no longer occurs",
  library: "Code that a test imports has a syntax error, an unresolved import or an undefined name",
  malformed: "A test file is malformed",
  crash: "The checker crashed",
  timeout: "The checker took too long",
  configuration: "The checker rejected its settings",
  dependencies: "A test's dependencies could not be installed",
};

/** In a SARIF message, braces are placeholders and square brackets are links. */
function literal(text: string): string {
  return text.replace(/[{}]/g, "$&$&").replace(/\[([^\][]*)\](?=\()/g, "\\[$1\\]");
}

export function sarif(report: Report): string {
  const findings = allFindings(report);
  const fromRoot = repositoryPaths();
  const kinds = unique(findings.map(({ failure }) => failure.kind));
  const results = findings.map((finding) => {
    const { kind, line, column } = finding.failure;
    const artifactLocation = { uri: fromRoot(finding.file).split("/").map(encodeURIComponent).join("/") };
    return {
      ruleId: kind,
      ruleIndex: kinds.indexOf(kind),
      level: "error",
      message: { text: literal(fullMessage(finding)) },
      locations: [{ physicalLocation: { artifactLocation, region: { startLine: line, startColumn: column } } }],
    };
  });
  const rules = kinds.map((id) => {
    const description = { text: RULES[id] };
    return { id, shortDescription: description, fullDescription: description, help: description };
  });
  const run = {
    tool: { driver: { name: "mdtest", rules } },
    invocations: [{ executionSuccessful: report.complete && report.errors.length === 0 }],
    columnKind: "unicodeCodePoints",
    results,
  };
  const log = { $schema: "https://json.schemastore.org/sarif-2.1.0.json", version: "2.1.0", runs: [run] };
  return jsonText(log, 2);
}
