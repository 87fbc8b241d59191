// The formats of a coverage report.

import { visible } from "../../checker/drawing/visible.js";
import { groupBy } from "../collections/collections.js";
import { jsonText } from "../report/json.js";
import { type Colors, colorsFor, indent } from "../report/style.js";
import {
  type AnnotationResult,
  type Coverage,
  type CoverageSummary,
  describeAnnotation,
  type ModuleCoverage,
  percentOf,
  totalLine,
} from "./report.js";

export type CoverageFormat = (coverage: Coverage, color: boolean) => string;

function drawTable({ modules, summary }: Coverage, colors: Colors): string {
  const width = Math.max("TOTAL".length, ...modules.map(({ file }) => file.length));
  const row = (name: string, [total, missed, percent]: readonly string[]): string =>
    `${visible(name).padEnd(width)}${total?.padStart(14)}${missed?.padStart(7)}${percent?.padStart(8)}`;
  const cells = (own: CoverageSummary): string[] => [`${own.total}`, `${own.total - own.covered}`, percentOf(own)];
  const head = row("Name", ["Annotations", "Miss", "Cover"]);
  const rule = colors.dim("-".repeat(head.length));
  const rows = modules.map((module) => row(module.file, cells(module)));
  return [head, rule, ...rows, rule, colors.bold(row("TOTAL", cells(summary)))].join("\n");
}

function drawList(title: string, results: readonly AnnotationResult[], colors: Colors): string {
  const lines = results.map((result) => {
    const { file, line, problem, suggestion = "" } = result;
    const what = `${colors.cyan(`${visible(file)}:${line}`)}  ${visible(describeAnnotation(result))}`;
    return problem === undefined ? `${what}: ${colors.dim(suggestion)}` : `${what}\n${indent(visible(problem))}`;
  });
  return results.length === 0 ? "" : `${colors.bold(title)}\n${indent(lines.join("\n"))}`;
}

/** The table by module, the annotations that are not covered, and the total. */
function table(coverage: Coverage, color: boolean): string {
  const { annotations, summary, notices } = coverage;
  const colors = colorsFor(color);
  const uncovered = annotations.filter(({ covered, problem }) => !covered && problem === undefined);
  const undecided = annotations.filter(({ problem }) => problem !== undefined);
  const blocks = [
    drawTable(coverage, colors),
    drawList("Not covered, with the test to add:", uncovered, colors),
    drawList("Counted as not covered, because a checker gave no answer when they were `Any`:", undecided, colors),
    notices.map(visible).join("\n"),
    colors.bold(totalLine(summary)),
  ];
  return `${blocks.filter(Boolean).join("\n\n")}\n`;
}

function json({ summary, annotations, notices }: Coverage): string {
  return jsonText({ summary, annotations, notices }, 2);
}

/** lcov counts lines. A line is only hit if all its annotations are covered, so that no gap is hidden. */
function lcovRecord({ file, annotations }: ModuleCoverage): string {
  const lines = [...groupBy(annotations, ({ result }) => result.line)].map(([line, own]) => ({
    line,
    hits: Number(own.every(({ result }) => result.covered)),
  }));
  const hit = lines.filter(({ hits }) => hits > 0).length;
  const counts = lines.map(({ line, hits }) => `DA:${line},${hits}`);
  return ["TN:", `SF:${file}`, ...counts, `LF:${lines.length}`, `LH:${hit}`, "end_of_record", ""].join("\n");
}

function lcov({ modules }: Coverage): string {
  return modules.map(lcovRecord).join("");
}

export const COVERAGE_FORMATS: ReadonlyMap<string, CoverageFormat> = new Map([
  ["full", table],
  ["json", json],
  ["lcov", lcov],
]);
