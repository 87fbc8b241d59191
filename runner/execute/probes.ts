// A checker says nothing of an `assert_type` that holds, and nothing of one that it never evaluated. A probe tells
// the two apart: an `assert_type` that must fail, in the same place, with no line moved.

import type { Diagnostic, ProjectFile } from "../../checker/checker.js";
import { isOfFamily } from "../../checker/codes.js";
import { groupBy } from "../collections/collections.js";
import type { Job } from "../plan/job.js";
import type { AssertTypeCall } from "../suite/python/assert-types.js";
import { assertTypeCalls } from "../suite/python/assert-types.js";
import type { Statement } from "../suite/python/statements.js";
import { placeAt, sourceOf } from "../suite/python/statements.js";
import type { Outcome, Unevaluated } from "./outcome.js";

/** A call in one file of a job. */
interface Probe extends AssertTypeCall {
  readonly stage: number;
  readonly file: ProjectFile;
  /** Whether a probe follows it, in the job that the checker gets. */
  readonly appended: boolean;
}

/** A comment that would silence a probe. Where it is, the call's own failure is allowed too. */
const SUPPRESSION = /#\s*(?:type|ty|pyright|pyrefly|zuban|mypy|pyre)[:-]\s*(?:ignore|fixme)/;

function isSuppressed({ line, endLine }: Statement, lines: readonly string[]): boolean {
  const above = lines[line - 2] ?? "";
  const coversNext = line > 2 && /^\s*#/.test(above) ? [above] : [];
  return [...coversNext, ...lines.slice(line - 1, endLine)].some((text) => SUPPRESSION.test(text));
}

/** Whether the call is a whole statement, after which another can go without changing what a checker prints. */
function canAppend(
  { statement: { code, indent, endLine }, start, end }: AssertTypeCall,
  lines: readonly string[],
): boolean {
  return start === indent && code.slice(end + 1).trim() === "" && /^[\t -~]*$/.test(lines[endLine - 1] ?? "");
}

function probesOf({ stages, conditions, detailed }: Job): Probe[] {
  if (!conditions.choice.checker.assertsTypes || conditions.setup.typeshed?.startsWith("/")) return [];
  return stages.flatMap((files, stage) => {
    const naming = files.filter(({ content, path }) => content.includes("assert_type") && !path.endsWith(".ipynb"));
    if (naming.some(({ content }) => /\b(?:def|class)\s+assert_type\b|^\s*assert_type\s*[:=]/m.test(content)))
      return [];
    const relays = naming.flatMap(({ path }) => /(\w+)(?:\/__init__)?\.pyi?$/.exec(path)?.[1] ?? []);
    return naming
      .filter(({ checked }) => checked)
      .flatMap((file) => {
        const lines = file.content.split("\n");
        return assertTypeCalls(lines, relays)
          .filter(({ statement }) => !isSuppressed(statement, lines))
          .map((call) => ({ ...call, stage, file, appended: !detailed && canAppend(call, lines) }));
      });
  });
}

/** The job with a part of each probe's statement replaced. */
function edited(job: Job, probes: readonly Probe[], edit: (probe: Probe, source: string) => string): Job {
  const byFile = groupBy(probes, ({ file }) => file);
  const apply = (file: ProjectFile): ProjectFile => {
    const lines = file.content.split("\n");
    for (const probe of byFile.get(file) ?? []) {
      const { line, endLine } = probe.statement;
      lines.splice(line - 1, endLine - line + 1, ...edit(probe, sourceOf(probe.statement, lines)).split("\n"));
    }
    return { ...file, content: lines.join("\n") };
  };
  return { ...job, stages: job.stages.map((files) => files.map((file) => (byFile.has(file) ? apply(file) : file))) };
}

function appendProbe({ callee, end }: Probe, source: string): string {
  return `${source.slice(0, end + 1)}; ${callee}(0, None)${source.slice(end + 1)}`;
}

const WRONG_TYPES = ["None", "zip", "map", "set", "range", "slice", "super"];

