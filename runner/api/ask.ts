// Completes an API with a checker's answers: which names it finds, which it has no type for, and the types that the
// source does not state.

import { STANDARD_MODULES } from "../../checker/project/standard-modules.js";
import { remember, unique } from "../collections/collections.js";
import type { Check } from "../execute/engine.js";
import type { Breakdown } from "../execute/outcome.js";
import { topOf } from "../library/own-code.js";
import type { Job } from "../plan/job.js";
import { answered } from "./answered.js";
import {
  ANY,
  type Api,
  type ApiType,
  argumentsFor,
  type Entry,
  isPrivate,
  mayVary,
  NEVER,
  namesIn,
  OBJECT,
  ownName,
  type Shape,
  type TypeParameter,
} from "./model.js";
import { Answers, type Bindings, orUnwritable, Probes } from "./probes.js";
import { shapeOf } from "./revealed.js";
import { lastPart } from "./source/public-names.js";
import type { ApiReader } from "./source/reader.js";
import { applied } from "./source/types.js";

const NO_TYPE = /^(?:Any|Unknown)$/;

/** The checker has given no answer. */
export class NoAnswer extends Error {
  constructor(readonly breakdown: Breakdown) {
    super(breakdown.message);
  }
}

export interface Asked {
  readonly api: Api;
  /** The names from other libraries for which the checker has no type. */
  readonly unknown: ReadonlySet<string>;
  /** Of the `spellings` that were asked about, those that are another name for a class which the API mentions. */
  readonly synonyms: ReadonlyMap<string, string>;
}

export interface Extras {
  /** Dotted names from other libraries, which may be other ways to import a class that the API mentions. */
  readonly spellings?: readonly string[];
  /** Members that the source does not define, but that a class may inherit. Each has the question `type`. */
  readonly inherited?: readonly Entry[];
}

/** Asks the checker about a file of probes. Throws `NoAnswer`. */
export async function answersTo(probes: Probes, base: Job, check: Check): Promise<Answers> {
  const job = probes.jobFor(base);
  const outcome = await check(job);
  if (outcome.breakdown) throw new NoAnswer(outcome.breakdown);
  return new Answers(job, outcome.stages.flat(), probes.wrongAssignment);
}

function isForeign(name: string, reader: ApiReader): boolean {
  return /^(?!typing\.|builtins\.)\w+(?:\.\w+)+$/.test(name) && !reader.pathOf(name);
}

/** One check, for the entries and the foreign names that no earlier one has covered. */
class Round {
  readonly #probes: Probes;
  readonly #instances = new Map<string, string>();
  readonly #steps: ((answers: Answers) => void)[] = [];

