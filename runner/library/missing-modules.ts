// A setting such as `ignore_missing_imports` is meant for other people's packages, but also hides that the project's own
// are not found.

import type { Diagnostic } from "../../checker/checker.js";
import { hasNotRead } from "../../checker/codes.js";
import { prefixesOf } from "../../checker/python/imports.js";
import type { Check } from "../execute/engine.js";
import type { Outcome } from "../execute/outcome.js";
import { hasOwnSettings, withDefaultSettings } from "../plan/conditions.js";
import type { Job } from "../plan/job.js";

/**
 * Adds to an outcome what the checker says by default about the imports of these modules. A module that the settings
 * name is left out, since the project knows that it is missing.
 */
export async function withMissingModules(
  check: Check,
  job: Job,
  outcome: Outcome,
  missing: readonly string[],
): Promise<Outcome> {
  const { conditions } = job;
  if (outcome.breakdown || missing.length === 0 || !hasOwnSettings(conditions)) return outcome;
  const { table, analysis } = conditions.setup;
  const settings = JSON.stringify([table, analysis]);
  const isNamed = (module: string): boolean =>
    prefixesOf(module)
      .slice(1)
      .some((name) => new RegExp(`"${name}(?:\\.\\*+)?"`).test(settings));
  const hidden = missing.filter((module) => !isNamed(module));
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
