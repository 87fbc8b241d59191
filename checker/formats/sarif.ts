import { fileURLToPath } from "node:url";
import type { Diagnostic, Project, Severity } from "../checker.js";
import { columnAt, lineReader } from "../project/columns.js";
import { testPaths } from "../project/disk.js";

interface Sarif {
  readonly runs: readonly {
    readonly columnKind?: string;
    readonly invocations?: readonly { readonly executionSuccessful?: boolean }[];
    readonly results: readonly {
      readonly ruleId?: string;
      readonly kind?: string;
      readonly level?: string;
      readonly message: { readonly text: string };
      readonly suppressions?: readonly unknown[];
      readonly locations: readonly {
        readonly physicalLocation: {
          readonly artifactLocation: { readonly uri: string };
          readonly region?: Partial<Record<"startLine" | "startColumn" | "endLine" | "endColumn", number>>;
        };
      }[];
    }[];
  }[];
}

const SARIF_LEVELS: Readonly<Record<string, Severity>> = { error: "error", warning: "warning" };

/** Reads a SARIF 2.1.0 log. Throws on one that lacks what a finding needs. */
export function fromSarif({ runs }: Sarif, project: Project): Diagnostic[] {
  const toTestPath = testPaths(project.root);
  const readLine = lineReader(project);
  if (runs.length === 0) throw new Error("no run");
  return runs.flatMap((run) => {
    if (run.invocations?.some((invocation) => invocation.executionSuccessful === false)) throw new Error("failed run");
    const findings = run.results.filter((result) => result.kind !== "pass" && !result.suppressions?.length);
    return findings.map(({ locations: [location], ruleId, level = "warning", message }) => {
      if (!location) throw new Error("no location");
      const { artifactLocation, region = {} } = location.physicalLocation;
      const { uri } = artifactLocation;
      const path = toTestPath(uri.startsWith("file:") ? fileURLToPath(uri) : decodeURIComponent(uri));
      const { startLine = 1, startColumn = 1, endLine = startLine, endColumn = startColumn } = region;
      const column = (line: number, given: number): number =>
        run.columnKind === "utf16CodeUnits" ? columnAt(readLine(path, line), given - 1) : given;
      return {
        path,
        start: { line: startLine, column: column(startLine, startColumn) },
        end: { line: endLine, column: column(endLine, endColumn) },
        severity: SARIF_LEVELS[level] ?? "info",
        code: ruleId,
        message: message.text.toString(),
      };
    });
  });
}
