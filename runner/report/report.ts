import { compareVersions } from "../../checker/settings/versions.js";
import { compareText } from "../collections/collections.js";
import type { TestResult } from "../judge/result.js";

export interface Summary {
  readonly passed: number;
  readonly failed: number;
  readonly skipped: number;
  /** How many failures the baseline held, if it held any. */
  readonly known?: number;
}

export interface Report {
  readonly summary: Summary;
  readonly tests: readonly TestResult[];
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
}

/** Draws a report. */
export type Reporter = (report: Report, options: ReporterOptions) => string;

export function summarize(tests: readonly TestResult[]): Summary {
  const summary = { passed: 0, failed: 0, skipped: 0 };
  for (const test of tests) summary[test.status]++;
  const known = tests.reduce((sum, test) => sum + (test.known?.length ?? 0), 0);
  return known > 0 ? { ...summary, known } : summary;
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
  return { summary: summarize(tests), tests, updates, notices, errors, complete, shard, shardSet };
}

export function hasPassed({ summary, errors, complete }: Report): boolean {
  return summary.failed === 0 && errors.length === 0 && complete;
}

export function checkerLabel({ checker, checkerVersion }: TestResult): string {
  return checkerVersion ? `${checker} ${checkerVersion}` : checker;
}
