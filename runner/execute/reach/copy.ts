// Checks a copy of a job with many probes inserted, to learn which lines the checker skips. The diagnostics of that
// check are never shown.

import type { Diagnostic } from "../../../checker/checker.js";
import { Guards, isHiddenFromCheckers } from "../../../checker/python/guards.js";
import type { PythonSource, Statement } from "../../../checker/python/source.js";
import { groupBy, remember } from "../../collections/collections.js";
import type { Job } from "../../plan/job.js";
import type { Check } from "../engine.js";
import type { Cause, FileLine, Reach, SkippedLine } from "../outcome.js";
import { type AssertType, assertTypesIn, type CheckerIdentity } from "./assert-types.js";
import { causeOf, leadingTo, stopsIn } from "./causes.js";
import { parse } from "./parse.js";
import { answersAssertTypeProbe, answersErrorProbe, answersRevealProbe } from "./probes.js";
import { type Doubt, filesToProbe, withTexts } from "./stages.js";
import { type ProbedText, probedText } from "./text.js";

/** One file of the copy, and what is asked about it. */
interface Copy extends Omit<Doubt, "calls">, ProbedText {
  readonly source: PythonSource;
  readonly calls: readonly AssertType[];
  /** For each line in question, the statement whose probe shows whether the line is reached. */
  readonly asked: ReadonlyMap<number, Statement>;
  readonly statements: readonly Statement[];
}

function copyOf(doubt: Doubt, lines: readonly FileLine[], checker: CheckerIdentity): Copy {
  const { file, mayStopEarly } = doubt;
  const source = parse(file.content);
  const allCalls = doubt.calls.length > 0 ? assertTypesIn(source, checker) : [];
  const calls = doubt.calls.flatMap((index) => allCalls[index] ?? []);
  const asked = new Map<number, Statement>();
  for (const { line } of lines) {
    const found = source.statementOn(line);
    // A probe cannot be inserted before a clause such as `else:`, so the first statement of its block is probed
    // instead.
    if (found) asked.set(line, (found.kind === "clause" && found.children[0]) || found);
  }
  const top = mayStopEarly ? source.statements.filter(({ parent }) => !parent) : [];
  const statements = leadingTo([...asked.values(), ...calls.map(({ statement }) => statement), ...top]);
  return {
    ...doubt,
    source,
    calls,
    asked,
    statements,
    ...probedText(source, statements, calls, mayStopEarly === true),
  };
}

/**
 * The lines whose probe the checker reported. Settings may turn off either the error or the reveal, and then the other
 * one decides.
 */
function answeredLines({ probeLines }: Copy, found: readonly Diagnostic[]): Set<number> {
  const ours = new Set(probeLines.values());
  const linesOf = (answers: (one: Diagnostic) => boolean): Set<number> =>
    new Set(found.filter((one) => ours.has(one.start.line) && answers(one)).map(({ start }) => start.line));
  const kinds = [answersErrorProbe, answersRevealProbe].map(linesOf).filter(({ size }) => size > 0);
  return new Set([...(kinds[0] ?? [])].filter((line) => kinds.every((lines) => lines.has(line))));
}

/** Reads the checker's answer for one file of the copy. */
class Reading {
  readonly #byLine: ReadonlyMap<number, readonly Diagnostic[]>;
  readonly #answered: ReadonlySet<number>;
  readonly #stops: ReadonlyMap<Statement, Statement | undefined>;
  readonly #guards = new Map<string, Guards>();

