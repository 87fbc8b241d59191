// A setting such as `ignore_missing_imports` is meant for packages without types, but also hides that the project's own
// modules, or the packages that it requires, are not found.

import type { Diagnostic } from "../../checker/checker.js";
import { hasNotRead } from "../../checker/codes.js";
import type { Check } from "../execute/engine.js";
import type { Outcome } from "../execute/outcome.js";
import { hasOwnSettings, withDefaultSettings } from "../plan/conditions.js";
import type { Job } from "../plan/job.js";
import type { MissingModule } from "./own-code.js";

/**
 * Adds to an outcome what the checker says by default about the imports of these modules. A module that the settings
 * name is left out, since the project knows that it is missing.
 */
export async function withMissingModules(
  check: Check,
  job: Job,
  outcome: Outcome,
  missing: readonly MissingModule[],
): Promise<Outcome> {
  const { conditions } = job;
  if (outcome.breakdown || missing.length === 0 || !hasOwnSettings(conditions)) return outcome;
  const { table, analysis } = conditions.setup;
  const settings = JSON.stringify([table, analysis]);
  const isNamed = (name: string): boolean => new RegExp(`"${name}(?:\\.\\*+)?"`).test(settings);
  const hidden = missing.filter(({ excuses }) => !excuses.some(isNamed)).map(({ name }) => name);
  if (hidden.length === 0) return outcome;
  const { dialect } = conditions.choice.checker;
  const { stages } = await check({ ...job, conditions: withDefaultSettings(conditions), detailed: false });
  // A relative import is reported as it is written.
  const isAboutOne = ({ message }: Diagnostic): boolean => {
    const name = /["`']\.*([^"`']+)["`']/.exec(message)?.[1];
    return hidden.some((module) => `.${module}`.endsWith(`.${name}`));
  };
  const merged = outcome.stages.map((own, stage) => {
    const isNew = ({ path, start }: Diagnostic): boolean =>
      !own.some((other) => other.path === path && other.start.line === start.line && hasNotRead(other, dialect));
    return [
      ...own,
      ...(stages?.[stage] ?? []).filter((one) => hasNotRead(one, dialect) && isAboutOne(one) && isNew(one)),
    ];
  });
  return { ...outcome, stages: merged };
}
