import { visible } from "../../checker/drawing/visible.js";
import { groupBy } from "../collections/collections.js";
import { allFindings, type Finding, locationOf } from "./findings.js";
import { inReadingOrder } from "./pages.js";
import type { Report, ReporterOptions } from "./report.js";
import { colorsFor } from "./style.js";
import { drawSummary } from "./summary.js";

// The formats that give each failure one line.

function oneLine({ failure, who }: Finding): string {
  return visible(`${failure.message.replace(/\n\s*/g, " ")} [${who}]`);
}

export function concise(report: Report, options: ReporterOptions): string {
  const { cyan, red } = colorsFor(options.color);
  const lines = inReadingOrder(allFindings(report)).map(
    (found) => `${cyan(visible(locationOf(found)))}: ${red(found.failure.kind)}: ${oneLine(found)}\n`,
  );
  return [lines.join(""), drawSummary(report, options)].filter((block) => block !== "").join("\n");
}

export function grouped(report: Report, options: ReporterOptions): string {
  const { bold, dim, red } = colorsFor(options.color);
  const files = [...groupBy(allFindings(report), ({ file }) => file)].map(([file, findings]) => {
    const rows = findings.map((found) => {
      const { line, column = 1, kind } = found.failure;
      return `  ${dim(`${line}:${column}`.padEnd(8))} ${red(kind)} ${oneLine(found)}\n`;
    });
    return `${bold(visible(file))}:\n${rows.join("")}\n`;
  });
  return files.join("") + drawSummary(report, options);
}

export function pylint(report: Report): string {
  return allFindings(report)
    .map((found) => `${visible(found.file)}:${found.failure.line}: [${found.failure.kind}] ${oneLine(found)}\n`)
    .join("");
}
