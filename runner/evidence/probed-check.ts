// Adds a few probes to the check that gives the verdict. That is usually enough to show that the code was checked.

import type { Diagnostic } from "../../checker/checker.js";
import { isOfFamily } from "../../checker/codes.js";
import { groupBy, unique } from "../collections/collections.js";
import type { Check } from "../execute/engine.js";
import type { Answer } from "../execute/outcome.js";
import type { Job } from "../plan/job.js";
import { memoized } from "../system/memo.js";
import { EditedText } from "../text/edited.js";
import type { Evidence } from "./evidence.js";
import { isUnusedIgnore } from "./ignores.js";
import type { Plan, Probe } from "./plan.js";
import { answersAssertTypeProbe, answersErrorProbe } from "./probes.js";
import { asksAnything, type Request, type Subject, subjectsOf, withTexts } from "./request.js";

/** The questions about a file that the check has left open. */
export interface Doubt extends Subject {
  /** The code that may not have been checked, by its index in `neededCodeIn`. */
  readonly needs: readonly number[];
  /** Whether the checker may have stopped before the end of a file that it must finish. */
  readonly mayStopEarly?: boolean;
  /** Whether the checker may have kept quiet about an ignore comment that is not needed. */
  readonly mayHideIgnores?: boolean;
}

interface Probed extends Subject {
  readonly plan: Plan;
  /** The tools whose ignore comments must be needed. */
  readonly tools: readonly string[];
  /** A string is the tag of a comment for that tool, which hides nothing. */
  readonly text: EditedText<Probe | string>;
}

/** A run whose plans are all in the cache never loads the parser. */
async function makePlan(input: readonly [Request, boolean]): Promise<Plan> {
  return (await import("./plan.js")).planProbes(input);
}

async function withProbes(subject: Subject, { conditions, detailed }: Job): Promise<Probed> {
  const { request, comments } = subject;
  const plan = await memoized(conditions.cache, [request, !detailed] as const, makePlan);
  const tools = unique(comments.filter(({ mustBeNeeded }) => mustBeNeeded).map(({ tool }) => tool));
  const controls = conditions.choice.checker.ignores?.reportsUnneeded ? tools : [];
  const text = new EditedText<Probe | string>(request.content, [
    ...[...plan.inBlocks, ...(plan.atEnd ? [plan.atEnd] : [])].map((probe) => ({ ...probe, tag: probe })),
    ...controls.map((tag) => ({ at: request.content.length, text: `\npass  # ${tag}: ignore`, tag })),
  ]);
  return { ...subject, plan, tools, text };
}

/** The calls that the checker already reports as a failed `assert_type`. That report proves that it evaluated them. */
function failedCalls({ needs }: Plan, own: readonly Diagnostic[], dialect: string | undefined): number[] {
  const lines = unique(own.filter((found) => isOfFamily("assert_type", found, dialect)).map(({ start }) => start.line));
  if (lines.length === 0) return [];
  const byLine = groupBy(needs.keys(), (index) => needs[index]?.need === "assert_type" && needs[index].line);
  return lines.flatMap((line) => (byLine.get(line)?.length === 1 ? (byLine.get(line) ?? []) : []));
}

interface Reading {
  readonly own: readonly Diagnostic[];
  readonly doubt: Doubt;
  /** Whether a probe received a diagnostic that belongs to the code after it, such as "this is unreachable". */
  readonly isDisturbed: boolean;
  readonly hasAnsweredProbe: boolean;
}

function read(probed: Probed, found: readonly Diagnostic[], dialect: string | undefined): Reading {
  const { plan, tools, request } = probed;
  const { own, tagged } = probed.text.back(found);
  const isAnswered = (probe: Probe | undefined): probe is Probe =>
    (probe && tagged.get(probe))?.some((one) => answersErrorProbe(one) || answersAssertTypeProbe(one, dialect)) ===
    true;
  const proven = [...plan.inBlocks, plan.atEnd].filter(isAnswered).flatMap(({ proves }) => proves);
  const checked = new Set([...proven, ...failedCalls(plan, own, dialect)]);
  const doubt = {
    ...probed,
    needs: [...plan.needs.keys()].filter((index) => !checked.has(index)),
    mayStopEarly: request.mustEnd && plan.atEnd !== undefined && !isAnswered(plan.atEnd),
    mayHideIgnores: tools.some((tool) => !tagged.get(tool)?.some(isUnusedIgnore)),
  };
  return {
    own,
    doubt,
    hasAnsweredProbe: proven.length > 0,
    isDisturbed: plan.inBlocks.some((probe) => tagged.has(probe) && !isAnswered(probe)),
  };
}

function withoutProbes(answer: Answer, readings: readonly Reading[]): Answer["stages"] {
  return answer.stages.map((found, stage) => {
    const own = new Map(
      readings.filter(({ doubt }) => doubt.stage === stage).map((one) => [one.doubt.file.path, one.own]),
    );
    return [...groupBy(found, ({ path }) => path)].flatMap(([path, all]) => own.get(path) ?? all);
  });
}

/** Checks a job with probes inserted. The outcome is the same as it would be without them. */
export async function probedCheck(check: Check, job: Job): Promise<{ outcome: Evidence; doubts: Doubt[] }> {
  const subjects = subjectsOf(job).filter(({ request }) => asksAnything(request));
  if (subjects.length === 0) return { outcome: await check(job), doubts: [] };
  const files = await Promise.all(subjects.map((subject) => withProbes(subject, job)));
  const outcome = await check(withTexts(job, files));
  if (outcome.breakdown) return { outcome, doubts: [] };
  const { dialect } = job.conditions.choice.checker;
  const byPath = outcome.stages.map((found) => groupBy(found, ({ path }) => path));
  const readings = files.map((probed) => read(probed, byPath[probed.stage]?.get(probed.file.path) ?? [], dialect));
  const doubts = readings
    .map(({ doubt }) => doubt)
    .filter(({ needs, mayStopEarly, mayHideIgnores }) => needs.length > 0 || mayStopEarly || mayHideIgnores);
  if (readings.some(({ isDisturbed }) => isDisturbed)) return { outcome: await check(job), doubts };
  const hasAnsweredProbe = readings.every((one) => one.hasAnsweredProbe);
  return { outcome: { ...outcome, stages: withoutProbes(outcome, readings), hasAnsweredProbe }, doubts };
}
