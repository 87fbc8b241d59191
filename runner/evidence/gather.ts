import type { Diagnostic } from "../../checker/checker.js";
import type { Check } from "../execute/engine.js";
import type { Answer } from "../execute/outcome.js";
import type { Job } from "../plan/job.js";
import type { Evidence, FileLine } from "./evidence.js";
import { isUnusedIgnore } from "./ignores.js";
import type { Doubt } from "./probed-check.js";
import { probedCheck } from "./probed-check.js";

/** The lines of which it matters whether the checker skips them, given what it has reported. */
export type LinesInDoubt = (evidence: Evidence & Answer) => FileLine[] | Promise<FileLine[]>;

/** Only a type checker can find code unreachable, and the probes need the usual builtins. */
function canProbe({ conditions: { choice, setup } }: Job): boolean {
  return choice.checker.reveals !== false && !setup.typeshed?.startsWith("/");
}

/** The check that gives the verdict, with the questions that it leaves open. */
export interface Checked {
  readonly job: Job;
  readonly evidence: Evidence;
  readonly doubts: readonly Doubt[];
}

export async function checkOnce(check: Check, job: Job): Promise<Checked> {
  const { outcome, doubts } = canProbe(job) ? await probedCheck(check, job) : { outcome: await check(job), doubts: [] };
  return { job, evidence: outcome, doubts };
}

function withUnneeded(own: readonly Diagnostic[], unneeded: readonly Diagnostic[] = []): readonly Diagnostic[] {
  const placeOf = ({ path, start }: Diagnostic): string => `${start.line}:${path}`;
  const reported = new Set(own.filter(isUnusedIgnore).map(placeOf));
  return [...own, ...unneeded.filter((one) => !reported.has(placeOf(one)))];
}

/** If a check leaves open whether the checker skipped some code, one survey answers that. */
export async function gather(
  check: Check,
  { job, evidence, doubts }: Checked,
  linesInDoubt: LinesInDoubt,
): Promise<Evidence> {
  if (evidence.breakdown || !canProbe(job)) return evidence;
  const lines = await linesInDoubt(evidence);
  if (lines.length + doubts.length === 0) return evidence;
  const { unneeded, ...findings } = await (await import("./survey.js")).survey(check, job, doubts, lines);
  if (unneeded.flat().length === 0) return { ...evidence, ...findings };
  return { ...evidence, ...findings, stages: evidence.stages.map((own, stage) => withUnneeded(own, unneeded[stage])) };
}
