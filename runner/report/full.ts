import { visible } from "../../checker/drawing/visible.js";
import { groupBy, unique } from "../collections/collections.js";
import type { Failure, TestResult } from "../judge/result.js";
import { IMPORT_HINT } from "../judge/setup.js";
import { shellWords } from "../text/shell.js";
import { plural } from "../text/spelling.js";
import {
  ASSERT_TYPE_HINT,
  allFindings,
  byTest,
  compareFindings,
  type Finding,
  findingsOf,
  hasDiff,
  headingOf,
  labelAmong,
  locationOf,
} from "./findings.js";
import { drawExcerpt } from "./frame.js";
import { inReadingOrder, isPlaceholder, isSyntaxError, type MissingName, missingNamesIn } from "./pages.js";
import type { Report, ReporterOptions } from "./report.js";
import { type Colors, colorsFor, indent } from "./style.js";
import { drawSummary } from "./summary.js";
import { drawDiff } from "./text-diff.js";

const MAX_SHOWN = 30;
/** How many undefined names, and how many missing modules, get a code frame. */
const MAX_FRAMES = 10;
/** How many locations are listed for each of them. */
const MAX_PLACES = 4;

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

function overflowNote({ length }: readonly Finding[]): string[] {
  return length > MAX_SHOWN ? [`… and ${length - MAX_SHOWN} more. To list them all, use --reporter concise`] : [];
}

/** The flag that would update these failures, if an update is a sensible next step. */
function updateFlag(failures: readonly Failure[]): string | undefined {
  if (failures.some(({ kind }) => kind === "library")) return undefined;
  if (failures.every(({ kind }) => kind === "wrong-reveal" || kind === "snapshot" || kind === "stale-baseline"))
    return "-u";
  if (failures.some(({ hint }) => hint === ASSERT_TYPE_HINT || hint === IMPORT_HINT)) return undefined;
  // An `assert_type` that was never evaluated is unmatched too, but has no comment that an update could change.
  const needsComment = ({ kind, expected }: Failure): boolean =>
    kind === "unexpected" || (kind === "unmatched" && expected !== undefined);
  return failures.some(needsComment) ? "--update-all" : undefined;
}

function nextSteps(failed: readonly TestResult[], { command }: ReporterOptions, colors: Colors): string {
  const [first] = failed;
  if (!first?.rerun) return "";
  const specs = unique(failed.map(({ rerun = [] }) => (rerun.at(-2) === "-c" ? rerun.at(-1) : undefined)));
  const words = specs[0] === undefined ? first.rerun : [...first.rerun.slice(0, -1), specs.join()];
  const flag = updateFlag(failed.flatMap(({ failures }) => failures));
  const rerun = visible(`${command} ${shellWords(words)}`);
  const update = flag === undefined ? "" : `\n${colors.dim("Update:")} ${rerun} ${flag}`;
  return `${colors.dim("Rerun: ")} ${rerun}${update}`;
}

/** What is wrong with one test, on all its checkers, and what to do next. */
export function drawFailures(
  results: readonly TestResult[],
  options: ReporterOptions,
  findings: readonly Finding[] = inReadingOrder(findingsOf(results)),
): { who: string; text: string } {
  const colors = colorsFor(options.color);
  const failed = results.filter(({ status }) => status === "failed");
  const who = failed.map((result) => labelAmong(result, results)).join(", ");
  const blocks = [
    ...findings.slice(0, MAX_SHOWN).map((finding) => drawFinding(finding, who, colors)),
    ...overflowNote(findings),
    nextSteps(failed, options, colors),
  ];
  return { who, text: blocks.filter((block) => block !== "").join("\n\n") };
}

function drawSection(title: string, note: string, text: string, options: ReporterOptions): string {
  const colors = colorsFor(options.color);
  const badge = options.color ? colors.inverse(colors.bold(colors.red(" FAIL "))) : "FAIL";
  return `${badge} ${colors.bold(visible(title))}  ${colors.dim(note)}\n\n${indent(text)}\n\n`;
}

