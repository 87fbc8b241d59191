import { digest } from "../text/digest.js";
import { allFindings, fullMessage } from "./findings.js";
import { jsonText } from "./json.js";
import type { Report } from "./report.js";
import { repositoryPaths } from "./repository.js";

/** A Code Quality report. A fingerprint leaves out the line, so that a failure is the same one after an edit above it. */
export function gitlab(report: Report): string {
  const seen = new Map<string, number>();
  const fromRoot = repositoryPaths();
  const issues = allFindings(report).map((finding) => {
    const { test, failure } = finding;
    const identity = JSON.stringify([fromRoot(test.file), test.name, test.checker, failure.kind, failure.message]);
    seen.set(identity, (seen.get(identity) ?? 0) + 1);
    return {
      description: fullMessage(finding),
      check_name: failure.kind,
      fingerprint: digest([identity, seen.get(identity)]),
      severity: "major",
      location: { path: fromRoot(finding.file), lines: { begin: failure.line } },
    };
  });
  return jsonText(issues, 2);
}