  constructor(
    private readonly reader: ApiReader,
    private readonly job: Job,
  ) {
    this.#probes = new Probes((name) => reader.pathOf(name));
    this.#probes.add(
      'P = t.ParamSpec("P")',
      "def parameters_of(callee: t.Callable[P, object]) -> t.Callable[P, None]: raise NotImplementedError",
    );
  }

  /** The type of a class's instances, with its own variables as the arguments. */
  #instanceOf(name: string): string {
    const shape = this.reader.entries.get(name)?.shape;
    const variables = shape?.kind === "class" ? shape.variables : [];
    const write = (bindings: Bindings): string => this.#probes.write({ name, args: argumentsFor(variables) }, bindings);
    return remember(
      this.#instances,
      name,
      () => orUnwritable(() => write(this.#probes.declare(variables))) ?? this.#probes.refer(name),
    );
  }

  #inFunction(parameters: string, statement: string): number {
    return this.#probes.add(`def ${this.#probes.freshName()}(${parameters}) -> None:`, `    ${statement}`);
  }

  #revealed(answers: Answers, line: number): string {
    const text = answers.revealedAt(line);
    if (text !== undefined) return text;
    const message = `${this.job.conditions.choice.checker.name} did not reveal a type that mdtest asked it for. Look for a setting that turns it off, or for an error that stops it`;
    throw new NoAnswer({ kind: "crash", message });
  }

  /** Returns the lines that read the entry, and that assign to it. */
  #probe(entry: Entry): { read: number; write?: number } {
    const { name, owner, question } = entry;
    if (owner === undefined) return { read: this.#inFunction("", `t.reveal_type(${this.#probes.refer(name)})`) };
    const [instance, own] = [this.#instanceOf(owner), ownName(entry)];
    const ofClass = this.reader.entries.get(owner)?.shape;
    const isKey = ofClass?.kind === "class" && ofClass.flavour === "TypedDict";
    const member =
      question === "constructor" ? `parameters_of(${instance})` : isKey ? `x[${JSON.stringify(own)}]` : `x.${own}`;
    const read = this.#inFunction(`x: ${instance}`, `t.reveal_type(${member})`);
    return {
      read,
      write:
        question === "frozen" || (entry.isInherited && question === "type")
          ? this.#inFunction(`x: ${instance}, value: t.Any`, `${member} = value`)
          : undefined,
    };
  }

  /** Returns a way to get a class's variables with the variance that the checker infers. */
  #probeVariance({ name, shape }: Entry): (answers: Answers) => TypeParameter[] {
    const variables = shape.kind === "class" ? shape.variables : [];
    const lines = variables.map((own) => {
      const others = ({ kind }: TypeParameter): ApiType =>
        kind === "TypeVar"
          ? ANY
          : kind === "ParamSpec"
            ? { name: "..." }
            : { name: "*", args: [applied("builtins.tuple", undefined)] };
      const write = (type: ApiType): string =>
        this.#probes.write({ name, args: variables.map((one) => (one === own ? type : others(one))) }, new Map());
      const [low, high] = (mayVary(own) && orUnwritable(() => [NEVER, own.bound ?? OBJECT].map(write))) || [];
      return low && high ? [this.#probes.addAssignment(low, high), this.#probes.addAssignment(high, low)] : [];
    });
    return (answers) =>
      variables.map((one, index) => {
        const at = lines[index]?.findIndex((line) => answers.isAssignable(line)) ?? -1;
        return { ...one, variance: one.variance ?? (["covariant", "contravariant"] as const)[at] };
      });
  }

  /** `done` gets the entry as the checker sees it, or nothing if the checker does not find it. */
  askAbout(entry: Entry, done: (entry: Entry | undefined) => void): void {
    const { read, write } = this.#probe(entry);
    const { reader, job } = this;
    const variance = entry.question === "variance" ? this.#probeVariance(entry) : undefined;
    this.#steps.push((answers) => {
      const text = this.#revealed(answers, read);
      const isUnknown = NO_TYPE.test(text);
      const errors = answers.errorsAt(read);
      const isAbsent =
        isUnknown && errors.length > 0 && entry.question !== "constructor" && entry.question !== "frozen";
      const isReadOnly =
        write !== undefined && answers.errorsAt(write).some(({ code }) => !errors.some((one) => one.code === code));
      const shape = (): Shape =>
        shapeOf(text, job.conditions.choice.checker.spelling ?? {}, reader.scopeOf(entry), reader.types);
      done(isAbsent ? undefined : answered(entry, { isUnknown, isReadOnly, shape, variables: variance?.(answers) }));
    });
  }

  askIfUnknown(name: string, isUnknown: () => void): void {
    const line = this.#inFunction(`x: ${this.#probes.refer(name)}`, "t.reveal_type(x)");
    this.#steps.push((answers) => NO_TYPE.test(this.#revealed(answers, line)) && isUnknown());
  }

  /** `list` is invariant, so one of a class can stand for one of another only if they are the same. */
  askIfSame(first: string, second: string, isSame: () => void): void {
    const [a, b] = [first, second].map((name) => this.#probes.refer(name));
    const known = this.#inFunction(`x: ${a}`, "t.reveal_type(x)");
    const line = this.#probes.addAssignment(`t.List[${a}]`, `t.List[${b}]`);
    this.#steps.push(
      (answers) => !NO_TYPE.test(this.#revealed(answers, known)) && answers.isAssignable(line) && isSame(),
    );
  }

  async run(check: Check): Promise<boolean> {
    if (this.#steps.length === 0) return false;
    const answers = await answersTo(this.#probes, this.job, check);
    for (const step of this.#steps) step(answers);
    return true;
  }
}

/** A checker that does not find a top-level name, or has no type for it, must not pass on what the source says. */
function needsProbe({ name, owner, question }: Entry): boolean {
  return question !== undefined || (owner === undefined && !isPrivate(name));
}

/** An answer may expose more private classes, so the checker is asked until no entry is new. Throws `NoAnswer`. */
export async function askChecker(reader: ApiReader, job: Job, check: Check, extras: Extras = {}): Promise<Asked> {
  const found = new Map<string, Entry | undefined>();
  const [unknown, synonyms, seen] = [new Set<string>(), new Map<string, string>(), new Set<string>()];
  for (let hasAsked = true; hasAsked; reader.readExposed()) {
    const round = new Round(reader, job);
    const fresh = [...reader.entries.values(), ...(extras.inherited ?? [])].filter(({ name }) => !found.has(name));
    for (const entry of fresh) {
      found.set(entry.name, entry);
      if (needsProbe(entry)) round.askAbout(entry, (one) => found.set(entry.name, one));
    }
    for (const name of unique(fresh.flatMap(({ shape }) => namesIn(shape))).filter(
      (one) => !seen.has(one) && isForeign(one, reader),
    )) {
      seen.add(name);
      if (!STANDARD_MODULES.has(topOf(name))) round.askIfUnknown(name, () => unknown.add(name));
      for (const other of (extras.spellings ?? []).filter((one) => one !== name && lastPart(one) === lastPart(name)))
        round.askIfSame(other, name, () => unknown.has(name) || synonyms.set(other, name));
    }
    hasAsked = await round.run(check);
  }
  const isFound = (name: string | undefined): boolean =>
    name === undefined || (found.get(name) !== undefined && isFound(found.get(name)?.owner));
  const entries = [...found.values()].filter((entry): entry is Entry => isFound(entry?.name ?? ""));
  return { api: new Map(entries.map((entry) => [entry.name, entry])), unknown, synonyms };
}
