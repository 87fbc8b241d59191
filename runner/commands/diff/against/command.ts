import { SetupError } from "../../../errors/errors.js";
import { withEngine } from "../../../execute/engine.js";
import type { Invocation } from "../../../terminal/invocation.js";
import { withProgress } from "../../../terminal/progress.js";
import { runOptionsOf } from "../../../terminal/run-options.js";
import { writerFor } from "../formats.js";
import { compareWith } from "./compare.js";
import { API_FORMATS } from "./formats.js";

export async function againstCommand(invocation: Invocation): Promise<number> {
  const { against = "", project, upgradeLocks } = invocation.flags;
  if (project || upgradeLocks)
    throw new SetupError(
      `--against cannot be used with ${project ? "--project" : "--upgrade-locks"}. Remove one of them`,
    );
  const write = writerFor(invocation.flags, API_FORMATS);
  const report = await withProgress((progress) => {
    const options = runOptionsOf(invocation, progress);
    const provide = { ...options.provide, sparesLocks: true };
    return withEngine({ ...options, provide }, (engine) => compareWith(against, options, engine));
  });
  write(report);
  return report.changes.some(({ breaking }) => breaking) ? 1 : report.problems.length > 0 ? 2 : 0;
}
