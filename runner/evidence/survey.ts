// Checks one copy of a job that has many probes and no ignore comments, to learn which lines the checker skips and which
// comments are not needed. Probes can change other diagnostics, so nothing else from this check is used.

import type { Diagnostic } from "../../checker/checker.js";
import type { PythonSource, Statement } from "../../checker/python/source.js";
import { groupBy, remember } from "../collections/collections.js";
import type { Check } from "../execute/engine.js";
import type { Job } from "../plan/job.js";
import { EditedText } from "../text/edited.js";
import { Causes, leadingTo, narrows, stopsIn } from "./causes.js";
import type { Cause, FileLine, Findings, SkippedLine } from "./evidence.js";
import type { IgnoreComment } from "./ignores.js";
import { unneededAmong } from "./ignores.js";
import type { AssertType, NeededCode } from "./needs.js";
import { neededCodeIn } from "./needs.js";
import { parse } from "./parse.js";
import type { Doubt } from "./probed-check.js";
import { answersAssertTypeProbe, answersErrorProbe, answersRevealProbe } from "./probes.js";
import { type Subject, subjectsOf, withTexts } from "./request.js";
import { type Question, surveyProbes } from "./survey-text.js";

export interface Survey extends Findings {
  /** For each stage, a diagnostic for each ignore comment that is not needed. */
  readonly unneeded: readonly (readonly Diagnostic[])[];
}

/** One file of the copy, and what is asked about it. */
interface Copy extends Doubt {
  readonly source: PythonSource;
  readonly needed: readonly NeededCode[];
  /** For each line in question, the statement whose probe shows whether the line is reached. */
  readonly asked: ReadonlyMap<number, Statement>;
  readonly statements: readonly Statement[];
  /** The statements that have a probe. */
  readonly probed: ReadonlySet<unknown>;
  readonly text: EditedText<Question>;
}

function copyOf(doubt: Doubt, lines: readonly FileLine[]): Copy {
  const { request, comments, mayStopEarly = false } = doubt;
  const { source } = parse(request.content);
  const all = doubt.needs.length > 0 ? neededCodeIn(request) : [];
  const needed = doubt.needs.flatMap((index) => all[index] ?? []);
  const asked = new Map<number, Statement>();
  for (const { line } of lines) {
    const found = source.statementOn(line);
    // A probe cannot be inserted before a clause such as `else:`, so the first statement of its block is probed instead.
    if (found) asked.set(line, (found.kind === "clause" && found.children[0]) || found);
  }
  const top = mayStopEarly ? source.statements.filter(({ parent }) => !parent) : [];
  const statements = leadingTo([...asked.values(), ...needed.flatMap(({ statement }) => statement ?? []), ...top]);
  const probes = surveyProbes(
    source,
    statements,
    needed.flatMap(({ call }) => call ?? []),
    mayStopEarly,
  );
  const text = new EditedText(source.text, [
    ...probes,
    ...comments.map(({ at, length }) => ({ at, length, text: "#" })),
  ]);
  const probed = new Set(probes.flatMap(({ tag }) => (tag?.kind === "reach" ? [tag.about] : [])));
  return { ...doubt, source, needed, asked, statements, probed, text };
}

function isUnreachableError({ severity, message }: Diagnostic): boolean {
  return severity !== "note" && /\bunreachable\b/i.test(message);
}

/** Reads the checker's answer for one file of the copy. */
class Reading {
  readonly #answers = new Map<unknown, Partial<Record<Question["kind"], readonly Diagnostic[]>>>();
  readonly #reached: ReadonlySet<unknown>;
  readonly #stops: ReadonlyMap<Statement, Statement | undefined>;
  readonly #causes: Causes;
  /** The ignore comments that hide nothing. */
  readonly #idle: readonly IgnoreComment[];

