import { visible } from "../../../checker/drawing/visible.js";
import { groupBy } from "../../collections/collections.js";
import { SetupError } from "../../errors/errors.js";
import { jsonText } from "../../report/json.js";
import { type Colors, colorsFor, wantsColor } from "../../report/style.js";
import type { Flags } from "../../terminal/invocation.js";
import { destinationsOf } from "../../terminal/output.js";
import { deliver } from "../../terminal/report-files.js";
import { escapeMarkdown, fenced, markdownTable } from "../../text/markdown.js";
import { plural, suggest } from "../../text/spelling.js";
import type { Comparison, Entry } from "./comparison.js";

type Row = readonly (string | number)[];

/** A comment on a pull request may hold 65,536 characters. */
const MAX_MARKDOWN_LENGTH = 50_000;

/** The first blocks, as many as fit in a comment. */
export function fitting(blocks: readonly string[]): string[] {
  let room = MAX_MARKDOWN_LENGTH;
  return blocks.filter((block) => {
    room -= block.length + 2;
    return room > 0;
  });
}

function headline({ before, after, compared, notCompared, summary, differences }: Comparison): string {
  const counts = `${summary.added} added, ${summary.removed} removed, ${summary.changed} changed`;
  const scope = `${plural(compared, "test")}${notCompared > 0 ? ` (${notCompared} more not compared)` : ""}`;
  return `${before} → ${after}: ${differences.length === 0 ? "no differences" : counts} in ${scope}`;
}

function tables({ renamed, rules }: Comparison): { header: string[]; rows: Row[] }[] {
  return [
    { header: ["Renamed", "count"], rows: renamed.map(({ from, to, count }) => [`${from} → ${to}`, count]) },
    {
      header: ["Rule", "added", "removed", "changed"],
      rows: rules.map((row) => [row.rule, row.added, row.removed, row.changed]),
    },
  ].filter(({ rows }) => rows.length > 0);
}

export function listing(entries: readonly Entry[], colors: Colors): string[] {
  const draw = (sign: string, reported: Entry["before"], paint: (text: string) => string): string[] =>
    reported
      ? [
          paint(
            visible(
              `${sign} ${reported.severity}[${reported.rule}] ${reported.message.replaceAll("\n", `\n${sign}   `)}`,
            ),
          ),
        ]
      : [];
  return [
    ...groupBy(
      entries,
      ({ file, line, mode, checker }) =>
        `${file}:${line}${checker === undefined ? "" : ` on ${checker}`}${mode === undefined ? "" : ` in ${mode} mode`}`,
    ),
  ].map(([place, own]) =>
    [
      colors.cyan(visible(place)),
      ...(own[0]?.source ? [`  ${visible(own[0].source)}`] : []),
      ...own.flatMap(({ before, after }) => [...draw("-", before, colors.red), ...draw("+", after, colors.green)]),
    ].join("\n"),
  );
}

function text(comparison: Comparison, color: boolean): string {
  const colors = colorsFor(color);
  const drawn = tables(comparison).map(({ header, rows }) => {
    const width = Math.max(...[header, ...rows].map(([name]) => String(name).length));
    const line = ([name, ...counts]: Row): string =>
      String(name).padEnd(width) + counts.map((cell) => String(cell || "·").padStart(9)).join("");
    return [colors.bold(line(header)), ...rows.map((row) => visible(line(row)))].join("\n");
  });
  return `${[colors.bold(visible(headline(comparison))), ...drawn, ...listing(comparison.differences, colors)].join("\n\n")}\n`;
}

function markdown(comparison: Comparison): string {
  const all = listing(comparison.differences, colorsFor(false));
  const shown = fitting(all);
  const rest = shown.length < all.length ? `\n\n… and ${plural(all.length - shown.length, "more line")}.` : "";
  const details = `<details>\n<summary>Each difference</summary>\n\n${fenced(shown.join("\n\n"), "diff")}${rest}\n\n</details>`;
  const drawn = tables(comparison).map(({ header, rows }) => markdownTable(header, rows));
  const blocks = [`## ${escapeMarkdown(headline(comparison))}`, ...drawn, ...(all.length > 0 ? [details] : [])];
  return visible(`${blocks.join("\n\n")}\n`);
}

export const DIFF_FORMATS: Readonly<Record<string, (comparison: Comparison, color: boolean) => string>> = {
  text,
  full: text,
  markdown,
  json: (comparison) => jsonText(comparison, 2),
};

/** Checks the formats before the run, so that a mistake in a name costs no time. */
export function writerFor<Found>(
  flags: Flags,
  formats: Readonly<Record<string, (found: Found, color: boolean) => string>>,
): (found: Found) => void {
  const destinations = destinationsOf(flags, "text");
  const unknown = destinations.find(({ name }) => !Object.hasOwn(formats, name))?.name;
  if (unknown !== undefined)
    throw new SetupError(`\`diff\` has no format \`${unknown}\`. ${suggest(unknown, Object.keys(formats))}`);
  return (found) => {
    for (const { name, file } of destinations)
      deliver(file, formats[name]?.(found, !file && wantsColor(process.stdout)) ?? "");
  };
}
