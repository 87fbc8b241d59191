// A change breaks if code that calls, reads, assigns, subclasses or implements the old API could now be refused.

import {
  type Api,
  type ApiType,
  type Entry,
  isGradual,
  type Mark,
  NONE,
  ownName,
  type Signature,
  substitution,
} from "../model.js";
import { isDunder } from "../source/symbols.js";
import { isExtensible, OTHER_TRANSFORM, ofClass, ofVariables } from "./classes.js";
import { because, type Finding, firstOf, undecided, unless } from "./findings.js";
import { asGiven, hasLostType, needsNarrowing } from "./gradual.js";
import { instanceOf, lineageOf } from "./members.js";
import { isConstructor, type Pair } from "./pairs.js";
import type { Context, Questions, Written } from "./questions.js";
import { BECAME_ANY, forCallers, forOverriders, NEEDS_NARROWING } from "./signatures.js";

/** Checkers do not compare these with the methods that they override. */
const NOT_OVERRIDDEN = /\.__(?:init|new|init_subclass|post_init)__$/;

/** The type that can be assigned to an entry, if any. */
function writtenType({ shape, marks }: Entry): ApiType | undefined {
  if (shape.kind !== "value" || marks.includes("final") || marks.includes("ReadOnly")) return undefined;
  return marks.includes("property") ? shape.written : shape.type;
}

function typeOf(entry: Entry): Written | undefined {
  const { shape, name } = entry;
  if (shape.kind === "class") return { name: "builtins.type", args: [{ name }] };
  return shape.kind === "function" ? shape.signatures : shape.kind === "value" ? shape.type : undefined;
}

/** A constructor's result is its class. Python passes the arguments of other special methods by position. */
export function signaturesOf(entry: Entry): readonly Signature[] {
  const signatures = entry.shape.kind === "function" ? entry.shape.signatures : [];
  if (isConstructor(entry.name)) return signatures.map((one) => ({ ...one, returns: NONE }));
  if (!isDunder(ownName(entry)) || /\.__(?:call|init_subclass)__$/.test(entry.name)) return signatures;
  return signatures.map((one) => ({
    ...one,
    parameters: one.parameters.map((parameter, at) =>
      /^(?:either|positional)$/.test(parameter.kind)
        ? { ...parameter, kind: "positional", name: `arg${at}` }
        : parameter,
    ),
  }));
}

/** Judges one name that both versions have. */
class Change {
  readonly #context: Context;
  /** Who would have written the member too. */
  readonly #implementer?: string;

  constructor(
    private readonly questions: Questions,
    private readonly pair: Pair,
    private readonly old: Entry,
    private readonly now: Entry,
  ) {
    const { owner } = pair;
    const shape = owner?.now.shape.kind === "class" ? owner.now.shape : undefined;
    const count = owner?.old.shape.kind === "class" ? owner.old.shape.variables.length : 0;
    const instance = owner && substitution(shape?.variables.slice(count) ?? [])(instanceOf(owner.now));
    const self =
      owner && isExtensible(owner.now)
        ? [{ name: "$Self", kind: "TypeVar", bound: { name: owner.now.name } } as const]
        : [];
    this.#context = { variables: [...(shape?.variables ?? []), ...self], self: self[0] ? { name: "$Self" } : instance };
    if (owner && isExtensible(owner.old) && !old.marks.includes("final") && !NOT_OVERRIDDEN.test(pair.name))
      this.#implementer =
        shape?.flavour === "TypedDict"
          ? "a dictionary of this type"
          : shape?.flavour === "Protocol"
            ? "a class that implements it"
            : "a subclass that overrides it";
  }

