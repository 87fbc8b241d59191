import type { Diagnostic, Position, Severity } from "../checker.js";

/** An entry of a GitLab Code Quality report. */
export interface GitlabIssue {
  readonly check_name: string;
  readonly description: string;
  readonly severity: string;
  readonly location: {
    readonly path: string;
    readonly lines?: { readonly begin: number };
    readonly positions?: { readonly begin: Partial<Position>; readonly end?: Position };
  };
}

const SEVERITIES: Readonly<Record<string, Severity>> = { info: "info", minor: "warning" };

export function fromGitlab(issue: GitlabIssue, toTestPath: (printed: string) => string): Diagnostic {
  const { positions, lines, path } = issue.location;
  const prefix = `${issue.check_name}: `;
  return {
    path: toTestPath(path),
    start: { line: positions?.begin.line ?? lines?.begin ?? 1, column: positions?.begin.column ?? 1 },
    end: positions?.end,
    severity: SEVERITIES[issue.severity] ?? "error",
    code: issue.check_name,
    message: issue.description.startsWith(prefix) ? issue.description.slice(prefix.length) : issue.description,
  };
}