function placesOf(findings: readonly Finding[]): string {
  const places = unique(findings.map(locationOf));
  const more = places.length > MAX_PLACES ? ` and ${places.length - MAX_PLACES} more` : "";
  return visible(places.slice(0, MAX_PLACES).join(", ") + more);
}

function drawMissingName({ name, findings }: MissingName, withFrame: boolean, colors: Colors): string {
  const [first, ...others] = findings;
  const count = unique(findings.map(locationOf)).length;
  const head = `${colors.bold(`\`${visible(name)}\``)} in ${plural(count, "place")}`;
  if (!first || !withFrame) return `${head}: ${placesOf(findings)}`;
  const elsewhere = others.filter((other) => locationOf(other) !== locationOf(first));
  const also = elsewhere.length > 0 ? `\nAlso at ${placesOf(elsewhere)}` : "";
  return `${head}\n${indent(drawFinding(first, first.who, colors) + also)}\n`;
}

function drawList(title: string, findings: readonly Finding[], options: ReporterOptions, note?: string): string[] {
  const { length } = unique(findings.map(({ file, failure }) => `${file}:${failure.line}`));
  const checkers = unique(findings.map(({ who }) => who));
  const everyone = checkers.length === 1 ? (checkers[0] ?? "") : "";
  const shown = findings.slice(0, MAX_SHOWN).map((one) => drawFinding(one, everyone, colorsFor(options.color)));
  return length === 0
    ? []
    : [drawSection(title, note ?? `(${length})`, [...shown, ...overflowNote(findings)].join("\n\n"), options)];
}

/** The failures in documentation that are often intended, such as undefined names. Each kind gets one heading. */
function drawMissing(findings: readonly Finding[], options: ReporterOptions): string[] {
  const colors = colorsFor(options.color);
  const missingNames = [...groupBy(missingNamesIn(findings), ({ kind }) => kind)].map(([kind, own]) => {
    const rows = own.map((missing, index) => drawMissingName(missing, index < MAX_FRAMES, colors));
    const title = kind === "name" ? "Undefined names" : "Modules that were not found";
    return drawSection(title, `(${own.length})`, rows.join("\n").trimEnd(), options);
  });
  return [
    ...drawList("Examples that are not valid Python", findings.filter(isSyntaxError), options),
    ...drawList("Calls with `...` in place of arguments", findings.filter(isPlaceholder), options),
    ...missingNames,
  ];
}

/** Comes last, since it has to be fixed first. */
function drawLibrary(all: readonly Finding[], options: ReporterOptions): string[] {
  const findings = all.filter(({ failure }) => failure.kind === "library").sort(compareFindings);
  const tests = byTest(findings.flatMap(({ results }) => results)).length;
  // Each hint is shown once, under the last failure that it applies to.
  const lastWithHint = new Map(findings.slice(0, MAX_SHOWN).map((one) => [one.failure.hint, one]));
  const shown = findings.map((one) =>
    lastWithHint.get(one.failure.hint) === one ? one : { ...one, failure: { ...one.failure, hint: undefined } },
  );
  const checkers = unique(findings.map(({ who }) => who));
  return drawList(
    `Code that ${tests === 1 ? "1 test imports" : `${tests} tests import`}`,
    shown,
    options,
    checkers.length === 1 ? `[${checkers}]` : undefined,
  );
}

export function full(report: Report, options: ReporterOptions): string {
  const findings = report.summary.failed > 0 ? allFindings(report) : [];
  const mistakes = groupBy(
    findings.filter(({ failure }) => !failure.missing && failure.kind !== "library"),
    ({ test }) => test,
  );
  const tests = byTest(findings.length > 0 ? report.tests : []).flatMap((results) => {
    const own = results.flatMap((result) => mistakes.get(result) ?? []).sort(compareFindings);
    if (!own[0]) return [];
    const { who, text } = drawFailures(results, options, own);
    return drawSection(headingOf(own[0].test), `[${who}]`, text, options);
  });
  return [
    ...tests,
    ...drawMissing(findings, options),
    ...drawLibrary(findings, options),
    drawSummary(report, options),
  ].join("");
}
