import { visible } from "../../checker/drawing/visible.js";
import { escapeMarkdown, fenced, markdownTable } from "../text/markdown.js";
import { byTest, headingOf } from "./findings.js";
import { drawFailures } from "./full.js";
import type { Report, ReporterOptions } from "./report.js";
import { countsByChecker, countsLine, remarks, STATUSES } from "./summary.js";

/** A job summary of GitHub Actions is limited to 1 MiB. */
const MAX_TESTS = 50;

/** The lines of a remark after the first are code for the user to copy, so they go in a code block. */
function listItem(remark: string): string {
  const [first = "", ...code] = remark.trim().split("\n");
  const block = code.length > 0 ? `\n\n${fenced(code.join("\n").trim(), "text")}\n` : "";
  return `- ${escapeMarkdown(first)}${block}`;
}

export function markdown(report: Report, options: ReporterOptions): string {
  const failing = byTest(report.tests).filter((results) => results.some(({ status }) => status === "failed"));
  const rows = countsByChecker(report).map(([label, counts]) => [label, ...STATUSES.map((status) => counts[status])]);
  const blocks = [
    `## mdtest: ${countsLine(report.summary)}`,
    markdownTable(["Checker", "Passed", "Failed", "Skipped"], rows),
    [...report.errors, ...remarks(report, options.verbose)].map(listItem).join("\n"),
    ...failing.slice(0, MAX_TESTS).map((results) => {
      const { who, text } = drawFailures(results, { ...options, color: false });
      const heading = results[0] ? headingOf(results[0]) : "";
      return `### ${escapeMarkdown(`${heading} [${who}]`)}\n\n${fenced(text.slice(0, 15_000), "text")}`;
    }),
    failing.length > MAX_TESTS ? `… and ${failing.length - MAX_TESTS} more failed tests.` : "",
  ];
  return visible(`${blocks.filter((block) => block !== "").join("\n\n")}\n`);
}
