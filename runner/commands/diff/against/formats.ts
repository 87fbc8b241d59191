import { diffLines } from "diff";
import { visible } from "../../../../checker/drawing/visible.js";
import { jsonText } from "../../../report/json.js";
import { type Colors, colorsFor, indent } from "../../../report/style.js";
import { escapeMarkdown, fenced } from "../../../text/markdown.js";
import { plural } from "../../../text/spelling.js";
import { fitting, listing } from "../formats.js";
import type { ApiChange, ApiReport } from "./report.js";

const INCOMPLETE = "These mistakes in the library make types unknown, so they may hide changes";
const ADVICE =
  "If a module is missing, add it to `project.dependencies` in mdtest.toml, or use --python to name an environment that has it. If it is optional, put an ignore comment on its import";

function headline({ before, packages, changes, problems }: ApiReport): string {
  const breaking = changes.filter((one) => one.breaking).length;
  const counts =
    changes.length > 0
      ? [`${plural(breaking, "breaking change")}, ${plural(changes.length - breaking, "other change")}`]
      : problems.length > 0
        ? []
        : ["no changes"];
  return `${packages.join(", ")} since ${before}: ${[...counts, ...(problems.length > 0 ? ["the comparison is incomplete"] : [])].join(", and ")}`;
}

/** The two definitions as the lines of a diff. */
function definitions({ before, after }: ApiChange, colors: Colors): string {
  const [old = "", now = ""] = [before, after].map((text) => text && `${text}\n`);
  const rows = diffLines(old, now).flatMap(({ value, added, removed }) =>
    value
      .trimEnd()
      .split("\n")
      .map(visible)
      .map((row) => (added ? colors.green(`+ ${row}`) : removed ? colors.red(`- ${row}`) : `  ${row}`)),
  );
  return rows.join("\n");
}

function sentence({ kind, reason, checkers }: ApiChange, report: ApiReport): string {
  const only = checkers.length < report.checkers.length ? ` (${checkers.join(", ")})` : "";
  return `${kind === "changed" ? "changed" : `was ${kind}`}${reason === undefined ? "" : `: ${reason}`}${only}`;
}

function sections({ changes }: ApiReport): [title: string, changes: ApiChange[]][] {
  return [
    ["Breaking changes", changes.filter(({ breaking }) => breaking)],
    ["Other changes", changes.filter(({ breaking }) => !breaking)],
  ];
}

function problemLines({ problems }: ApiReport): string[] {
  return problems.map(
    ({ version, file, line, message, checkers }) =>
      `${file}:${line} in ${version}: ${message} (${checkers.join(", ")})`,
  );
}

function testsTitle({ tests }: ApiReport): string {
  const { differences = [], compared = 0 } = tests ?? {};
  return `Your tests and documentation: ${differences.length === 0 ? "no differences" : plural(differences.length, "difference")} in ${plural(compared, "check")}`;
}

function text(report: ApiReport, color: boolean): string {
  const colors = colorsFor(color);
  const draw = (change: ApiChange): string => {
    const title = `${colors.bold(visible(change.name))} ${visible(sentence(change, report))}`;
    return `${title}\n${indent(`${colors.cyan(visible(`${change.file}:${change.line}`))}\n${definitions(change, colors)}`)}`;
  };
  const blocks = [
    ...sections(report).flatMap(([title, changes]) =>
      changes.length > 0 ? [colors.bold(title), ...changes.map(draw)] : [],
    ),
    ...(report.tests ? [colors.bold(testsTitle(report)), ...listing(report.tests.differences, colors)] : []),
    ...(report.problems.length > 0
      ? [`${colors.bold(`${INCOMPLETE}:`)}\n${indent(visible(problemLines(report).join("\n")))}\n${ADVICE}.`]
      : []),
    `${colors.bold(visible(headline(report)))}  ${colors.dim(`(${report.checkers.join(", ")})`)}`,
  ];
  return `${blocks.join("\n\n")}\n`;
}

function markdown(report: ApiReport): string {
  const colors = colorsFor(false);
  const prose = (words: string): string =>
    words
      .split(/(`[^`\n]+`)/)
      .map((part, at) => (at % 2 === 1 ? part : escapeMarkdown(part)))
      .join("");
  const draw = (change: ApiChange): string =>
    `- ${prose(`\`${change.name}\` ${sentence(change, report)}, at \`${change.file}:${change.line}\``)}\n\n${indent(fenced(definitions(change, colors), "diff"))}`;
  const blocks = [
    `## ${escapeMarkdown(headline(report))}`,
    ...(report.problems.length > 0
      ? [`${INCOMPLETE}:`, fenced(problemLines(report).slice(0, 20).join("\n"), "text")]
      : []),
    ...sections(report).flatMap(([title, changes]) =>
      changes.length > 0 ? [`### ${title}`, ...changes.map(draw)] : [],
    ),
    ...(report.tests
      ? [
          `### ${testsTitle(report)}`,
          ...listing(report.tests.differences, colors).map((block) => fenced(block, "diff")),
        ]
      : []),
  ];
  const shown = fitting(blocks);
  const rest =
    shown.length < blocks.length
      ? [`… and ${blocks.length - shown.length} more. Run \`mdtest diff\` to see them all.`]
      : [];
  return visible(
    `${[...shown, ...rest, `Checked with ${escapeMarkdown(report.checkers.join(", "))}.`].join("\n\n")}\n`,
  );
}

export const API_FORMATS: Readonly<Record<string, (report: ApiReport, color: boolean) => string>> = {
  text,
  full: text,
  markdown,
  json: (report) => jsonText(report, 2),
};
