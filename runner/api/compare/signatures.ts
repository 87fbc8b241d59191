// Whether a function's new signatures can replace its old ones, for code that calls it and for code that overrides it.

import { type ApiType, mapSignature, mapType, NONE, type Parameter, type Signature, unionOf } from "../model.js";
import { printType } from "../print.js";
import { because, type Finding, firstOf, unless } from "./findings.js";
import { asGiven, hasLostType, needsNarrowing } from "./gradual.js";
import type { Context, Questions, Truth } from "./questions.js";

export const BECAME_ANY = "a known type became `Any`, so checkers no longer find mistakes in code that uses it";
export const NEEDS_NARROWING = "code that got `Any` must now narrow the type before it uses it";
const CALL_REFUSED = "a call may be refused";
const RESULT_REFUSED = "code that uses the result may be refused";

/** The most combinations of constraints that are tried for one signature. */
const MAX_COMBINATIONS = 16;

/** A signature whose type variables the caller has chosen. */
interface Fixed {
  readonly signature: Signature;
  readonly context: Context;
  /** By the names of the variables. */
  readonly chosen: ReadonlyMap<string, ApiType>;
}

/** A constrained variable is replaced by each of its types. Any other gets a name that the new signature does not use. */
function fixed(signature: Signature, context: Context): Fixed[] {
  const choices = signature.variables.reduce<[string, ApiType][][]>(
    (all, { name, constraints }) => {
      const isFew = constraints && all.length * constraints.length <= MAX_COMBINATIONS;
      return all.flatMap((chosen) =>
        (isFew ? constraints : [{ name: `${name}_old` }]).map(
          (type) => [...chosen, [name, type]] as [string, ApiType][],
        ),
      );
    },
    [[]],
  );
  return choices.map((chosen) => {
    const types = new Map(chosen);
    const changed = mapSignature(signature, (type) => mapType(type, (part) => types.get(part.name) ?? part));
    const kept = changed.variables
      .filter(({ name }) => types.get(name)?.name === `${name}_old`)
      .map((one) => ({ ...one, name: `${one.name}_old` }));
    return {
      chosen: types,
      signature: { ...changed, variables: [] },
      context: { ...context, variables: [...context.variables, ...kept] },
    };
  });
}

function allOf(truths: readonly Truth[]): Truth {
  return () => {
    const answers = truths.map((truth) => truth());
    return answers.includes(false) ? false : answers.includes(undefined) ? undefined : true;
  };
}

/**
 * Checkers often fail to match two generic signatures. So the source's variables first get the types that were chosen
 * for those of the same name, and the checker solves them only if that does not fit.
 */
function replacesFixed(
  questions: Questions,
  sources: readonly Signature[],
  { signature, context, chosen }: Fixed,
): Truth {
  const solved = questions.isAssignable(sources, [signature], context);
  const [source, second] = sources;
  if (!source || second || !source.variables.some(({ name }) => chosen.has(name))) return solved;
  const filled = mapSignature(source, (type) => mapType(type, (part) => chosen.get(part.name) ?? part));
  const fits = questions.isAssignable(
    [{ ...filled, variables: filled.variables.filter(({ name }) => !chosen.has(name)) }],
    [signature],
    context,
  );
  const isAllowed = source.variables.flatMap(({ name, bound, constraints }) => {
    const [type, limit] = [chosen.get(name), constraints ? unionOf(constraints) : bound];
    return type && limit ? questions.isAssignable(type, limit, context) : [];
  });
  return () => (fits() ? allOf(isAllowed)() : solved());
}

/** Whether the `sources` accept every call that `target` accepts, and give a result that fits. */
function replaces(questions: Questions, sources: readonly Signature[], target: Signature, context: Context): Truth {
  return allOf(fixed(target, context).map((one) => replacesFixed(questions, sources, one)));
}

function withoutResult(signature: Signature): Signature {
  return { ...signature, returns: NONE, isAsync: false };
}

function asCalled(signature: Signature): Signature {
  return { ...signature, parameters: signature.parameters.map((one) => ({ ...one, type: asGiven(one.type) })) };
}

/** The new parameter that gets the argument of an old one. */
function counterpart({ name, kind }: Parameter, index: number, { parameters }: Signature): Parameter | undefined {
  const byPosition =
    parameters[index]?.kind === "positional" || parameters[index]?.kind === "either" ? parameters[index] : undefined;
  const ofKind = (wanted: string): Parameter | undefined => parameters.find((one) => one.kind === wanted);
  if (kind === "*" || kind === "**") return ofKind(kind);
  if (kind === "positional") return byPosition ?? ofKind("*");
  return parameters.find((one) => one.name === name && !one.kind.startsWith("*")) ?? ofKind("**");
}

