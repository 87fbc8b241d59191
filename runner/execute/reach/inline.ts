// Most doubts can be settled in the check itself, by probes that move nothing: one after the last `assert_type` of a
// block, on the same line, and one after the last line of a file. What they leave open goes to a probed copy.

import type { Diagnostic, Position } from "../../../checker/checker.js";
import { isOfFamily } from "../../../checker/codes.js";
import type { PythonSource } from "../../../checker/python/source.js";
import { groupBy } from "../../collections/collections.js";
import type { Job } from "../../plan/job.js";
import type { Inquiry } from "../inquiry.js";
import type { Answer, Outcome } from "../outcome.js";
import { type AssertType, assertTypesIn } from "./assert-types.js";
import { type Doubt, type ParsedFile, parseFiles, withTexts } from "./files.js";
import { answersAssertTypeProbe, answersErrorProbe, assertTypeProbe, ERROR_PROBE } from "./probes.js";

interface Probe {
  /** Where its text goes. Only a comment can follow on that line. */
  readonly offset: number;
  readonly position: Position;
  readonly text: string;
  /** The calls that the checker has evaluated if it answers. The probe at the end of a file has none. */
  readonly vouchesFor: readonly AssertType[];
}

interface ProbedFile extends ParsedFile {
  readonly calls: readonly AssertType[];
  readonly probes: readonly Probe[];
}

function positionOf(source: PythonSource, offset: number): Position {
  return { line: source.lineAt(offset), column: [...source.before(offset)].length + 1 };
}

/** Whether a probe can follow a call's statement without changing what the checker says of the code. */
function canBeFollowed({ statement, assertsNever, isNearIgnore }: AssertType, source: PythonSource): boolean {
  const { node, end } = statement;
  const line = source.lineAt(end);
  const rest = source.text.slice(end, source.startOf(line + 1) - 1).trim();
  // Checkers count the columns of other characters in different ways.
  const isAscii = /^[\t -~]*$/.test(source.before(end));
  const endsLine = rest === "" || rest.startsWith("#");
  return node.type === "expression_statement" && endsLine && isAscii && !assertsNever && !isNearIgnore;
}

/** A checker that gets to a statement has been through those before it, so a block needs one probe. */
function blockProbes(source: PythonSource, calls: readonly AssertType[]): Probe[] {
  const plain = calls.filter(({ conditions, statement }) => conditions.length === 0 && statement.kind === "simple");
  return [...groupBy(plain, ({ statement }) => statement.parent).values()].flatMap((inBlock) => {
    const last = inBlock.findLast((call) => canBeFollowed(call, source));
    if (!last) return [];
    const { end } = last.statement;
    const vouchesFor = inBlock.filter(({ callee, statement }) => callee === last.callee && statement.end <= end);
    return [{ offset: end, position: positionOf(source, end), text: `; ${assertTypeProbe(last.callee)}`, vouchesFor }];
  });
}

function endProbe(source: PythonSource): Probe {
  const offset = source.text.length;
  return { offset, position: { line: source.lineAt(offset) + 1, column: 1 }, text: `\n${ERROR_PROBE}`, vouchesFor: [] };
}

function probedFiles(job: Job): ProbedFile[] {
  const { checker } = job.conditions.choice;
  const hasCalls = (content: string): boolean => checker.assertsTypes === true && content.includes("assert_type");
  const mustEnd = new Set(job.runsToEnd ? job.parts?.map(({ path }) => path) : []);
  const files = parseFiles(job, ({ checked, content, path }) => checked && (hasCalls(content) || mustEnd.has(path)));
  return files.map((parsed) => {
    const { source, file } = parsed;
    const calls = hasCalls(file.content) ? assertTypesIn(source, checker) : [];
    // A snapshot shows the lines as the checker got them.
    const inBlocks = job.detailed || !source.isReadable ? [] : blockProbes(source, calls);
    const atEnd = mustEnd.has(file.path) && source.isReadable ? [endProbe(source)] : [];
    return { ...parsed, calls, probes: [...inBlocks, ...atEnd].sort((a, b) => a.offset - b.offset) };
  });
}

function textOf({ source, probes }: ProbedFile): string {
  const pieces = probes.map(
    ({ offset, text }, index) => source.text.slice(probes[index - 1]?.offset ?? 0, offset) + text,
  );
  return pieces.join("") + source.text.slice(probes.at(-1)?.offset ?? 0);
}

