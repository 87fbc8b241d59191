import type { TestContext } from "vitest";
import { unique } from "../collections/collections.js";
import { type RunOptions, run } from "../index.js";
import { drawFailures } from "../report/full.js";
import type { Report } from "../report/report.js";

function lineOf(task: { readonly meta: object }): number {
  return (task.meta as { line: number }).line;
}

/** vitest 3 has no public way to ask. */
function isUpdating(snapshots: object): boolean {
  const state = Reflect.get(snapshots, "snapshotUpdateState") ?? Reflect.get(snapshots, "_updateSnapshot");
  if (state === undefined) throw new Error("mdtest works with vitest 3 and 4, and cannot tell what this one wants");
  return state === "all";
}

/** Runs the sections that vitest has chosen in one go, when the first is asked for, so that they share checkers. */
export function suiteRunner({ file, ...options }: RunOptions & { file: string }): {
  verdict(context: TestContext): Promise<void>;
} {
  let running: Promise<Report> | undefined;
  const start = ({ task, expect }: TestContext): Promise<Report> => {
    const chosen = task.file.tasks.filter(({ mode }) => mode === "run" || mode === "only");
    const update = isUpdating(expect.getState().snapshotState) ? "reveals" : undefined;
    const filters = chosen.length === task.file.tasks.length ? [file] : chosen.map((own) => `${file}:${lineOf(own)}`);
    return run({ ...options, filters, update, passWithNoTests: true });
  };
  return {
    async verdict(context) {
      running ??= start(context);
      const report = await running;
      if (report.errors.length > 0) throw new Error(report.errors.join("\n"));
      // An update moves lines, so a section is known by its name.
      const { name: title } = context.task;
      const results = report.tests.filter(
        ({ name, pythonVersion }) =>
          pythonVersion === undefined || name === title || name.slice(name.indexOf(".md - ") + 6) === title,
      );
      const failed = results.find(({ status }) => status === "failed");
      if (failed) {
        const { who, text } = drawFailures(results, { color: false, command: "mdtest" });
        const error = new Error(`${[`failed on ${who}`, text, ...report.notices].join("\n\n")}\n`);
        error.stack = `${error.name}: ${error.message}\n    at ${file}:${failed.failures[0]?.line}:1`;
        throw error;
      }
      if (results.every(({ status }) => status === "skipped")) {
        context.skip(
          unique(results.map(({ reason }) => reason)).join("; ") || "it has no code for the chosen checkers",
        );
      }
    },
  };
}
