import type { TestContext } from "vitest";
import { unique } from "../collections/collections.js";
import { type RunOptions, run } from "../index.js";
import type { TestResult } from "../judge/result.js";
import { drawFailures } from "../report/full.js";
import type { Report } from "../report/report.js";

function lineOf(task: { readonly meta: object }): number {
  return (task.meta as { line: number }).line;
}

/** Whether vitest was started with `-u`. vitest 3 has no public API for this. */
function isUpdating(snapshots: object): boolean {
  const state = Reflect.get(snapshots, "snapshotUpdateState") ?? Reflect.get(snapshots, "_updateSnapshot");
  if (state === undefined)
    throw new Error("mdtest cannot tell whether this release of vitest is updating snapshots. Use vitest 3 or 4");
  return state === "all";
}

async function runSelected(file: string, options: RunOptions, { task, expect }: TestContext): Promise<Report> {
  const selected = task.file.tasks.filter(({ mode }) => mode === "run" || mode === "only");
  const update = isUpdating(expect.getState().snapshotState) ? "reveals" : undefined;
  const filters = selected.length === task.file.tasks.length ? [file] : selected.map((own) => `${file}:${lineOf(own)}`);
  const report = await run({ ...options, filters, update, passWithNoTests: true });
  // vitest has no summary for plugins, and a warning must also be seen when every test passes.
  for (const notice of report.notices) console.warn(notice);
  return report;
}

/** Matches by title, because an update moves lines. A result without a Python version is about the whole file. */
function resultsOf(report: Report, title: string): TestResult[] {
  const separator = ".md - ";
  return report.tests.filter(
    ({ name, pythonVersion }) =>
      pythonVersion === undefined || name === title || name.slice(name.indexOf(separator) + separator.length) === title,
  );
}

/** An error whose stack points at the failing line of the suite. */
function failureError(
  file: string,
  results: readonly TestResult[],
  failed: TestResult,
  notices: readonly string[],
): Error {
  const { who, text } = drawFailures(results, { color: false, command: "mdtest" });
  const error = new Error(`${[`failed on ${who}`, text, ...notices].join("\n\n")}\n`);
  const line = failed.failures.find((failure) => failure.file === undefined)?.line ?? failed.line;
  error.stack = `${error.name}: ${error.message}\n    at ${file}:${line}:1`;
  return error;
}

/** Runs all selected sections of a suite when vitest starts the first one, so that they share checker processes. */
export function suiteRunner({ file, ...options }: RunOptions & { file: string }): {
  verdict(context: TestContext): Promise<void>;
} {
  let running: Promise<Report> | undefined;
  return {
    async verdict(context) {
      running ??= runSelected(file, options, context);
      const report = await running;
      if (report.errors.length > 0) throw new Error(report.errors.join("\n"));
      const results = resultsOf(report, context.task.name);
      const failed = results.find(({ status }) => status === "failed");
      if (failed) throw failureError(file, results, failed, report.notices);
      if (results.every(({ status }) => status === "skipped")) {
        const reasons = unique(results.map(({ reason }) => reason)).join("; ");
        context.skip(reasons || "it has no code for the chosen checkers");
      }
    },
  };
}
