// The public library. Whatever is exported here must keep working in every later release.
import type { Checker } from "../checker/checker.js";
import { run as runSuites } from "./pipeline.js";
import type { Report } from "./report/report.js";

export type {
  Checker,
  Diagnostic,
  Fix,
  Position,
  Project,
  ProjectFile,
  Session,
  Setup,
  Severity,
  TextEdit,
  Tool,
} from "../checker/checker.js";
export { SetupError } from "./errors/errors.js";
export type { Failure, FailureKind, TestResult } from "./judge/result.js";
export type { LeftOut, Report, Reporter, ReporterOptions, Summary } from "./report/report.js";
export { reporters } from "./report/reporters.js";

/** Each option but the first two and the last is the flag of the same name. */
export interface RunOptions {
  /** Where filters and the report's paths start. Default: the working folder. */
  readonly cwd?: string;
  /** Checkers of your own, which `checkers` and `mdtest.toml` can then name. */
  readonly adapters?: readonly Checker[];
  readonly filters?: readonly string[];
  readonly checkers?: readonly string[];
  readonly testName?: string;
  /** `--enable-external` */
  readonly external?: boolean;
  /** `reveals` is `-u`, and `all` is `--update-all`. */
  readonly update?: "reveals" | "all";
  /** `update` is `--update-baseline`, and `ignore` is `--no-baseline`. */
  readonly baseline?: "update" | "ignore";
  readonly upgradeLocks?: boolean;
  readonly config?: string;
  readonly preset?: string;
  readonly python?: string;
  readonly isolate?: boolean;
  readonly maxWorkers?: number;
  readonly timeout?: number;
  readonly passWithNoTests?: boolean;
  /** Stops the run, whose report is then not `complete`. */
  readonly signal?: AbortSignal;
}

/** Runs suites. A failed test is in the report; a run that cannot start throws a `SetupError`. */
export function run(options: RunOptions = {}): Promise<Report> {
  const {
    cwd = process.cwd(),
    adapters,
    checkers,
    config,
    preset,
    python,
    filters,
    testName,
    passWithNoTests,
  } = options;
  const { external, upgradeLocks, isolate, maxWorkers, timeout, update, baseline, signal } = options;
  return runSuites({
    config: { cwd, adapters, checkers, config, preset, python },
    select: { filters, testName, passWithNoTests },
    plan: { external: external || upgradeLocks },
    provide: { upgradeLocks },
    execute: { isolate, maxWorkers, timeout },
    update: update && { mode: update },
    baseline: { mode: baseline },
    signal,
  });
}