  #gains(mark: Mark): boolean {
    return this.now.marks.includes(mark) && !this.old.marks.includes(mark);
  }

  #differs(mark: Mark): boolean {
    return this.now.marks.includes(mark) !== this.old.marks.includes(mark);
  }

  #ofMarks(): Finding {
    const { questions, pair, old, now } = this;
    const isOfClass = ({ marks }: Entry): boolean => marks.includes("classmethod") || marks.includes("staticmethod");
    const kinds: readonly Mark[] = ["property", "ClassVar", "classmethod", "staticmethod"];
    const isOtherKind =
      old.shape.kind !== now.shape.kind ||
      kinds.some((mark) => this.#differs(mark)) ||
      (old.marks.includes("property") && !writtenType(old) !== !writtenType(now));
    const areFunctions = old.shape.kind === "function" && now.shape.kind === "function" && !isConstructor(pair.name);
    return firstOf([
      old.transform !== now.transform && because(OTHER_TRANSFORM),
      this.#gains("not exported") && because("it is no longer exported, so strict checkers refuse to import it"),
      this.#gains("abstract") && because("it is abstract, so a class that does not define it cannot be instantiated"),
      this.#gains("final") &&
        this.#implementer !== undefined &&
        because(`it is final, so ${this.#implementer} is refused`),
      this.#gains("ClassVar") && writtenType(old) && because("it can no longer be assigned through an instance"),
      this.#differs("NotRequired") &&
        because(
          this.#gains("NotRequired")
            ? "code that reads this key must now check that it is there"
            : "a dictionary without this key is refused",
        ),
      areFunctions && isOfClass(old) !== isOfClass(now) && because("a call through the class is refused"),
      isOtherKind &&
        pair.owner &&
        this.#implementer !== undefined &&
        unless(
          questions.mayOverride(instanceOf(pair.owner.now), old, now, this.#context),
          `${this.#implementer} may be refused`,
        ),
    ]);
  }

  #ofFunction(): Finding {
    const [old, now] = [this.old, this.now].map(signaturesOf) as [Signature[], Signature[]];
    const { name, owner } = this.pair;
    const hasFields =
      name.endsWith(".__init__") &&
      owner &&
      isExtensible(owner.now) &&
      [this.old, this.now].every((one) => !one.definition && !one.isInherited);
    const hasDefault = ({ parameters }: Signature): boolean =>
      parameters.some(({ kind, optional }) => kind === "either" && optional);
    return firstOf([
      forCallers(this.questions, old, now, this.#context),
      hasFields &&
        !old.some(hasDefault) &&
        now.some(hasDefault) &&
        because("a subclass can no longer add a field without a default"),
      this.#implementer !== undefined &&
        unless(forOverriders(this.questions, old, now, this.#context), `${this.#implementer} may be refused`),
    ]);
  }

  #ofValue(old: Written, now: Written): Finding {
    const { questions } = this;
    const [given, taken] = [writtenType(this.old), writtenType(this.now)];
    const types = "name" in old && "name" in now ? ([old, now] as const) : undefined;
    return firstOf([
      "name" in now && (types ? hasLostType(...types) : isGradual(now)) && because(BECAME_ANY),
      types && needsNarrowing(...types) && because(NEEDS_NARROWING),
      unless(questions.isAssignable(now, old, this.#context), "code that reads it may be refused"),
      given &&
        (taken
          ? unless(questions.isAssignable(asGiven(given), taken, this.#context), "an assignment to it may be refused")
          : because("it can no longer be assigned")),
      given && taken && hasLostType(given, taken) && because(BECAME_ANY),
      this.#implementer !== undefined &&
        unless(questions.isAssignable(old, now, this.#context), `${this.#implementer} may be refused`),
    ]);
  }

  #ofShape(apis: Readonly<Record<"old" | "now", Api>>): Finding | false {
    const { questions, old, now } = this;
    const [a, b] = [old.shape, now.shape];
    if (b.kind === "value" && isGradual(b.type) && a.kind !== "value") return because(BECAME_ANY);
    if (a.kind === "class")
      return this.pair.isSplit ? because("it is now a class of its own") : ofClass(questions, old, now, apis);
    if (a.kind === "function" && b.kind === "function") return this.#ofFunction();
    if (a.kind === "alias" && b.kind === "alias") {
      const [context, type] = [{ variables: a.variables }, substitution(b.variables.slice(a.variables.length))(b.type)];
      return firstOf([
        ofVariables(questions, a.variables, b.variables),
        hasLostType(a.type, type) && because(BECAME_ANY),
        unless(questions.isAssignable(asGiven(a.type), type, context), "a value for this type may be refused"),
        unless(questions.isAssignable(type, a.type, context), "code that uses a value of this type may be refused"),
      ]);
    }
    if (a.kind === "constant" && b.kind === "constant") {
      const kindOf = (text: string): string => text.replace(/^(b?").*|^-?\d+$/s, "$1");
      return kindOf(a.text) !== kindOf(b.text) && because(undecided("code depends on its old value"));
    }
    // An inherited member has no annotation that says whether it is a variable.
    if (a.kind === "value" && isGradual(a.type) && b.kind !== "value") return false;
    const [before, after] = [typeOf(old), typeOf(now)];
    if (before && after) return this.#ofValue(before, after);
    return JSON.stringify(a) !== JSON.stringify(b) && because(undecided("code that uses it is refused"));
  }

  finding(apis: Readonly<Record<"old" | "now", Api>>): Finding {
    return firstOf([this.#ofShape(apis), this.#ofMarks()]);
  }
}

function ofAddition({ owner, name }: Pair, { shape, marks }: Entry, api: Api): Finding | false {
  if (owner?.now.shape.kind !== "class" || isConstructor(name)) return false;
  const { flavour } = owner.now.shape;
  if (flavour === "Protocol") return because("a class that implements the protocol lacks it");
  if (flavour === "TypedDict")
    return !marks.includes("NotRequired") && because("a dictionary without this key is refused");
  if (marks.includes("abstract"))
    return because("it is abstract, so a class that does not define it cannot be instantiated");
  const isFlag = lineageOf(api, owner.now).some(({ type }) => /^enum\.\w*Flag$/.test(type.name));
  return (
    flavour === "Enum" &&
    shape.kind === "constant" &&
    !isFlag &&
    because("code that handles every member of the enum is no longer complete")
  );
}

/** `apis` has the two versions, both with the new names in their types. */
export function findingFor(pair: Pair, questions: Questions, apis: Readonly<Record<"old" | "now", Api>>): Finding {
  const { old, now } = pair;
  if (old && now) return new Change(questions, pair, old, now).finding(apis);
  return now ? firstOf([ofAddition(pair, now, apis.now)]) : because("code that uses it is refused");
}
