import { compareText, groupBy } from "../collections/collections.js";
import type { Failure, TestResult } from "../judge/result.js";
import { compareAxes } from "../plan/axes.js";

export interface Summary {
  /**
   * How many entries of `tests` passed.
   * @example 12
   */
  readonly passed: number;
  /**
   * How many failed.
   * @example 1
   */
  readonly failed: number;
  /**
   * How many were skipped.
   * @example 0
   */
  readonly skipped: number;
  /**
   * How many failures were the baseline's known failures. Absent if there were none.
   * @example 3
   */
  readonly known?: number;
}

/** An example on a page of documentation that was not checked. */
export interface LeftOut {
  /**
   * The page or included file, relative to the working folder and with `/`.
   * @example "docs/usage.md"
   */
  readonly file: string;
  /**
   * The first line that was not checked.
   * @example 40
   */
  readonly line: number;
  /**
   * The last line that was not checked.
   * @example 43
   */
  readonly endLine?: number;
  /**
   * In a notebook, the number of the cell.
   * @example 5
   */
  readonly cell?: number;
  /**
   * Why it was not checked.
   * @example "it is marked with skip: next"
   */
  readonly reason: string;
  /**
   * True if only these lines were skipped, and the rest of their example was checked.
   * @example true
   */
  readonly part?: boolean;
}

export interface Report {
  /**
   * The totals.
   * @example { "passed": 12, "failed": 1, "skipped": 0 }
   */
  readonly summary: Summary;
  /**
   * One entry for each test, checker, Python version and platform. A malformed suite is a failed entry.
   * @example [{ "file": "lists.md", … }]
   */
  readonly tests: readonly TestResult[];
  /**
   * For documentation, how many examples were checked and how many were left out.
   * @example { "checked": 30, "leftOut": 2 }
   */
  readonly examples?: { readonly checked: number; readonly leftOut: number };
  /**
   * The examples in documentation that were not checked. Only reports from early releases lack this field.
   * @example []
   */
  readonly leftOut?: readonly LeftOut[];
  /**
   * How many changes an update made in each file. With `baseline`, the changes are entries added or removed.
   * @example [{ "file": "lists.md", "changes": 2 }]
   */
  readonly updates: readonly { readonly file: string; readonly changes: number; readonly baseline?: true }[];
  /**
   * Remarks that do not fail the run.
   * @example ["Wrote mdtest.lock"]
   */
  readonly notices: readonly string[];
  /**
   * Problems outside any test, such as a file that could not be written. Any of them fails the run.
   * @example []
   */
  readonly errors: readonly string[];
  /**
   * False if the run was interrupted, or stopped early because of `--bail`.
   * @example true
   */
  readonly complete: boolean;
  /**
   * With `--shard`, which part this is.
   * @example { "index": 2, "count": 3 }
   */
  readonly shard?: { readonly index: number; readonly count: number };
  /**
   * With `--shard`, an ID that all shards of one run have in common. `merge` uses it to notice a missing shard.
   * @example "5f1c…"
   */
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

/** For a failure in the library, a key that is equal in all tests that have it on one checker. */
export function libraryKey(
  { kind, file, line, column, message }: Failure,
  { checker }: TestResult,
): string | undefined {
  return kind === "library" ? JSON.stringify([checker, file, line, column, message]) : undefined;
}

export function summarize(tests: readonly TestResult[]): Summary {
  const summary = { passed: 0, failed: 0, skipped: 0 };
  for (const test of tests) summary[test.status]++;
  const all = tests.flatMap((test) => (test.known ?? []).map((failure) => libraryKey(failure, test) ?? {}));
  const known = new Set(all).size;
  return known > 0 ? { ...summary, known } : summary;
}

/** Removes duplicates too, since several checkers and several pages may leave out the same lines. */
function sortedLeftOut(all: readonly LeftOut[]): LeftOut[] {
  return [...new Map(all.map((one) => [JSON.stringify(one), one])).values()].sort(
    (a, b) =>
      compareText(a.file, b.file) ||
      a.line - b.line ||
      (a.cell ?? 0) - (b.cell ?? 0) ||
      compareText(a.reason, b.reason),
  );
}

/** A page counts once, with the checker that checked the most of its examples. */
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
      compareAxes(a, b),
  );
  const updates = (rest.updates ?? []).toSorted((a, b) => compareText(a.file, b.file));
  const { notices = [], errors = [], complete = true, shard, shardSet } = rest;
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