/** Sorts a file's diagnostics into those of each probe and, under `undefined`, those of the code itself. */
function byProbe({ probes, source }: ProbedFile, found: readonly Diagnostic[]): Map<Probe | undefined, Diagnostic[]> {
  const onLine = new Map(probes.map((probe) => [probe.position.line, probe]));
  const probeAt = ({ line, column }: Position): Probe | undefined => {
    const probe = onLine.get(line);
    const into = column - (probe?.position.column ?? 0);
    return probe && into >= 0 && into <= probe.text.length ? probe : undefined;
  };
  // The range of a whole block would otherwise end in its probe.
  const clipped = found.map((diagnostic) => {
    const probe = diagnostic.end && !probeAt(diagnostic.start) ? probeAt(diagnostic.end) : undefined;
    return probe ? { ...diagnostic, end: positionOf(source, probe.offset) } : diagnostic;
  });
  return groupBy(clipped, ({ start }) => probeAt(start));
}

/** The calls at which the checker has reported a failed `assert_type`, which needs no second failure. */
function failedCalls({ calls, source }: ProbedFile, own: readonly Diagnostic[], dialect?: string): AssertType[] {
  const lines = new Set(
    own.filter((found) => isOfFamily("assert_type", found, dialect)).map(({ start }) => start.line),
  );
  if (lines.size === 0) return [];
  const byLine = groupBy(calls, ({ node }) => source.lineAt(node.startIndex));
  return [...lines].flatMap((line) => (byLine.get(line)?.length === 1 ? (byLine.get(line) ?? []) : []));
}

interface Reading {
  readonly own: readonly Diagnostic[];
  readonly doubt: Doubt;
  /** Whether a probe has drawn a complaint that belongs to the code after it, such as "this is unreachable". */
  readonly isDisturbed: boolean;
}

function read(probed: ProbedFile, found: readonly Diagnostic[], dialect: string | undefined): Reading {
  const sorted = byProbe(probed, found);
  const own = sorted.get(undefined) ?? [];
  const isAnswered = (probe: Probe): boolean =>
    (sorted.get(probe) ?? []).some((one) => answersErrorProbe(one) || answersAssertTypeProbe(one, dialect));
  const silent = probed.probes.filter((probe) => !isAnswered(probe));
  const vouched = probed.probes.filter(isAnswered).flatMap(({ vouchesFor }) => vouchesFor);
  const evaluated = new Set([...vouched, ...failedCalls(probed, own, dialect)]);
  const calls = probed.calls.filter((call) => !evaluated.has(call));
  const mayStopEarly = silent.some(({ vouchesFor }) => vouchesFor.length === 0);
  const isDisturbed = silent.some((probe) => probe.vouchesFor.length > 0 && sorted.has(probe));
  return { own, doubt: { ...probed, calls, mayStopEarly }, isDisturbed };
}

function withoutProbes(answer: Answer, readings: readonly Reading[]): Answer["stages"] {
  return answer.stages.map((found, stage) => {
    const own = new Map(
      readings.filter(({ doubt }) => doubt.stage === stage).map((one) => [one.doubt.file.path, one.own]),
    );
    return [...groupBy(found, ({ path }) => path)].flatMap(([path, all]) => own.get(path) ?? all);
  });
}

/** Checks a job with probes in it. The outcome is the one that the job gives without them. */
export async function* checkWithProbes(job: Job): Inquiry<{ outcome: Outcome; doubts: Doubt[] }> {
  const files = probedFiles(job);
  const outcome = yield withTexts(job, new Map(files.map((probed) => [probed.file, textOf(probed)])));
  if (outcome.breakdown) return { outcome, doubts: [] };
  const { dialect } = job.conditions.choice.checker;
  const byPath = outcome.stages.map((found) => groupBy(found, ({ path }) => path));
  const readings = files.map((probed) => read(probed, byPath[probed.stage]?.get(probed.file.path) ?? [], dialect));
  const doubts = readings
    .map(({ doubt }) => doubt)
    .filter(({ calls, mayStopEarly }) => calls.length > 0 || mayStopEarly);
  if (readings.some(({ isDisturbed }) => isDisturbed)) return { outcome: yield job, doubts };
  return { outcome: { ...outcome, stages: withoutProbes(outcome, readings) }, doubts };
}
