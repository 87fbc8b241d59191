// The parts of the terminal report that tests, pages and libraries share.

import { visible } from "../../checker/drawing/visible.js";
import { type Finding, hasDiff, locationOf } from "./findings.js";
import { drawExcerpt } from "./frame.js";
import type { ReporterOptions } from "./report.js";
import { type Colors, colorsFor, indent } from "./style.js";
import { drawDiff } from "./text-diff.js";

export function drawFinding(finding: Finding, everyone: string, colors: Colors): string {
  const { failure, who } = finding;
  const parts = [
    colors.cyan(visible(locationOf(finding))) + (who === everyone ? "" : colors.dim(`  [${who}]`)),
    drawExcerpt(failure.excerpt ?? [], failure.message, colors),
    ...(failure.hint === undefined ? [] : [colors.yellow(`${visible(failure.hint)}.`)]),
    ...(hasDiff(failure) ? ["", drawDiff(failure.expected ?? "", failure.actual ?? "", colors)] : []),
  ];
  return parts.join("\n");
}

export function drawSection(title: string, note: string, text: string, options: ReporterOptions): string {
  const colors = colorsFor(options.color);
  const badge = options.color ? colors.inverse(colors.bold(colors.red(" FAIL "))) : "FAIL";
  return `${badge} ${colors.bold(visible(title))}  ${colors.dim(note)}\n\n${indent(text)}\n\n`;
}