  /** `whole` is the cause to report if the checker answers none of the file's probes. */
  constructor(
    private readonly copy: Copy,
    found: readonly Diagnostic[],
    private readonly dialect: string | undefined,
    private readonly whole: Cause | undefined,
  ) {
    const { own, tagged } = copy.text.back(found);
    for (const [{ about, kind }, answers] of tagged) remember(this.#answers, about, () => ({}))[kind] = answers;
    this.#reached = this.#answeredProbes();
    this.#stops = stopsIn(copy.statements, (one) => (copy.probed.has(one) ? this.#reached.has(one) : undefined));
    this.#causes = new Causes(copy.source);
    const statementOn = (line: number): Statement | undefined => copy.source.statementOn(line);
    const hidesUnreachable = ({ line }: IgnoreComment): boolean =>
      this.#answers.get(statementOn(line))?.reach?.some(isUnreachableError) === true;
    this.#idle = unneededAmong(copy.comments, own, statementOn).filter((comment) => !hidesUnreachable(comment));
  }

  /** Settings may turn off either the error or the reveal of a probe, and then the other one decides. */
  #answeredProbes(): Set<unknown> {
    const answering = (isAnswer: (one: Diagnostic) => boolean): Set<unknown> =>
      new Set([...this.#answers].filter(([, { reach }]) => reach?.some(isAnswer)).map(([about]) => about));
    const kinds = [answersErrorProbe, answersRevealProbe].map(answering).filter(({ size }) => size > 0);
    return new Set([...(kinds[0] ?? [])].filter((about) => kinds.every((all) => all.has(about))));
  }

  /** Returns undefined if the checker checks the statement. */
  #whySkipped(statement: Statement): Cause | undefined {
    // If no probe could be inserted, the lack of answers proves nothing.
    if (this.#reached.size === 0) return this.copy.probed.size > 0 ? this.whole : undefined;
    if (!this.#stops.has(statement)) return undefined;
    const stop = this.#stops.get(statement);
    return stop ? this.#causes.of(stop, statement) : { kind: "file" };
  }

  /** Returns undefined if the checker evaluates the call, or has shown that its variable is exhausted. */
  #whyUnevaluated(call: AssertType): Cause | undefined {
    const { failing, empty } = this.#answers.get(call) ?? {};
    const skipped = this.#whySkipped(call.statement);
    if (failing?.some((found) => answersAssertTypeProbe(found, this.dialect))) return undefined;
    // The project may define its own `assert_type`. A call of it without arguments is then an error, which shows that it is checked.
    if (!skipped && empty?.some(({ severity }) => severity === "error")) return undefined;
    const cause = skipped ?? this.#causes.withinStatement(call);
    return cause.kind === "branch" && narrows(this.#stops.get(call.statement) ?? call.statement, call.exhausted)
      ? undefined
      : cause;
  }

  #whyUnmet({ need, line, statement, call }: NeededCode): Cause | undefined {
    if (need === "ignore comment" && !this.#idle.some((comment) => comment.line === line)) return undefined;
    if (!statement) return { kind: "unknown" };
    return call ? this.#whyUnevaluated(call) : this.#whySkipped(statement);
  }

  #at(line: number, cause: Cause | undefined): SkippedLine[] {
    return cause ? [{ stage: this.copy.stage, path: this.copy.file.path, line, cause }] : [];
  }

  #exit(): Statement | undefined {
    const { statements, mayStopEarly } = this.copy;
    if (!mayStopEarly || this.#reached.size === 0 || this.#reached.has("end")) return undefined;
    const top = statements.filter(({ parent }) => !parent);
    const first = top.find((statement) => this.#stops.has(statement));
    return first ? this.#stops.get(first) : top.at(-1);
  }

  findings(): Findings & { readonly unneeded: readonly Diagnostic[] } {
    const { asked, needed, source, mayHideIgnores } = this.copy;
    const unmet = needed.flatMap((one) =>
      this.#at(one.line, this.#whyUnmet(one)).map((place) => ({ ...place, need: one.need })),
    );
    const skippedLines = new Set(unmet.map(({ line }) => line));
    const isTrusted = mayHideIgnores && this.whole?.kind !== "unknown";
    const exit = this.#exit();
    return {
      skipped: [...asked].flatMap(([line, statement]) => this.#at(line, this.#whySkipped(statement))),
      unmet: unmet.filter(({ cause }) => cause.kind !== "hidden"),
      exits: exit ? this.#at(source.lineAt(exit.start), { kind: "exit" }) : [],
      unneeded: isTrusted
        ? this.#idle.filter(({ line }) => !skippedLines.has(line)).map(({ diagnostic }) => diagnostic)
        : [],
    };
  }
}

/** Answers the questions that the check has left open, and finds out which of these lines the checker skips. */
export async function survey(
  check: Check,
  job: Job,
  doubts: readonly Doubt[],
  lines: readonly FileLine[],
): Promise<Survey> {
  const keyOf = ({ stage, file }: Subject): string => `${stage}:${file.path}`;
  const byFile = groupBy(lines, ({ stage, path }) => `${stage}:${path}`);
  const doubted = new Set(doubts.map(keyOf));
  const others = subjectsOf(job).filter((one) => byFile.has(keyOf(one)) && !doubted.has(keyOf(one)));
  const copies = [...doubts, ...others.map((other) => ({ ...other, needs: [] }))].map((doubt) =>
    copyOf(doubt, byFile.get(keyOf(doubt)) ?? []),
  );
  const outcome =
    copies.length > 0 ? await check(withTexts({ ...job, detailed: false, isSurvey: true }, copies)) : undefined;
  const { dialect, assertsTypes } = job.conditions.choice.checker;
  const parts = copies.map((copy) => {
    const found = outcome?.stages?.[copy.stage]?.filter(({ path }) => path === copy.file.path) ?? [];
    const hasFailed = !outcome?.stages || outcome.stopped?.includes(copy.stage) || !copy.source.isReadable;
    // A custom checker may not report probes at all, so its silence is not a cause.
    const whole: Cause | undefined = assertsTypes ? { kind: hasFailed ? "unknown" : "file" } : undefined;
    return { stage: copy.stage, ...new Reading(copy, found, dialect, whole).findings() };
  });
  return {
    skipped: parts.flatMap(({ skipped }) => skipped),
    unmet: parts.flatMap(({ unmet }) => unmet),
    exits: parts.flatMap(({ exits }) => exits),
    unneeded: job.stages.map((_, stage) => parts.flatMap((part) => (part.stage === stage ? part.unneeded : []))),
  };
}
