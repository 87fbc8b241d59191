import { visible } from "../../checker/drawing/visible.js";
import { groupBy, unique } from "../collections/collections.js";
import type { TestResult } from "../judge/result.js";
import { shellWords } from "../text/shell.js";
import { drawDigest, needsDigest } from "./digest.js";
import { allFindings, byTest, compareFindings, type Finding, findingsOf, headingOf, labelAmong } from "./findings.js";
import { inReadingOrder } from "./pages.js";
import type { Report, ReporterOptions } from "./report.js";
import { drawFinding, drawSection } from "./sections.js";
import { type Colors, colorsFor } from "./style.js";
import { drawSummary } from "./summary.js";

const MAX_SHOWN = 30;

function overflowNote({ length }: readonly Finding[]): string[] {
  return length > MAX_SHOWN ? [`… and ${length - MAX_SHOWN} more. To list them all, use --reporter concise`] : [];
}

function nextSteps(failed: readonly TestResult[], { command }: ReporterOptions, colors: Colors): string {
  const [first] = failed;
  if (!first?.rerun) return "";
  const specs = unique(failed.map(({ rerun = [] }) => (rerun.at(-2) === "-c" ? rerun.at(-1) : undefined)));
  const words = specs[0] === undefined ? first.rerun : [...first.rerun.slice(0, -1), specs.join()];
  const updates = failed.flatMap(({ update }) => (update ? [update] : []));
  const update =
    updates.length === failed.length ? (updates.find((one) => one.at(-1) !== "-u") ?? updates[0]) : undefined;
  const draw = (label: string, args: readonly string[]): string =>
    `${colors.dim(label)} ${visible(`${command} ${shellWords(args)}`)}`;
  return [draw("Rerun: ", words), ...(update ? [draw("Update:", update)] : [])].join("\n");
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

function drawList(title: string, findings: readonly Finding[], options: ReporterOptions, note?: string): string[] {
  const { length } = unique(findings.map(({ file, failure }) => `${file}:${failure.line}`));
  const checkers = unique(findings.map(({ who }) => who));
  const everyone = checkers.length === 1 ? (checkers[0] ?? "") : "";
  const shown = findings.slice(0, MAX_SHOWN).map((one) => drawFinding(one, everyone, colorsFor(options.color)));
  return length === 0
    ? []
    : [drawSection(title, note ?? `(${length})`, [...shown, ...overflowNote(findings)].join("\n\n"), options)];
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
  const own = findings.filter(({ failure }) => !failure.missing && failure.kind !== "library");
  const ofPages = own.filter(({ test, failure }) => test.examples !== undefined && failure.kind === "unexpected");
  const isDigest = !options.verbose && needsDigest(ofPages);
  const digested = new Set(isDigest ? ofPages : []);
  const mistakes = groupBy(
    own.filter((one) => !digested.has(one)),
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
    ...drawDigest(
      [...digested],
      findings.filter(({ failure }) => failure.missing),
      options,
    ),
    ...drawLibrary(findings, options),
    drawSummary(report, options),
  ].join("");
}
