import { visible } from "../../checker/drawing/visible.js";
import { compareText, groupBy, unique } from "../collections/collections.js";
import { axesKey } from "../plan/axes.js";
import { plural } from "../text/spelling.js";
import { byTest, labelAmong } from "./findings.js";
import { type Report, type ReporterOptions, type Summary, summarize } from "./report.js";
import { colorsFor } from "./style.js";

export const STATUSES = ["passed", "failed", "skipped"] as const;
const MAX_REASONS = 6;
/** Up to this many left-out examples are listed without `--verbose`. */
const FEW_LEFT_OUT = 3;

/** The counts for each checker, and for each Python version, platform and mode if every test runs for several. */
export function countsByChecker({ tests }: Report): [string, Summary][] {
  const byVersion = byTest(tests).every((own) => unique(own.map(axesKey)).length > 1);
  const labelled = tests.map((result) => ({ result, label: labelAmong(result, byVersion ? tests : []) }));
  return [...groupBy(labelled, ({ label }) => label)]
    .map(([label, own]): [string, Summary] => [label, summarize(own.map(({ result }) => result))])
    .sort(([a], [b]) => compareText(a, b));
}

export function countsLine({ passed, failed, skipped, known = 0 }: Summary): string {
  const knownPart = known > 0 ? `, ${plural(known, "known failure")}` : "";
  return `${passed} passed, ${failed} failed${skipped > 0 ? `, ${skipped} skipped` : ""}${knownPart}`;
}

function examplesRemarks({ examples, leftOut = [] }: Report, verbose: boolean): string[] {
  if (!examples) return [];
  const parts = leftOut.filter(({ part }) => part).length;
  const gaps = parts > 0 ? ` (except for ${plural(parts, "passage")})` : "";
  const line = `${plural(examples.checked, "example")} checked${gaps}, ${examples.leftOut} left out`;
  if (leftOut.length === 0) return [line];
  const shown = verbose || leftOut.length <= FEW_LEFT_OUT ? leftOut : [];
  const list = shown.map(
    ({ file, line: at, cell, reason }) => `  ${file}:${at}${cell ? ` (cell ${cell})` : ""}: ${reason}`,
  );
  return list.length > 0 ? [`${line}:`, ...list] : [`${line}. To see which, add --verbose`];
}

function updateRemarks({ updates }: Report): string[] {
  const suites = updates.filter(({ baseline }) => !baseline);
  const total = suites.reduce((sum, { changes }) => sum + changes, 0);
  return [
    ...(total > 0 ? [`Updated ${plural(total, "expectation")} in ${plural(suites.length, "file")}:`] : []),
    ...suites.map(({ file, changes }) => `  ${file} (${changes})`),
    ...updates
      .filter(({ baseline }) => baseline)
      .map(
        ({ file, changes }) => `Updated ${file}: ${changes} ${changes === 1 ? "entry" : "entries"} added or removed`,
      ),
  ];
}

/** What the reader should know besides the failures. */
export function remarks(report: Report, verbose: boolean = false): string[] {
  const { tests, notices, complete } = report;
  const reasons = [
    ...groupBy(
      tests.filter(({ status }) => status === "skipped"),
      ({ reason }) => reason,
    ),
  ];
  return [
    ...reasons
      .sort(([, a], [, b]) => b.length - a.length)
      .slice(0, MAX_REASONS)
      .map(([reason, own]) => `Skipped ${plural(own.length, "test")}: ${reason}`),
    ...(reasons.length > MAX_REASONS ? ["To see why the other tests were skipped, use --reporter json"] : []),
    ...updateRemarks(report),
    ...notices,
    ...examplesRemarks(report, verbose),
    ...(complete ? [] : ["The run stopped early, so some tests were not run"]),
  ];
}

/** The closing lines of the terminal reports. */
export function drawSummary(report: Report, { color, seconds, verbose }: ReporterOptions): string {
  const colors = colorsFor(color);
  const paint = { passed: colors.green, failed: colors.red, skipped: colors.yellow };
  const rows = countsByChecker(report);
  const width = Math.max(0, ...rows.map(([label]) => label.length));
  const table = [
    colors.dim(`${"".padEnd(width)}${STATUSES.map((status) => status.padStart(9)).join("")}`),
    ...rows.map(([label, counts]) => {
      const cells = STATUSES.map((status) =>
        (counts[status] > 0 ? paint[status] : colors.dim)(String(counts[status]).padStart(9)),
      );
      return label.padEnd(width) + cells.join("");
    }),
  ];
  const files = plural(unique(report.tests.map(({ file }) => file)).length, "file");
  const facts = [
    ...(rows.length === 1 ? rows.map(([label]) => label) : []),
    files,
    ...(seconds === undefined ? [] : [`${seconds.toFixed(2)} s`]),
  ];
  const status =
    report.summary.failed > 0 || report.errors.length > 0
      ? "failed"
      : report.complete && report.summary.passed > 0
        ? "passed"
        : "skipped";
  const blocks = [
    rows.length > 1 ? table.join("\n") : "",
    [
      ...remarks(report, verbose).map(visible),
      ...report.errors.map((error) => colors.red(`error: ${visible(error)}`)),
    ].join("\n"),
    `${colors.bold(paint[status](countsLine(report.summary)))}  ${colors.dim(`(${facts.join(", ")})`)}`,
  ];
  return `${blocks.filter((block) => block !== "").join("\n\n")}\n`;
}
