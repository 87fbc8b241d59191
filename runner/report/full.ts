import { visible } from "../../checker/drawing/visible.js";
import { unique } from "../collections/collections.js";
import type { TestResult } from "../judge/result.js";
import { shellWords } from "../text/shell.js";
import { byTest, type Finding, findingsOf, hasDiff, labelAmong, locationOf } from "./findings.js";
import { drawExcerpt } from "./frame.js";
import type { Report, ReporterOptions } from "./report.js";
import { type Colors, colorsFor, indent } from "./style.js";
import { drawSummary } from "./summary.js";
import { drawDiff } from "./text-diff.js";

const MAX_SHOWN = 30;

function drawFinding(finding: Finding, everyone: string, colors: Colors): string {
  const { failure, who } = finding;
  const parts = [
    colors.cyan(visible(locationOf(finding))) + (who === everyone ? "" : colors.dim(`  [${who}]`)),
    drawExcerpt(failure.excerpt ?? [], failure.message, colors),
    ...(failure.hint === undefined ? [] : [colors.yellow(`${visible(failure.hint)}.`)]),
    ...(hasDiff(failure) ? ["", drawDiff(failure.expected ?? "", failure.actual ?? "", colors)] : []),
  ];
  return parts.join("\n");
}

function nextSteps(failed: readonly TestResult[], { command }: ReporterOptions, colors: Colors): string {
  const [first] = failed;
  if (!first?.rerun) return "";
  const specs = unique(failed.map(({ rerun = [] }) => (rerun.at(-2) === "-c" ? rerun.at(-1) : undefined)));
  const words = specs[0] === undefined ? first.rerun : [...first.rerun.slice(0, -1), specs.join()];
  const kinds = failed.flatMap(({ failures }) => failures.map(({ kind }) => kind));
  const flag = kinds.every((kind) => kind === "wrong-reveal" || kind === "snapshot" || kind === "stale-baseline")
    ? "-u"
    : kinds.some((kind) => kind === "unmatched" || kind === "unexpected") && "--update-all";
  const rerun = visible(`${command} ${shellWords(words)}`);
  return [`${colors.dim("Rerun: ")} ${rerun}`, ...(flag ? [`${colors.dim("Update:")} ${rerun} ${flag}`] : [])].join(
    "\n",
  );
}

/** What is wrong with one test, on all its checkers, and what to do next. */
export function drawFailures(results: readonly TestResult[], options: ReporterOptions): { who: string; text: string } {
  const colors = colorsFor(options.color);
  const failed = results.filter(({ status }) => status === "failed");
  const who = failed.map((result) => labelAmong(result, results)).join(", ");
  const findings = findingsOf(results);
  const blocks = [
    ...findings.slice(0, MAX_SHOWN).map((finding) => drawFinding(finding, who, colors)),
    findings.length > MAX_SHOWN ? `… and ${findings.length - MAX_SHOWN} more, which --reporter concise lists` : "",
    nextSteps(failed, options, colors),
  ];
  return { who, text: blocks.filter((block) => block !== "").join("\n\n") };
}

export function full(report: Report, options: ReporterOptions): string {
  const colors = colorsFor(options.color);
  const failures = byTest(report.summary.failed > 0 ? report.tests : [])
    .filter((results) => results.some(({ status }) => status === "failed"))
    .map((results) => {
      const { who, text } = drawFailures(results, options);
      const badge = options.color ? colors.inverse(colors.bold(colors.red(" FAIL "))) : "FAIL";
      return `${badge} ${colors.bold(visible(results[0]?.name ?? ""))}  ${colors.dim(`[${who}]`)}\n\n${indent(text)}\n\n`;
    });
  return failures.join("") + drawSummary(report, options);
}
