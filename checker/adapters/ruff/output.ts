import type { Diagnostic, TextEdit } from "../../checker.js";

interface Location {
  readonly row: number;
  readonly column: number;
}

/** An entry of ruff's JSON report. */
export interface Finding {
  readonly filename: string;
  /** The line on which a `# noqa` would hide it. */
  readonly noqa_row?: number | null;
  readonly cell: number | null;
  readonly code: string | null;
  readonly name?: string;
  readonly message: string;
  readonly severity?: string;
  readonly location: Location | null;
  readonly end_location: Location | null;
  readonly fix: {
    readonly applicability: string;
    readonly edits: readonly { content: string | null; location: Location; end_location: Location }[];
  } | null;
}

/** Whether its fix is only a suggestion, which ruff never applies and which may be invalid. */
export function isDisplayOnly({ fix }: Finding): boolean {
  return fix?.applicability.startsWith("display") === true;
}

export function editsOf({ fix }: Finding, path: string): TextEdit[] {
  return (fix?.edits ?? []).map(({ content, location: start, end_location: end }) => ({
    path,
    start: { line: start.row, column: start.column },
    end: { line: end.row, column: end.column },
    content: content ?? "",
  }));
}

export function toDiagnostic(finding: Finding, path: string): Diagnostic {
  const { location, end_location: end } = finding;
  return {
    path,
    cell: finding.cell ?? undefined,
    start: { line: location?.row ?? 1, column: location?.column ?? 1 },
    end: end ? { line: end.row, column: end.column } : undefined,
    severity: finding.severity === "warning" ? "warning" : "error",
    code: finding.name ?? finding.code ?? "invalid-syntax",
    alias: finding.code ?? undefined,
    message: finding.message,
    unimportedReveal: finding.code === "F821" && finding.message.includes("`reveal_type`"),
    ...(finding.fix && !isDisplayOnly(finding) && { fixes: [{ edits: editsOf(finding, path) }] }),
  };
}
