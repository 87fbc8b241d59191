import type { Diagnostic } from "../../checker/checker.js";
import type { Check } from "../execute/engine.js";
import type { Answer } from "../execute/outcome.js";
import type { Job } from "../plan/job.js";
import type { Evidence, FileLine } from "./evidence.js";
import { withoutFragments } from "./fragments.js";
import { isUnusedIgnore } from "./ignores.js";
import type { Doubt } from "./probed-check.js";
import { probedCheck } from "./probed-check.js";

/** The lines of which it matters whether the checker skips them, given what it has reported. */
export type LinesInDoubt = (evidence: Evidence & Answer) => FileLine[] | Promise<FileLine[]>;

/** Only a type checker can find code unreachable, and the probes need the usual builtins. */
function canProbe({ conditions: { choice, setup } }: Job): boolean {
  return choice.checker.reveals !== false && !setup.typeshed?.startsWith("/");
}

interface Checked {
  /** The job without the parts that are not Python. */
  readonly job: Job;
  readonly evidence: Evidence;
  readonly doubts: readonly Doubt[];
}

/** Checks a job, and checks it again without any part that is not Python. */
async function checkParts(check: Check, job: Job): Promise<Checked> {
  const { outcome, doubts } = canProbe(job) ? await probedCheck(check, job) : { outcome: await check(job), doubts: [] };
  const rest = withoutFragments(job, outcome);
  if (!rest) return { job, evidence: outcome, doubts };
  const again = await checkParts(check, rest.job);
  const { evidence } = again;
  if (evidence.breakdown) return again;
  const stages = [[...rest.errors.values(), ...(evidence.stages[0] ?? [])]];
  return {
    ...again,
    evidence: { ...evidence, stages, fragments: [...rest.errors.keys(), ...(evidence.fragments ?? [])] },
  };
}

function withUnneeded(own: readonly Diagnostic[], unneeded: readonly Diagnostic[] = []): readonly Diagnostic[] {
  const placeOf = ({ path, start }: Diagnostic): string => `${start.line}:${path}`;
  const reported = new Set(own.filter(isUnusedIgnore).map(placeOf));
  return [...own, ...unneeded.filter((one) => !reported.has(placeOf(one)))];
}

/** One check gives the diagnostics. If it leaves open whether the checker skipped some code, one survey answers that. */
export async function gather(check: Check, whole: Job, linesInDoubt: LinesInDoubt): Promise<Evidence> {
  const { job, evidence, doubts } = await checkParts(check, whole);
  if (evidence.breakdown || !canProbe(job)) return evidence;
  const lines = await linesInDoubt(evidence);
  if (lines.length + doubts.length === 0) return evidence;
  const { unneeded, ...findings } = await (await import("./survey.js")).survey(check, job, doubts, lines);
  if (unneeded.flat().length === 0) return { ...evidence, ...findings };
  return { ...evidence, ...findings, stages: evidence.stages.map((own, stage) => withUnneeded(own, unneeded[stage])) };
}
