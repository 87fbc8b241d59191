// What a change to a class's header, or to a type alias, breaks.

import {
  type Api,
  type ApiType,
  type ClassShape,
  type Entry,
  isGradual,
  isPrivate,
  OBJECT,
  substitution,
  type TypeParameter,
} from "../model.js";
import { printType } from "../print.js";
import { because, type Finding, firstOf, undecided, unless } from "./findings.js";
import { hasLostType } from "./gradual.js";
import { instanceOf, lineageOf, membersOf } from "./members.js";
import type { Questions } from "./questions.js";
import { BECAME_ANY } from "./signatures.js";

/** Decorators and options whose addition only allows more. */
const PERMISSIVE = /^(?:dataclass|runtime_checkable|order=True|unsafe_hash=True|functools\.total_ordering)$/;

export const OTHER_TRANSFORM =
  "its `dataclass_transform` has changed, so classes that use it may get other constructors";

/** Whether users can write a subclass. They can implement a protocol without knowing its name. */
export function isExtensible({ name, shape, marks }: Entry): boolean {
  if (shape.kind !== "class" || marks.includes("final") || shape.flavour === "NewType" || shape.flavour === "Enum")
    return false;
  return !isPrivate(name) || shape.flavour === "Protocol" || shape.flavour === "TypedDict";
}

function limitOf({ bound = OBJECT, constraints }: TypeParameter): string {
  return constraints ? constraints.map(printType).join() : printType(bound);
}

export function ofVariables(
  questions: Questions,
  old: readonly TypeParameter[],
  now: readonly TypeParameter[],
): Finding {
  const added = now.slice(old.length).some(({ fallback, kind }) => !fallback && kind !== "TypeVarTuple");
  const ofOne = (before: TypeParameter, after: TypeParameter | undefined): Finding | false => {
    if (before.kind !== after?.kind) return because("code that gives it type arguments is refused");
    if (before.variance && before.variance !== after.variance)
      return because(`it is no longer ${before.variance}, so an assignment may be refused`);
    if (before.fallback && printType(before.fallback) !== (after.fallback && printType(after.fallback)))
      return because("it is another type when its type arguments are left out");
    if (limitOf(before) === limitOf(after)) return false;
    const given = before.constraints ?? [before.bound ?? OBJECT];
    const refused = "a type argument may be refused";
    if (after.constraints)
      return (
        !(before.constraints && given.every((one) => after.constraints?.map(printType).includes(printType(one)))) &&
        because(refused)
      );
    return firstOf(
      given.map((one) => unless(questions.isAssignable(one, after.bound ?? OBJECT, { variables: [] }), refused)),
    );
  };
  return firstOf([
    added &&
      because(
        old.length === 0
          ? "it has become generic, so its bare name now has `Any` for its arguments"
          : "code that gives it the old number of type arguments is refused",
      ),
    ...old.map((before, at) => ofOne(before, now[at])),
  ]);
}

function ofOptions(old: ClassShape, now: ClassShape): Finding | false {
  const wordsOf = ({ decorators, keywords }: ClassShape): string[] => [
    ...decorators.flatMap((text) => text.split(/[(), ]+/).filter(Boolean)),
    ...keywords.map(([key, type]) => `${key}=${printType(type)}`).filter((text) => text !== "metaclass=abc.ABCMeta"),
  ];
  const [before, after] = [wordsOf(old), wordsOf(now)];
  const [lost, gained] = [
    before.find((word) => !after.includes(word)),
    after.find((word) => !before.includes(word) && !PERMISSIVE.test(word)),
  ];
  if (lost !== undefined)
    return because(
      PERMISSIVE.test(lost) ? `code that relies on \`${lost}\` is refused` : undecided(`code relies on \`${lost}\``),
    );
  return gained !== undefined && because(undecided(`\`${gained}\` makes checkers refuse code`));
}

/** `apis` has the two versions, both with the new names in their types. */
export function ofClass(
  questions: Questions,
  old: Entry,
  now: Entry,
  apis: Readonly<Record<"old" | "now", Api>>,
): Finding {
  if (old.shape.kind !== "class" || now.shape.kind !== "class") return because("it is no longer a class");
  const basesOf = (api: Api, entry: Entry): ApiType[] =>
    lineageOf(api, entry)
      .slice(1)
      .filter(({ type, via }) => !isPrivate(type.name) && (via === entry.name || via === type.name))
      .map(({ type }) => type);
  const [before, after] = [basesOf(apis.old, { ...old, name: now.name }), basesOf(apis.now, now)];
  const { variables } = now.shape;
  const withDefaults = substitution(variables.slice(old.shape.variables.length));
  const isIn = (bases: readonly ApiType[], base: ApiType): boolean =>
    bases.some((one) => printType(one) === printType(base));
  // Where a base took `Any`, its methods took every value.
  const asWidest = (base: ApiType): ApiType =>
    isGradual(base)
      ? base
      : { ...base, args: (base.args ?? anyArguments(base))?.map((arg) => (isGradual(arg) ? OBJECT : arg)) };
  const anyArguments = ({ name }: ApiType): ApiType[] | undefined =>
    apis.now.has(name) ? undefined : after.find((one) => one.name === name)?.args?.map(() => OBJECT);
  const transformsOf = (api: Api, entry: Entry): string =>
    `${lineageOf(api, entry).flatMap(({ type }) => (isPrivate(type.name) && api.get(type.name)?.transform) || [])}`;
  const ofBase = (base: ApiType): Finding =>
    after.some((one) => one.name === base.name && hasLostType(base, withDefaults(one)))
      ? because(BECAME_ANY)
      : unless(
          questions.isAssignable(withDefaults(instanceOf(now)), asWidest(base), { variables }),
          `code that uses it as \`${printType(base)}\` may be refused`,
        );
  const gained = after.filter((base) => !before.some(({ name }) => name === base.name));
  const wasConcrete =
    old.shape.flavour === undefined &&
    ![...membersOf(apis.old, { ...old, name: now.name }).values()].some(({ entry }) =>
      entry.marks.includes("abstract"),
    );
  return firstOf([
    old.shape.flavour !== now.shape.flavour &&
      because(old.shape.flavour ? `it is no longer a ${old.shape.flavour}` : `it has become a ${now.shape.flavour}`),
    isExtensible(old) && now.marks.includes("final") && because("it is final, so subclasses are refused"),
    ofVariables(questions, old.shape.variables, variables),
    transformsOf(apis.old, { ...old, name: now.name }) !== transformsOf(apis.now, now) && because(OTHER_TRANSFORM),
    gained.some(isGradual) && because(BECAME_ANY),
    ...before.filter((base) => !isIn(after, base)).map(ofBase),
    wasConcrete &&
      gained.some(({ name }) => !apis.now.has(name) && !name.startsWith("builtins.")) &&
      unless(questions.mayInstantiate(now.name), "code that makes an instance may be refused"),
    ofOptions(old.shape, now.shape),
  ]);
}
