import type { Position, Severity } from "../checker.js";
import type { Span } from "../drawing/frame.js";
import type { Reported } from "../drawing/report.js";

interface Location {
  readonly path: string;
  readonly lines?: { readonly begin: number };
  readonly positions?: { readonly begin: Partial<Position>; readonly end?: Position };
}

/** An entry of a GitLab Code Quality report. */
export interface GitlabIssue {
  readonly check_name: string;
  readonly description: string;
  readonly severity: string;
  readonly location: Location;
  readonly other_locations?: readonly Location[];
  readonly content?: { readonly body?: string };
}

const SEVERITIES: Readonly<Record<string, Severity>> = { info: "info", minor: "warning" };

function spanOf({ positions, lines, path }: Location, toTestPath: (printed: string) => string): Span {
  return {
    path: toTestPath(path),
    start: { line: positions?.begin.line ?? lines?.begin ?? 1, column: positions?.begin.column ?? 1 },
    end: positions?.end,
  };
}

export function fromGitlab(issue: GitlabIssue, toTestPath: (printed: string) => string): Reported {
  const { check_name: code, description, other_locations: others, content } = issue;
  return {
    ...spanOf(issue.location, toTestPath),
    severity: SEVERITIES[issue.severity] ?? "error",
    code,
    message: description.startsWith(`${code}: `) ? description.slice(code.length + 2) : description,
    ...(others && { related: others.map((other) => spanOf(other, toTestPath)) }),
    ...(content?.body && { help: [`help: ${content.body}`] }),
  };
}
