// Asks a checker, with the new version of a library, whether one type can stand for another.

import type { Diagnostic } from "../../../checker/checker.js";
import { breaksSetup, rowsOf } from "../../../checker/codes.js";
import { remember } from "../../collections/collections.js";
import type { Check } from "../../execute/engine.js";
import { withDefaultSettings } from "../../plan/conditions.js";
import type { Job } from "../../plan/job.js";
import { answersTo } from "../ask.js";
import {
  type ApiType,
  argumentsFor,
  type Entry,
  isPrivate,
  mapSignature,
  mapType,
  namesIn,
  ownName,
  SELF,
  type Signature,
  type TypeParameter,
} from "../model.js";
import { printParameters, printType } from "../print.js";
import { type Answers, type Bindings, orUnwritable, Probes } from "../probes.js";
import type { ApiReader } from "../source/reader.js";

/** An answer, once the checker has been asked. It is undefined if the checker cannot tell. */
export type Truth = () => boolean | undefined;

/** A type, or the overloads of something that is called. */
export type Written = ApiType | readonly Signature[];

/** A class that the library does not know. It stands for whatever code may have given for an `Any`. */
export const ANYTHING: ApiType = { name: "$Anything" };

export interface Context {
  /** The type variables that the caller chooses. */
  readonly variables: readonly TypeParameter[];
  /** What `Self` stands for. */
  readonly self?: ApiType;
}

const BODY = "raise NotImplementedError";

export class Questions {
  readonly #probes: Probes;
  /** Classes that stand in for types which cannot be written, by the text of those. */
  readonly #standIns = new Map<string, string>();
  /** The last line before the first question. */
  readonly #start: number;
  #hasStandIn = false;
  #answers?: Answers;
  #dialect?: string;

  /** `unknown` are the names from other libraries that the checker has no type for. */
  constructor(
    private readonly reader: ApiReader,
    private readonly unknown: ReadonlySet<string>,
  ) {
    this.#probes = new Probes((name) => reader.pathOf(name));
    this.#probes.add("class Anything: ...");
    this.#start = this.#probes.addAssignment("int", "int");
  }

