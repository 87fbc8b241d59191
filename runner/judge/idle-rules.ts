// A test of a rule that the checker does not run would pass whatever the code is.

import { unique } from "../collections/collections.js";
import type { Evidence } from "../evidence/evidence.js";
import type { Case } from "../plan/case.js";
import { failureAt } from "./excerpts.js";
import type { Gathered } from "./guarded.js";
import type { Failure } from "./result.js";

export function idleRulesIn({ stages = [] }: Evidence): string[] {
  return unique(stages.flatMap((all) => all.filter((found) => found.isAboutSettings).map(({ message }) => message)));
}

/** A rule may have no effect in one mode, as long as it runs in another. */
export function idleRuleFailures(item: Case, evidence: Evidence, others: readonly Gathered[]): Failure[] {
  const { suite, test, target } = item;
  const inOtherModes = others.filter((other) => other.item.target.mode !== target.mode && !other.evidence.breakdown);
  return idleRulesIn(evidence)
    .filter((warning) => inOtherModes.every((other) => idleRulesIn(other.evidence).includes(warning)))
    .map((warning) =>
      failureAt(suite, {
        kind: "configuration",
        line: test.line,
        message: `${target.checker} does not run a rule that the settings select: ${warning}`,
        hint: "Change the settings so that it runs, or remove the rule from them",
      }),
    );
}
