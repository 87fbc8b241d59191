import { compareVersions } from "../../checker/settings/versions.js";
import { compareText, groupBy } from "../collections/collections.js";
import type { TestResult } from "../judge/result.js";

export interface Summary {
  readonly passed: number;
  readonly failed: number;
  readonly skipped: number;
  /** How many failures the baseline held, if it held any. */
  readonly known?: number;
}

/** An example on a page of documentation that was not checked. */
export interface LeftOut {
  /** From the working folder, with `/`. */
  readonly file: string;
  readonly line: number;
  readonly endLine?: number;
  /** In a notebook, from 1. */
  readonly cell?: number;
  readonly reason: string;
  /** Set if only these lines were skipped, and the rest of their example was checked. */
  readonly part?: boolean;
}

export interface Report {
  readonly summary: Summary;
  readonly tests: readonly TestResult[];
  /** How many examples were checked and left out. Only in a run of documentation. */
  readonly examples?: { readonly checked: number; readonly leftOut: number };
  /** Every run gives it. A report from an earlier release does not have it. */
  readonly leftOut?: readonly LeftOut[];
  /** How many expectations an update changed in each file. */
  readonly updates: readonly { readonly file: string; readonly changes: number }[];
  readonly notices: readonly string[];
  /** Faults outside any test, such as a failed write. With any, the run has failed. */
  readonly errors: readonly string[];
  /** False if the run was interrupted or bailed out. */
  readonly complete: boolean;
  readonly shard?: { readonly index: number; readonly count: number };
  /** With `shard`: a name for all the tests that were divided, which is the same in each of their shards. */
  readonly shardSet?: string;
}

export interface ReporterOptions {
  readonly color: boolean;
  /** What the user types to run mdtest. */
  readonly command: string;
  readonly seconds?: number;
  readonly verbose?: boolean;
}

/** Draws a report. */
export type Reporter = (report: Report, options: ReporterOptions) => string;

export function summarize(tests: readonly TestResult[]): Summary {
  const summary = { passed: 0, failed: 0, skipped: 0 };
  for (const test of tests) summary[test.status]++;
  const known = tests.reduce((sum, test) => sum + (test.known?.length ?? 0), 0);
  return known > 0 ? { ...summary, known } : summary;
}

/** Each once, since several checkers and several pages may leave out the same lines. */
function sortedLeftOut(all: readonly LeftOut[]): LeftOut[] {
  return [...new Map(all.map((one) => [JSON.stringify(one), one])).values()].sort(
    (a, b) =>
      compareText(a.file, b.file) ||
      a.line - b.line ||
      (a.cell ?? 0) - (b.cell ?? 0) ||
      compareText(a.reason, b.reason),
  );
}

/** A page counts once, with the checker that saw the most of it. */
function countExamples(tests: readonly TestResult[], leftOut: readonly LeftOut[]): Report["examples"] {
  const pages = [
    ...groupBy(
      tests.filter(({ examples }) => examples !== undefined),
      ({ file }) => file,
    ).values(),
  ];
  if (pages.length + leftOut.length === 0) return undefined;
  const whole = leftOut.filter(({ part }) => !part).map(({ file, line, cell }) => `${line}:${cell}:${file}`);
  return {
    checked: pages.reduce((sum, own) => sum + Math.max(...own.map(({ examples = 0 }) => examples)), 0),
    leftOut: new Set(whole).size,
  };
}

/** Puts results in an order that depends on neither timing nor sharding. */
export function makeReport(results: readonly TestResult[], rest: Partial<Report> = {}): Report {
  const tests = results.toSorted(
    (a, b) =>
      compareText(a.file, b.file) ||
      a.line - b.line ||
      compareText(a.checker, b.checker) ||
      compareText(a.checkerVersion ?? "", b.checkerVersion ?? "") ||
      compareVersions(a.pythonVersion ?? "0", b.pythonVersion ?? "0") ||
      compareText(a.pythonPlatform ?? "", b.pythonPlatform ?? ""),
  );
  const { updates = [], notices = [], errors = [], complete = true, shard, shardSet } = rest;
  const leftOut = sortedLeftOut(rest.leftOut ?? []);
  const examples = countExamples(tests, leftOut);
  return { summary: summarize(tests), examples, tests, leftOut, updates, notices, errors, complete, shard, shardSet };
}

export function hasPassed({ summary, errors, complete }: Report): boolean {
  return summary.failed === 0 && errors.length === 0 && complete;
}

export function checkerLabel({ checker, checkerVersion }: TestResult): string {
  return checkerVersion ? `${checker} ${checkerVersion}` : checker;
}
