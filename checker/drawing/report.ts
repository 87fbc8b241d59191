import path from "node:path";
import type { Diagnostic, Fix, ProjectFile } from "../checker.js";
import { drawFix } from "./fix.js";
import { drawFrame, drawSpan, type Span } from "./frame.js";

/** A diagnostic with everything else that a checker has said about it. */
export interface Reported extends Diagnostic {
  /** The text for its own place. */
  readonly label?: string;
  readonly related?: readonly (Span & { readonly message?: string })[];
  /** Lines that are shown as they are. */
  readonly help?: readonly string[];
}

/** A diagnostic without the parts that only a snapshot shows. */
export function withoutRemarks({ label: _, related: __, help: ___, ...diagnostic }: Reported): Diagnostic {
  return diagnostic;
}

/** The text of a snapshot, for a checker that draws none itself. */
export function drawReport(reported: Reported, files: readonly ProjectFile[]): string {
  const { label, related = [], help = [], fixes = [] } = reported;
  const contentOf = (file: string): string | undefined => files.find((one) => one.path === file)?.content;
  const drawPlace = (span: Span): string => {
    const lines = contentOf(span.path)?.split("\n");
    // The folder of a file outside the test depends on the machine.
    return lines
      ? drawSpan(span, lines)
      : ` --> ${path.posix.basename(span.path)}:${span.start.line}:${span.start.column}\n`;
  };
  const drawEdits = ({ title = "fix", edits }: Fix): string[] => [
    `help: ${title}\n`,
    ...[...new Set(edits.map((edit) => edit.path))].map((file) => {
      const diff = drawFix(
        contentOf(file) ?? "",
        edits.filter((edit) => edit.path === file),
      );
      return file === reported.path ? diff : ` ::: ${path.posix.basename(file)}\n${diff}`;
    }),
  ];
  return [
    drawFrame(reported, contentOf(reported.path)?.split("\n") ?? [], label),
    ...related.map((span) => `info: ${span.message ?? "related code"}\n${drawPlace(span)}`),
    ...help.map((line) => `${line}\n`),
    ...fixes.flatMap(drawEdits),
  ].join("");
}
