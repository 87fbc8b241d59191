// Adds a few probes to the main check, which is usually enough to show that the code was checked. Any question that
// remains goes to `copy.ts`.

import type { Diagnostic, Position } from "../../../checker/checker.js";
import { isOfFamily } from "../../../checker/codes.js";
import { groupBy } from "../../collections/collections.js";
import type { Job } from "../../plan/job.js";
import { memoized } from "../../system/memo.js";
import type { Check } from "../engine.js";
import type { Answer, Outcome } from "../outcome.js";
import type { Plan, PlanRequest, Probe } from "./plan.js";
import { answersAssertTypeProbe, answersErrorProbe } from "./probes.js";
import { type Doubt, filesToProbe, type StagedFile, withTexts } from "./stages.js";

type ProbedFile = StagedFile & Plan;

/** A run whose plans are all in the cache never loads the parser. */
async function makePlan(request: PlanRequest): Promise<Plan> {
  return (await import("./plan.js")).planProbes(request);
}

function probedFiles(job: Job): Promise<ProbedFile[]> {
  const { name, dialect, assertsTypes } = job.conditions.choice.checker;
  const hasCalls = (content: string): boolean => assertsTypes === true && content.includes("assert_type");
  const mustEnd = new Set(job.runsToEnd ? job.parts?.map(({ path }) => path) : []);
  const files = filesToProbe(job, ({ checked, content, path }) => checked && (hasCalls(content) || mustEnd.has(path)));
  return Promise.all(
    files.map(async ({ stage, file }) => {
      const request: PlanRequest = {
        content: file.content,
        checker: hasCalls(file.content) ? { name, dialect } : undefined,
        // A snapshot shows the lines as the checker got them.
        mayExtendLines: !job.detailed,
        mustEnd: mustEnd.has(file.path),
      };
      return { stage, file, ...(await memoized(job.conditions.cache, request, makePlan)) };
    }),
  );
}

function textOf({ file: { content }, probes }: ProbedFile): string {
  const pieces = probes.map(({ offset, text }, index) => content.slice(probes[index - 1]?.offset ?? 0, offset) + text);
  return pieces.join("") + content.slice(probes.at(-1)?.offset ?? 0);
}

/** Groups a file's diagnostics by the probe that caused them. Those of the user's own code are under `undefined`. */
function byProbe({ probes }: ProbedFile, found: readonly Diagnostic[]): Map<Probe | undefined, Diagnostic[]> {
  const onLine = new Map(probes.map((probe) => [probe.position.line, probe]));
  const probeAt = ({ line, column }: Position): Probe | undefined => {
    const probe = onLine.get(line);
    const into = column - (probe?.position.column ?? 0);
    return probe && into >= 0 && into <= probe.text.length ? probe : undefined;
  };
  // The range of a whole block would otherwise end in its probe.
  const clipped = found.map((diagnostic) => {
    const probe = diagnostic.end && !probeAt(diagnostic.start) ? probeAt(diagnostic.end) : undefined;
    return probe ? { ...diagnostic, end: probe.after } : diagnostic;
  });
  return groupBy(clipped, ({ start }) => probeAt(start));
}

/** The calls that the checker already reports as a failed `assert_type`. That report proves that it evaluated them. */
function failedCalls({ callLines }: ProbedFile, own: readonly Diagnostic[], dialect?: string): number[] {
  const lines = new Set(
    own.filter((found) => isOfFamily("assert_type", found, dialect)).map(({ start }) => start.line),
  );
  if (lines.size === 0) return [];
  const byLine = groupBy([...callLines.keys()], (call) => callLines[call]);
  return [...lines].flatMap((line) => (byLine.get(line)?.length === 1 ? (byLine.get(line) ?? []) : []));
}

interface Reading {
  readonly own: readonly Diagnostic[];
  readonly doubt: Doubt;
  /** Whether a probe received a diagnostic that belongs to the code after it, such as "this is unreachable". */
  readonly isDisturbed: boolean;
}

function read(probed: ProbedFile, found: readonly Diagnostic[], dialect: string | undefined): Reading {
  const sorted = byProbe(probed, found);
  const own = sorted.get(undefined) ?? [];
  const isAnswered = (probe: Probe): boolean =>
    (sorted.get(probe) ?? []).some((one) => answersErrorProbe(one) || answersAssertTypeProbe(one, dialect));
  const silent = probed.probes.filter((probe) => !isAnswered(probe));
  const proven = probed.probes.filter(isAnswered).flatMap(({ provesCalls }) => provesCalls);
  const evaluated = new Set([...proven, ...failedCalls(probed, own, dialect)]);
  const calls = [...probed.callLines.keys()].filter((call) => !evaluated.has(call));
  const mayStopEarly = silent.some(({ provesCalls }) => provesCalls.length === 0);
  const isDisturbed = silent.some((probe) => probe.provesCalls.length > 0 && sorted.has(probe));
  return { own, doubt: { stage: probed.stage, file: probed.file, calls, mayStopEarly }, isDisturbed };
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
export async function checkWithProbes(check: Check, job: Job): Promise<{ outcome: Outcome; doubts: Doubt[] }> {
  const files = await probedFiles(job);
  const outcome = await check(withTexts(job, new Map(files.map((probed) => [probed.file, textOf(probed)]))));
  if (outcome.breakdown) return { outcome, doubts: [] };
  const { dialect } = job.conditions.choice.checker;
  const byPath = outcome.stages.map((found) => groupBy(found, ({ path }) => path));
  const readings = files.map((probed) => read(probed, byPath[probed.stage]?.get(probed.file.path) ?? [], dialect));
  const doubts = readings
    .map(({ doubt }) => doubt)
    .filter(({ calls, mayStopEarly }) => calls.length > 0 || mayStopEarly);
  if (readings.some(({ isDisturbed }) => isDisturbed)) return { outcome: await check(job), doubts };
  return { outcome: { ...outcome, stages: withoutProbes(outcome, readings) }, doubts };
}
