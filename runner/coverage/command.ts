// `--coverage` on the command line.

import { SetupError } from "../errors/errors.js";
import type { RunOptions } from "../pipeline.js";
import { full } from "../report/full.js";
import type { Report } from "../report/report.js";
import { TERMINAL_REPORTERS } from "../report/reporters.js";
import { wantsColor } from "../report/style.js";
import { remarks } from "../report/summary.js";
import type { Flags, Invocation } from "../terminal/invocation.js";
import { destinationsOf } from "../terminal/output.js";
import { commandName, print, printError } from "../terminal/print.js";
import { hasProgressLine, type Progress, withProgress } from "../terminal/progress.js";
import { deliver } from "../terminal/report-files.js";
import { runOptionsOf } from "../terminal/run-options.js";
import { plural } from "../text/spelling.js";
import { COVERAGE_FORMATS, type CoverageFormat } from "./formats.js";
import { type CoverageProgress, type Measurement, measureCoverage } from "./measure.js";
import type { Coverage } from "./report.js";

/** In a log, which has no spinner, progress gets a line this often. */
const LOG_EVERY_MS = 15_000;

const NOT_WITH_COVERAGE: Partial<Record<keyof Flags, string>> = {
  watch: "--watch",
  update: "--update",
  updateAll: "--update-all",
  updateBaseline: "--update-baseline",
  shard: "--shard",
  changed: "--changed",
  install: "--install",
};

function refuseFlags(flags: Flags): void {
  const [, flag] = Object.entries(NOT_WITH_COVERAGE).find(([name]) => flags[name as keyof Flags]) ?? [];
  if (flag !== undefined)
    throw new SetupError(`--coverage cannot be used with ${flag}. Measure coverage in a run of its own`);
}

/** Runs the tests and measures their coverage, with progress on standard error. */
export async function measureWithProgress(flags: Flags, options: RunOptions, progress: Progress): Promise<Measurement> {
  let text = "";
  const onProgress = ({ checker, done, total }: CoverageProgress): void => {
    text = `Measuring coverage with ${checker}: ${done} of ${plural(total, "annotation")} done`;
    progress.show(text);
  };
  const timer = hasProgressLine()
    ? undefined
    : setInterval(() => text && process.stderr.write(`${text}\n`), LOG_EVERY_MS);
  try {
    return await measureCoverage({ ...options, update: undefined, oneAtATime: flags.isolate, onProgress });
  } finally {
    clearInterval(timer);
  }
}

/** The exit status for a coverage. Says why if it is not 0. */
export function statusFor({ summary: { covered, total } }: Coverage, { failUnder = 0 }: Flags): number {
  if (100 * covered >= failUnder * total) return 0;
  // Rounded down, so that it never looks as if it were enough.
  const percent = Math.floor((10_000 * covered) / total) / 100;
  printError(new SetupError(`coverage is ${percent}%, and --fail-under requires ${failUnder}%`));
  return 1;
}

export const TESTS_FAILED = "coverage was not measured, because the tests must pass first";

interface Output {
  readonly format: CoverageFormat;
  readonly file?: string;
}

/** Checks the reporters before the run, so that a mistake in a name costs no time. */
function outputsFor(flags: Flags): Output[] {
  const destinations = destinationsOf(flags, "full");
  const isOnScreen = destinations.some(({ file }) => file === undefined);
  return [...destinations, ...(isOnScreen ? [] : [{ name: "full", file: undefined }])].map(({ name, file }) => {
    const format = COVERAGE_FORMATS.get(TERMINAL_REPORTERS.includes(name) ? "full" : name);
    if (format) return { format, file };
    const known = [...COVERAGE_FORMATS.keys()].join(", ");
    throw new SetupError(`--coverage has no reporter \`${name}\`. Use one of these: ${known}`);
  });
}

function showFailures(report: Report, flags: Flags, outputs: readonly Output[]): void {
  // Standard output may be meant for a program that expects JSON.
  const isForPeople = outputs.every(({ format, file }) => file || format === COVERAGE_FORMATS.get("full"));
  const stream = isForPeople ? process.stdout : process.stderr;
  print(full(report, { color: wantsColor(stream), command: commandName(), verbose: flags.verbose }), stream);
}

export async function coverageCommand(invocation: Invocation): Promise<number> {
  const { flags, signal } = invocation;
  refuseFlags(flags);
  const outputs = outputsFor(flags);
  const { report, coverage } = await withProgress((progress) =>
    measureWithProgress(flags, runOptionsOf(invocation, progress), progress),
  );
  if (signal.aborted) {
    print("Interrupted, so coverage was not measured", process.stderr);
    return 2;
  }
  if (!coverage) {
    showFailures(report, flags, outputs);
    throw new SetupError(`${TESTS_FAILED}. Fix them, or record their failures with --update-baseline`);
  }
  const shown = { ...coverage, notices: [...remarks(report, flags.verbose), ...coverage.notices] };
  for (const { format, file } of outputs) deliver(file, format(shown, !file && wantsColor(process.stdout)));
  return statusFor(coverage, flags);
}