/** Puts a wrong type in the place of the asserted one. Every offset stays, unless that type is a short name. */
function spoil({ comma, end, statement }: Probe, source: string): string {
  const type = source.slice(comma + 1, end);
  // mypy prints a message once a line, so each call of a statement gets another type.
  const before = statement.code.slice(0, comma).split(",").length - 1;
  const unused = WRONG_TYPES.filter((name) => !type.includes(name));
  const wrong = unused[before % unused.length] ?? "None";
  const blank = type.replace(/[^\n]/g, " ");
  const filled = blank.includes(" ".repeat(wrong.length))
    ? blank.replace(" ".repeat(wrong.length), wrong)
    : wrong + blank;
  return source.slice(0, comma + 1) + filled + source.slice(end);
}

/** Finds a stage's diagnostics that start between two offsets of a probe's statement. */
function finder(stages: readonly (readonly Diagnostic[])[]): (probe: Probe, from: number, to?: number) => Diagnostic[] {
  const byLine = stages.map((found) => groupBy(found, ({ path, start }) => `${path}:${start.line}`));
  return ({ stage, file, statement }, from, to) => {
    const [first, last] = [placeAt(statement, from), placeAt(statement, to ?? from)];
    // A column counts characters, where an offset counts some of them twice.
    const slack = to !== undefined && /[^\0-\x7f]/.test(file.content) ? first.index : 0;
    const lines = Array.from({ length: last.line - first.line + 1 }, (_, step) => first.line + step);
    return lines
      .flatMap((line) => byLine[stage]?.get(`${file.path}:${line}`) ?? [])
      .filter(({ start }) => start.line > first.line || start.column > first.index - slack)
      .filter(({ start }) => to === undefined || start.line < last.line || start.column <= last.index + 1);
  };
}

function isComplaint({ severity, revealed }: Diagnostic): boolean {
  return severity !== "note" && revealed === undefined;
}

/** What is left to find out about a job, with the job that does so. */
export interface FollowUp {
  readonly job: Job;
  finish(answer: Outcome): Outcome;
}

export interface Probed {
  /** What to ask the checker in place of the job. */
  readonly job: Job;
  /** The outcome without the probes' diagnostics. */
  read(outcome: Outcome): Outcome | FollowUp;
}

function unevaluated(probes: readonly Probe[]): Unevaluated[] {
  return probes.map(({ stage, file, statement, start }) => ({
    stage,
    path: file.path,
    line: placeAt(statement, start).line,
  }));
}

/** Nothing for a job that has no `assert_type` to make sure of. */
export function probed(job: Job): Probed | undefined {
  const probes = probesOf(job);
  if (probes.length === 0) return undefined;
  const { dialect } = job.conditions.choice.checker;
  const read = (outcome: Outcome): Outcome | FollowUp => {
    if (outcome.breakdown) return outcome;
    const find = finder(outcome.stages);
    const answers = new Map(probes.map((probe) => [probe, probe.appended ? find(probe, probe.end + 1) : []]));
    const ours = new Set([...answers.values()].flat());
    const stages = outcome.stages.map((found) => found.filter((diagnostic) => !ours.has(diagnostic)));
    const hasFailed = (probe: Probe): boolean =>
      find(probe, probe.start, probe.end).some((found) => isOfFamily("assert_type", found, dialect));
    const open = probes.filter((probe) => !answers.get(probe)?.some(isComplaint) && !hasFailed(probe));
    if (open.length === 0) return { ...outcome, stages };
    // From the right, so that the offsets of the calls that are left stay true.
    const spoilt = edited(
      { ...job, detailed: false },
      open.toSorted((a, b) => b.comma - a.comma),
      spoil,
    );
    const finish = (answer: Outcome): Outcome => {
      if (answer.breakdown) return answer;
      const again = finder(answer.stages);
      const count = (search: typeof find, probe: Probe): number =>
        search(probe, probe.start, probe.end).filter((found) => isComplaint(found) && !ours.has(found)).length;
      const silent = open.filter((probe) => count(again, probe) <= count(find, probe));
      return { ...outcome, stages, unevaluated: unevaluated(silent) };
    };
    return { job: spoilt, finish };
  };
  return {
    job: edited(
      job,
      probes.filter(({ appended }) => appended),
      appendProbe,
    ),
    read,
  };
}
