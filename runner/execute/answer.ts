import type { Job } from "../plan/job.js";
import type { Check } from "./engine.js";
import { withoutFragments } from "./fragments.js";
import type { FileLine, Outcome, Reach } from "./outcome.js";
import type { Doubt } from "./reach/stages.js";

export interface FirstAnswer {
  readonly outcome: Outcome;
  /** Whether the checker may have skipped code that it has to check. */
  readonly isInDoubt: boolean;
  /** Finds out whether the checker reaches that code, and these lines too. Missing if the checker cannot be probed. */
  readonly askReach?: (lines: readonly FileLine[]) => Promise<Reach>;
}

/** Only a type checker can find code unreachable, and the probes need the usual builtins. */
function canProbe({ conditions: { choice, setup } }: Job): boolean {
  return choice.checker.reveals !== false && !setup.typeshed?.startsWith("/");
}

/** Whether a job needs proof that the checker reached its code. Other jobs do not load the parser. */
function needsEvidence({ conditions, stages, runsToEnd }: Job): boolean {
  const hasAssertType = (): boolean =>
    stages.some((files) => files.some(({ content }) => content.includes("assert_type")));
  return runsToEnd === true || (conditions.choice.checker.assertsTypes === true && hasAssertType());
}

async function withEvidence(check: Check, job: Job): Promise<{ outcome: Outcome; doubts: Doubt[] }> {
  const { checkWithProbes } = await import("./reach/inline.js");
  const { setup, choice } = job.conditions;
  if (!setup.inPlace || choice.checker.checksInPlace !== "saved") return checkWithProbes(check, job);
  // This checker only reads saved files, so the probes go into a copy. The verdict comes from the real project.
  const outcome = await check(job);
  if (outcome.breakdown) return { outcome, doubts: [] };
  const probed = await checkWithProbes(check, job);
  return probed.outcome.breakdown ? probed : { outcome, doubts: probed.doubts };
}

async function probedAnswer(check: Check, job: Job): Promise<FirstAnswer> {
  if (!canProbe(job)) return { outcome: await check(job), isInDoubt: false };
  const { outcome, doubts } = needsEvidence(job)
    ? await withEvidence(check, job)
    : { outcome: await check(job), doubts: [] };
  async function askReach(lines: readonly FileLine[]): Promise<Reach> {
    return (await import("./reach/copy.js")).probeCopy(check, job, doubts, lines);
  }
  return { outcome, isInDoubt: doubts.length > 0, askReach };
}

async function withUnneededIgnores(check: Check, job: Job, first: FirstAnswer): Promise<FirstAnswer> {
  const { outcome } = first;
  const { setup, choice } = job.conditions;
  if (!setup.inPlace || setup.inPlace.testsIgnores || !choice.checker.unreportedIgnores || outcome.breakdown)
    return first;
  const unneeded = await (await import("./reach/ignores.js")).unneededIgnores(check, job, outcome.stages[0] ?? []);
  return { ...first, outcome: { ...outcome, stages: [[...(outcome.stages[0] ?? []), ...unneeded]] } };
}

/** Checks a job, and checks it again without any fragment that is not Python. */
export async function firstAnswer(check: Check, job: Job): Promise<FirstAnswer> {
  const first = await withUnneededIgnores(check, job, await probedAnswer(check, job));
  const rest = withoutFragments(job, first.outcome);
  if (!rest) return first;
  const { outcome, ...others } = await firstAnswer(check, rest.job);
  if (outcome.breakdown) return { outcome, ...others };
  const stages = [[...rest.errors.values(), ...(outcome.stages[0] ?? [])]];
  const fragments = [...rest.errors.keys(), ...(outcome.fragments ?? [])];
  return { outcome: { ...outcome, stages, fragments }, ...others };
}
