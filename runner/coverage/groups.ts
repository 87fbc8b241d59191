// Which annotations are changed together.
//
// If a test passes with a group of changes, it is taken to pass with each of them. That is wrong when one change hides
// the failure that another causes. A parameter that becomes `Any` can select another overload, for example, and the
// wrong result goes unnoticed if that overload's return type is `Any` too. So a group has only one kind of annotation,
// and two annotations that guide inference are never together if one statement of a test can depend on both.

import type { Parameter } from "../../checker/python/declarations.js";
import type { TopStatement, Use } from "../../checker/python/uses.js";
import { groupBy, remember } from "../collections/collections.js";
import type { ApiAnnotation } from "./api.js";
import type { CoverageTest } from "./tests.js";
import type { Reaction } from "./trials.js";

export type Group = readonly ApiAnnotation[];

function isPassed({ kind, name, position }: Parameter, { positional, keywords }: Use): boolean {
  const isNamed = keywords === "any" || (kind === "**kwargs" ? keywords.length > 0 : keywords.includes(name));
  return kind === "self" || isNamed || ((kind === "positional" || kind === "*args") && positional > position);
}

function namesOf({ spellings, classSpellings = [] }: ApiAnnotation): string[] {
  return [...spellings, ...classSpellings];
}

/** The parameter that code must pass to this name in order to depend on an annotation, if any. */
function requiredParameter({ parameter, spellings, name }: ApiAnnotation, used: string): Parameter | undefined {
  return spellings.includes(used) || /\.__(?:init|new)__$/.test(name) ? parameter : undefined;
}

/** Whether code that uses one of an annotation's names can depend on the annotation. */
function dependsOn(annotation: ApiAnnotation, use: Use): boolean {
  const parameter = requiredParameter(annotation, use.name);
  return !parameter || isPassed(parameter, use);
}

interface PlacedUse {
  readonly use: Use;
  readonly statement: TopStatement;
  readonly test: CoverageTest;
}

/** Knows which statements of the tests can be affected by an annotation. */
class Dependents {
  readonly #uses: ReadonlyMap<string, readonly PlacedUse[]>;
  readonly #usesInTest = new Map<CoverageTest, ReadonlyMap<string, readonly PlacedUse[]>>();
  readonly #known = new Map<string, readonly TopStatement[]>();

  constructor(tests: readonly CoverageTest[]) {
    const byName = (uses: readonly PlacedUse[]): Map<string, PlacedUse[]> => groupBy(uses, ({ use }) => use.name);
    const all = tests.flatMap((test) => {
      const uses = test.statements.flatMap((statement) => statement.uses.map((use) => ({ use, statement, test })));
      this.#usesInTest.set(test, byName(uses));
      return uses;
    });
    this.#uses = byName(all);
  }

  /** The statements that use it, and those that use what these define. */
  of(annotation: ApiAnnotation): TopStatement[] {
    return namesOf(annotation).flatMap((name) => {
      const key = JSON.stringify([name, annotation.module.name, requiredParameter(annotation, name)]);
      return remember(this.#known, key, () => this.#through(name, annotation));
    });
  }

  #through(name: string, annotation: ApiAnnotation): TopStatement[] {
    const direct = (this.#uses.get(name) ?? []).filter(
      ({ use, test }) => test.modules.has(annotation.module.name) && dependsOn(annotation, use),
    );
    return [...groupBy(direct, ({ test }) => test)].flatMap(([test, own]) =>
      this.#following(new Set(own.map(({ statement }) => statement)), test),
    );
  }

  #following(found: Set<TopStatement>, test: CoverageTest): readonly TopStatement[] {
    const uses = this.#usesInTest.get(test);
    for (const { narrows, binds } of found) {
      if (narrows) return test.statements;
      for (const { statement } of binds.flatMap((name) => uses?.get(name) ?? [])) found.add(statement);
    }
    return [...found];
  }
}

/** Sorts annotations into few groups, so that no two in a group have a key in common. */
function keptApart(annotations: Group, keysOf: (annotation: ApiAnnotation) => readonly unknown[]): Group[] {
  // Each key has a bit for each group that holds it. A large library has thousands of both.
  const taken = new Map<unknown, bigint>();
  const byBit = groupBy(annotations, (annotation) => {
    const keys = keysOf(annotation);
    const closed = keys.reduce((bits: bigint, key) => bits | (taken.get(key) ?? 0n), 0n);
    const firstFree = ~closed & (closed + 1n);
    for (const key of keys) taken.set(key, (taken.get(key) ?? 0n) | firstFree);
    return firstFree.toString(32);
  });
  return [...byBit.values()];
}

function kindOf({ parameter, overload }: ApiAnnotation): string {
  if (parameter) return "parameter";
  return overload === undefined ? "result" : "result of an overload";
}

/** The groups that the search starts with. */
export function firstGroups(annotations: Group, tests: readonly CoverageTest[]): Group[] {
  const dependents = new Dependents(tests);
  const guiding = annotations.filter(({ guidesInference }) => guidesInference);
  const plain = annotations.filter(({ guidesInference }) => !guidesInference);
  // Any test may use a special method without naming it, so the annotations of one method always stay apart.
  const keysOf = (one: ApiAnnotation): unknown[] => [...dependents.of(one), ...(one.classSpellings ? [one.name] : [])];
  return [...groupBy(plain, kindOf).values(), ...keptApart(guiding, keysOf)];
}

function halves(group: Group): Group[] {
  const middle = Math.ceil(group.length / 2);
  return [group.slice(0, middle), group.slice(middle)].filter((half) => half.length > 0);
}

function usesOnFailedLines({ test, failures }: Reaction): Use[] {
  return test.statements
    .flatMap(({ uses }) => uses)
    .filter(({ from, to }) => failures.some(({ line }) => from <= line && line <= to));
}

/** Divides a group that broke some tests. The failed lines suggest the cause, which only affects the speed. */
export function divide(group: Group, reactions: readonly Reaction[]): Group[] {
  const byName = groupBy(reactions.flatMap(usesOnFailedLines), ({ name }) => name);
  const isSuspect = (annotation: ApiAnnotation): boolean =>
    namesOf(annotation).some((name) => byName.get(name)?.some((use) => dependsOn(annotation, use)));
  const suspects = group.filter(isSuspect);
  if (suspects.length === 0) return halves(group);
  if (suspects.length < group.length) return [suspects, group.filter((one) => !isSuspect(one))];
  // If most of a group is likely to be covered, halving it would only add trials.
  const failures = reactions.reduce((sum, { failures: own }) => sum + own.length, 0);
  return group.length <= 2 * failures ? group.map((one) => [one]) : halves(group);
}