function gradualChange(old: Signature, now: Signature): string | undefined {
  const pairs = old.parameters.map((one, index) => [one.type, counterpart(one, index, now)?.type ?? one.type] as const);
  if ([...pairs, [old.returns, now.returns] as const].some(([a, b]) => hasLostType(a, b))) return BECAME_ANY;
  return needsNarrowing(old.returns, now.returns) ? NEEDS_NARROWING : undefined;
}

function keyOf(signature: Signature): string {
  return JSON.stringify({ ...signature, isDeprecated: undefined, isAsync: signature.isAsync === true });
}

/** Whether an overload applies to every object that the old one applied to. */
function appliesAsWell(old: Signature, now: Signature): boolean {
  return !now.receiver || printType(now.receiver) === printType(old.receiver ?? NONE);
}

/**
 * A checker takes the first overload that fits a call. So the first that accepts all calls of an old one must give a
 * result that fits, and so must each new one before it that takes some of those calls.
 */
export function forCallers(
  questions: Questions,
  old: readonly Signature[],
  now: readonly Signature[],
  context: Context,
): Finding {
  const firstChange = old.findIndex(
    (one, at) => keyOf(one) !== keyOf(now[at] ?? { ...one, parameters: [], returns: { name: "" } }),
  );
  const changed = firstChange < 0 ? [] : old.slice(firstChange);
  const rows = changed.map((target) => {
    const called = asCalled(target);
    const candidates = now.slice(firstChange).filter((one) => appliesAsWell(target, one));
    const usable = now.filter((one) => appliesAsWell(target, one));
    const asks = (source: Signature): Record<"accepts" | "fits" | "takesSome" | "agrees", Truth> => {
      const [yes, no] = [(): boolean => true, (): boolean => false];
      if (keyOf(source) === keyOf(target)) return { accepts: yes, fits: yes, takesSome: no, agrees: yes };
      const accepts = replaces(questions, [withoutResult(source)], withoutResult(called), context);
      const fits = replaces(questions, [source], called, context);
      if (now.length === 1) return { accepts, fits, takesSome: no, agrees: yes };
      const takesSome = replaces(questions, [withoutResult(target)], withoutResult(asCalled(source)), context);
      return {
        accepts,
        fits,
        takesSome,
        agrees: replaces(questions, [{ ...source, parameters: [] }], { ...target, parameters: [] }, context),
      };
    };
    const together = usable.length > 1 ? replaces(questions, usable, called, context) : (): boolean => false;
    return { target, together, cells: candidates.map((source) => ({ source, ...asks(source) })) };
  });
  const chosenFor = ({ cells }: (typeof rows)[number]): (typeof cells)[number] | undefined =>
    cells.find(({ accepts }) => accepts() !== false);
  const findingFor =
    (row: (typeof rows)[number], index: number): Finding =>
    () => {
      const chosen = chosenFor(row);
      if (!chosen) return unless(row.together, CALL_REFUSED)();
      const taken = rows.slice(0, index).map((earlier) => chosenFor(earlier)?.source);
      const before = row.cells
        .slice(0, row.cells.indexOf(chosen))
        .filter(({ source, takesSome }) => !taken.includes(source) && takesSome());
      const gradual = [...before, chosen]
        .map(({ source }) =>
          gradualChange({ ...row.target, parameters: source === chosen.source ? row.target.parameters : [] }, source),
        )
        .find(Boolean);
      return firstOf([
        unless(chosen.accepts, CALL_REFUSED),
        unless(chosen.fits, RESULT_REFUSED),
        ...before.map(({ agrees }) => unless(agrees, "a call now gets another overload, so its result may be refused")),
        gradual !== undefined && because(gradual),
      ])();
    };
  return firstOf(rows.map(findingFor));
}

/** An override with the old signatures must be able to replace the new ones. */
export function forOverriders(
  questions: Questions,
  old: readonly Signature[],
  now: readonly Signature[],
  context: Context,
): Truth {
  const changed = now.filter((one) => !old.some((other) => keyOf(other) === keyOf(one)));
  return allOf(changed.map((target) => replaces(questions, old, target, context)));
}
