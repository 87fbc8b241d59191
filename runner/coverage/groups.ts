// Which annotations are changed together.
//
// If a test passes with a group of changes, it is taken to pass with each of them. That is wrong when one change hides
// the failure that another causes. A parameter that becomes `Any` can select another overload, for example, and the
// wrong result goes unnoticed if that overload's return type is `Any` too. So a group has only one kind of annotation,
// and two annotations that guide inference are never together if one statement of a test can depend on both.

import type { Parameter } from "../../checker/python/declarations.js";
import type { TopStatement, Use } from "../../checker/python/uses.js";
import { groupBy } from "../collections/collections.js";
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

/** Whether code that uses one of an annotation's names can depend on the annotation. */
function dependsOn({ parameter, spellings, name }: ApiAnnotation, use: Use): boolean {
  const isCalled = spellings.includes(use.name) || /\.__(?:init|new)__$/.test(name);
  return !parameter || !isCalled || isPassed(parameter, use);
}

/** Knows which statements of the tests can be affected by an annotation. */
class Dependents {
  readonly #uses: ReadonlyMap<string, readonly { use: Use; statement: TopStatement; test: CoverageTest }[]>;

  constructor(tests: readonly CoverageTest[]) {
    const uses = tests.flatMap((test) =>
      test.statements.flatMap((statement) => statement.uses.map((use) => ({ use, statement, test }))),
    );
    this.#uses = groupBy(uses, ({ use }) => use.name);
  }

  /** The statements that use it, and those that use what these define. */
  of(annotation: ApiAnnotation): TopStatement[] {
    const direct = namesOf(annotation)
      .flatMap((name) => this.#uses.get(name) ?? [])
      .filter(({ use, test }) => test.modules.has(annotation.module.name) && dependsOn(annotation, use));
    return [...groupBy(direct, ({ test }) => test)].flatMap(([test, own]) =>
      this.#following(new Set(own.map(({ statement }) => statement)), test),
    );
  }

  #following(found: Set<TopStatement>, test: CoverageTest): readonly TopStatement[] {
    const names = new Set<string>();
    for (const { narrows, binds } of found) {
      if (narrows) return test.statements;
      const users = binds.flatMap((name) => (names.has(name) ? [] : (this.#uses.get(name) ?? [])));
      for (const name of binds) names.add(name);
      for (const user of users) if (user.test === test) found.add(user.statement);
    }
    return [...found];
  }
}

/** Sorts annotations into few groups, so that no two in a group have a key in common. */
function keptApart(annotations: Group, keysOf: (annotation: ApiAnnotation) => readonly unknown[]): Group[] {
  const groups: { members: ApiAnnotation[]; keys: Set<unknown> }[] = [];
  for (const annotation of annotations) {
    const keys = keysOf(annotation);
    const free = groups.find((other) => !keys.some((key) => other.keys.has(key)));
    const group = free ?? { members: [], keys: new Set() };
    if (!free) groups.push(group);
    group.members.push(annotation);
    for (const key of keys) group.keys.add(key);
  }
  return groups.map(({ members }) => members);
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