  /** `whole` is the cause to report if the checker answers none of the file's probes. */
  constructor(
    private readonly copy: Copy,
    found: readonly Diagnostic[],
    private readonly dialect: string | undefined,
    private readonly whole: Cause | undefined,
  ) {
    this.#byLine = groupBy(found, ({ start }) => start.line);
    this.#answered = answeredLines(copy, found);
    this.#stops = stopsIn(copy.statements, (statement) => {
      const line = copy.probeLines.get(statement);
      return line === undefined ? undefined : this.#answered.has(line);
    });
  }

  #guardsOfFile(about: "anything" | "settings"): Guards {
    return remember(this.#guards, about, () => new Guards(this.copy.source, about));
  }

  /** Returns undefined if the checker checks the statement. */
  #whySkipped(statement: Statement): Cause | undefined {
    // If no probe could be inserted, the lack of answers proves nothing.
    if (this.#answered.size === 0) return this.copy.probeLines.size > 0 ? this.whole : undefined;
    if (!this.#stops.has(statement)) return undefined;
    const stop = this.#stops.get(statement);
    if (!stop) return { kind: "file" };
    const cause = causeOf(stop, statement, this.copy.source, this.#guardsOfFile("anything"));
    if (cause.kind !== "guard" || isHiddenFromCheckers(statement)) return cause;
    const { kind } = causeOf(stop, statement, this.copy.source, this.#guardsOfFile("settings"));
    return { ...cause, dependsOnSettings: kind === "guard" };
  }

  /** Why the checker skips a call in a statement that it looks at. */
  #whyPassedOver({ conditions, node }: AssertType): Cause {
    if (conditions.length === 0) return { kind: "ignored" };
    const line = this.copy.source.lineAt(node.startIndex);
    const asks = (about: "anything" | "settings"): boolean =>
      conditions.some((condition) => this.#guardsOfFile(about).isAboutTarget(condition));
    return asks("anything") ? { kind: "guard", line, dependsOnSettings: asks("settings") } : { kind: "branch", line };
  }

  /** Returns undefined if the checker evaluates the call, or skips it for a reason that the author intends. */
  #whyUnevaluated(call: AssertType): Cause | undefined {
    const { failing = 0, empty = 0 } = this.copy.callLines.get(call) ?? {};
    if (this.#byLine.get(failing)?.some((found) => answersAssertTypeProbe(found, this.dialect))) return undefined;
    const skipped = this.#whySkipped(call.statement);
    // The project may define its own `assert_type`. A call of it without arguments is then an error, which shows that
    // it is checked.
    if (!skipped && this.#byLine.get(empty)?.some(({ severity }) => severity === "error")) return undefined;
    const cause = skipped ?? this.#whyPassedOver(call);
    const isIntended =
      cause.kind === "guard" ? !cause.dependsOnSettings : cause.kind === "branch" && call.assertsExhaustion;
    return isIntended ? undefined : cause;
  }

  #at(line: number, cause: Cause | undefined): SkippedLine[] {
    return cause ? [{ stage: this.copy.stage, path: this.copy.file.path, line, cause }] : [];
  }

  reach(): Reach {
    const { asked, calls, source, statements, probeLines, mayStopEarly } = this.copy;
    const top = mayStopEarly ? statements.filter(({ parent }) => !parent) : [];
    const first = top.find((statement) => this.#stops.has(statement));
    const endsEarly = !this.#answered.has(probeLines.get("end") ?? 0);
    const exit = this.#answered.size === 0 || !endsEarly ? undefined : first ? this.#stops.get(first) : top.at(-1);
    return {
      unreached: [...asked].flatMap(([line, statement]) => this.#at(line, this.#whySkipped(statement))),
      unevaluated: calls.flatMap((call) => this.#at(source.lineAt(call.node.startIndex), this.#whyUnevaluated(call))),
      exits: exit ? this.#at(source.lineAt(exit.start), { kind: "exit" }) : [],
    };
  }
}

/** Resolves the questions that the first check left open, and finds out which of these lines the checker skips. */
export async function probeCopy(
  check: Check,
  job: Job,
  doubts: readonly Doubt[],
  lines: readonly FileLine[],
): Promise<Reach> {
  const byFile = groupBy(lines, ({ stage, path }) => `${stage}:${path}`);
  const doubted = new Set(doubts.map(({ file }) => file));
  const others = filesToProbe(job, (file, stage) => byFile.has(`${stage}:${file.path}`) && !doubted.has(file));
  const copies = [...doubts, ...others.map((other) => ({ ...other, calls: [] }))].map((doubt) =>
    copyOf(doubt, byFile.get(`${doubt.stage}:${doubt.file.path}`) ?? [], job.conditions.choice.checker),
  );
  if (copies.length === 0) return { unreached: [], unevaluated: [], exits: [] };
  const outcome = await check(
    withTexts({ ...job, detailed: false }, new Map(copies.map(({ file, text }) => [file, text]))),
  );
  const { dialect, assertsTypes } = job.conditions.choice.checker;
  const parts = copies.map((copy) => {
    const found = outcome.stages?.[copy.stage]?.filter(({ path }) => path === copy.file.path) ?? [];
    const hasFailed =
      outcome.breakdown !== undefined || outcome.stopped?.includes(copy.stage) || !copy.source.isReadable;
    // A custom checker may not report probes at all, so its silence is not a cause.
    const whole: Cause | undefined = assertsTypes ? { kind: hasFailed ? "unknown" : "file" } : undefined;
    return new Reading(copy, found, dialect, whole).reach();
  });
  return {
    unreached: parts.flatMap(({ unreached }) => unreached),
    unevaluated: parts.flatMap(({ unevaluated }) => unevaluated),
    exits: parts.flatMap(({ exits }) => exits),
  };
}