  #isMissing({ name }: ApiType): boolean {
    const isOwn = this.reader.packages.some((one) => name.startsWith(`${one}.`)) || isPrivate(name);
    return isOwn ? !this.reader.pathOf(name) : this.unknown.has(name);
  }

  #type(type: ApiType, bindings: Bindings, { self }: Context): string {
    const all = new Map([...bindings, [ANYTHING.name, "Anything"]]);
    const known = mapType(type, (part) => {
      if (part.name === SELF.name && self) return self;
      const isName =
        /^[\p{ID_Continue}.]+$/u.test(part.name) && /^[\p{L}_]/u.test(part.name) && !/^(?:True|False)$/.test(part.name);
      if (
        !isName ||
        !(this.#isMissing(part) || orUnwritable(() => this.#probes.write({ name: part.name }, all)) === undefined)
      )
        return part;
      this.#hasStandIn = true;
      const name = remember(this.#standIns, printType(part), () => {
        const fresh = this.#probes.freshName();
        this.#probes.add(`class ${fresh}: ...`);
        return fresh;
      });
      all.set(name, name);
      return { name };
    });
    return this.#probes.write(known, all);
  }

  /** The lines of a method. They are added only when all that they use has been declared. */
  #method(
    name: string,
    signatures: readonly Signature[],
    outer: Bindings,
    context: Context,
    decorators: readonly string[] = [],
  ): string[] {
    const lines = signatures.flatMap(({ variables, parameters, returns, isAsync }) => {
      const bindings = this.#probes.declare(variables, outer);
      const write = (type: ApiType): string => this.#type(type, bindings, context);
      const list = [
        ...(decorators.includes("@staticmethod") ? [] : ["self__0"]),
        ...printParameters(parameters, write),
      ];
      const overload = signatures.length > 1 ? ["@t.overload"] : [];
      return [
        ...overload,
        ...decorators,
        `${isAsync ? "async " : ""}def ${name}(${list.join(", ")}) -> ${write(returns)}: ${BODY}`,
      ];
    });
    return lines.map((line) => `    ${line}`);
  }

  #write(written: Written, bindings: Bindings, context: Context): string {
    if ("name" in written) return this.#type(written, bindings, context);
    const mentioned = namesIn({
      kind: "function",
      signatures: written.map((one) =>
        mapSignature(one, (type) => mapType(type, (part) => (part.name === SELF.name && context.self) || part)),
      ),
    });
    const args = argumentsFor(context.variables.filter(({ name }) => mentioned.includes(name)));
    const brackets = args ? `[${args.map((arg) => this.#probes.write(arg, bindings)).join(", ")}]` : "";
    const [name, body] = [this.#probes.freshName(), this.#method("__call__", written, bindings, context)];
    this.#probes.add(`class ${name}(t.Protocol${brackets}):`, ...body);
    return name + brackets;
  }

  /** The errors on the lines after `from`, up to and including `to`. */
  #errorsBetween(from: number, to: number): Diagnostic[] {
    return Array.from({ length: to - from }, (_, at) => this.#answers?.errorsAt(from + at + 1) ?? []).flat();
  }

  /** Whether the checker could not read a name on these lines. It would take it for `Any`, which fits everything. */
  #isUnread(from: number, to: number): boolean {
    return this.#errorsBetween(from, to).some(
      (one) =>
        breaksSetup(one, this.#dialect) ||
        rowsOf(one, this.#dialect).some((row) => row === "name" || row === "attribute"),
    );
  }

  isAssignable(source: Written, target: Written, context: Context): Truth {
    const from = this.#probes.lastLine;
    this.#hasStandIn = false;
    const line = orUnwritable(() => {
      const bindings = this.#probes.declare(context.variables);
      return this.#probes.addAssignment(this.#write(source, bindings, context), this.#write(target, bindings, context));
    });
    const hasStandIn = this.#hasStandIn;
    return () => {
      const answer = line === undefined ? undefined : this.#answers?.isAssignable(line);
      return (answer ? this.#isUnread(from, line ?? from) : hasStandIn) ? undefined : answer;
    };
  }

  #member(entry: Entry, bindings: Bindings, context: Context): string[] {
    const [name, { shape, marks }] = [ownName(entry), entry];
    const write = (type: ApiType): string => this.#type(type, bindings, context);
    const decorators = marks.filter((mark) => mark.endsWith("method")).map((mark) => `@${mark}`);
    if (shape.kind === "function") return this.#method(name, shape.signatures, bindings, context, decorators);
    if (shape.kind !== "value") return [];
    if (!marks.includes("property"))
      return [`    ${name}: ${marks.includes("ClassVar") ? `t.ClassVar[${write(shape.type)}]` : write(shape.type)}`];
    const setter = shape.written
      ? [`    @${name}.setter`, `    def ${name}(self, value: ${write(shape.written)}) -> None: ${BODY}`]
      : [];
    return ["    @property", `    def ${name}(self) -> ${write(shape.type)}: ${BODY}`, ...setter];
  }

  /** Whether code with the second text gets no kind of error that code with the first does not get. */
  #isAsGood(write: () => readonly (readonly string[])[]): Truth {
    const ranges = orUnwritable(write)?.map((lines) => ({
      from: this.#probes.lastLine + 1,
      to: this.#probes.add(...lines),
    }));
    return () => {
      const [control, own] = (ranges ?? []).map(({ from, to }) =>
        this.#errorsBetween(from, to).map(({ code }) => code),
      );
      return own?.every((code) => control?.includes(code));
    };
  }

  /** Whether a subclass may still define a member as the old class did. */
  mayOverride(owner: ApiType, old: Entry, now: Entry, context: Context): Truth {
    return this.#isAsGood(() => {
      const bindings = this.#probes.declare(context.variables);
      const base = this.#type(owner, bindings, context);
      return [now, old].map((member) => [
        `class ${this.#probes.freshName()}(${base}):`,
        ...this.#member(member, bindings, context),
      ]);
    });
  }

  /** Whether a class is not abstract. */
  mayInstantiate(name: string): Truth {
    const call = (callee: string): string[] => [
      `def ${this.#probes.freshName()}(x: t.Any) -> object:`,
      `    return ${callee}(*x, **x)`,
    ];
    return this.#isAsGood(() => [call("Anything"), call(this.#probes.refer(name))]);
  }

  /** Throws `NoAnswer`. */
  async ask(job: Job, check: Check): Promise<void> {
    if (this.#probes.lastLine === this.#start) return;
    this.#dialect = job.conditions.choice.checker.dialect;
    this.#answers = await answersTo(this.#probes, job, check);
    // The project's settings may turn off the error that answers these questions.
    if (this.#answers.isAssignable(0) === undefined)
      this.#answers = await answersTo(this.#probes, { ...job, conditions: withDefaultSettings(job.conditions) }, check);
  }
}
