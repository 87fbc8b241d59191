import type { Diagnostic } from "../../checker.js";
import { drawFix, UNSAFE_FIX } from "../../drawing/fix.js";
import { drawFrame, type Marker } from "../../drawing/frame.js";
import { linesOf } from "../../project/notebook.js";
import type { Finding } from "./output.js";

/** The parts of a diagnostic that ruff's `full` format has and its JSON lacks. */
interface Details {
  readonly label?: string;
  readonly markers: readonly Marker[];
  readonly advice: readonly string[];
}

/** Reads each diagnostic of the `full` format: a heading, then a line with an arrow. */
export function readDetails(full: string): Details[] {
  return full
    .replaceAll("\r\n", "\n")
    .split(/^(?=(?!help: |info: |note: )\S.*\n *--> )/m)
    .filter((block) => /\n *--> /.test(block))
    .map((block) => {
      const [frame = ""] = block.split(/^(?:help|info|note): /m);
      const markers: Marker[] = [];
      let line = 0;
      for (const row of frame.split("\n")) {
        line = Number(/^ *(\d+) \|/.exec(row)?.[1] ?? line);
        const secondary = /^ +\| ( *-+(?: .*)?)$/.exec(row)?.[1];
        if (secondary !== undefined) markers.push({ line, row: secondary });
      }
      const label = /^ +\| [ |_]*\^+ (.+)$/m.exec(frame)?.[1];
      return { label, markers, advice: block.match(/^(?:help|info): .*$/gm) ?? [] };
    });
}

const CAUTIONS: Readonly<Record<string, string>> = {
  unsafe: UNSAFE_FIX,
  displayonly: "note: This is a display-only fix and is likely to be incorrect\n",
};

/** Draws a diagnostic as in the snapshots of ruff's own suites: under its code, with no context lines, and with its fix. */
export function render(diagnostic: Diagnostic, finding: Finding, content: string, details?: Details): string {
  const { label, markers, advice = [] } = details ?? {};
  const suffix = `: ${label}`;
  const message =
    label && finding.message.endsWith(suffix) ? finding.message.slice(0, -suffix.length) : finding.message;
  const lines = linesOf(content, diagnostic.cell);
  const heading = `${diagnostic.severity}[${finding.code ?? diagnostic.code}]: ${message}`;
  const frame = drawFrame(diagnostic, lines, { heading, label, markers }) + advice.map((line) => `${line}\n`).join("");
  if (!finding.fix) return frame;
  const edits = finding.fix.edits.map((edit) => ({
    start: { line: edit.location.row, column: edit.location.column },
    end: { line: edit.end_location.row, column: edit.end_location.column },
    content: edit.content ?? "",
  }));
  const cell = diagnostic.cell === undefined ? "" : ` ::: cell ${diagnostic.cell}\n`;
  const caution = CAUTIONS[finding.fix.applicability.replace(/\W|_/g, "")] ?? "";
  return `${frame}${cell}${drawFix(lines, edits)}${caution}`;
}
