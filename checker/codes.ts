import type { Diagnostic } from "./checker.js";
import { REPORTED_TOGETHER, WRONG_ARGUMENTS } from "./families/calls.js";
import type { Family, Member } from "./families/family.js";
import { FAMILIES, FORMER_NAMES } from "./families.js";

/** A code that several checkers have is read as that of the first. */
const DIALECTS = ["ty", "mypy", "pyright", "pyrefly", "ruff"];
/** These say nothing of the mistake, so they stand for no other checker's code. */
export const CATCH_ALLS: ReadonlySet<string> = new Set(["misc", "reportGeneralTypeIssues"]);

function codeOf(member: Member): string {
  return typeof member === "string" ? member : member[0];
}

export function membersOf(family: Family, dialect: string): readonly Member[] {
  return family[dialect] ?? (dialect === "zuban" ? family.mypy : undefined) ?? [];
}

const patterns = new Map<string, RegExp[]>();

/** The messages by which some rows tell their mistake from the others under a code. */
function patternsOf(code: string, dialect: string): RegExp[] {
  const key = `${dialect} ${code}`;
  if (!patterns.has(key)) {
    const members = Object.values(FAMILIES).flatMap((family) => membersOf(family, dialect));
    patterns.set(
      key,
      members.flatMap((member) => (typeof member !== "string" && member[0] === code && !member[2] ? [member[1]] : [])),
    );
  }
  return patterns.get(key) ?? [];
}

/** A code without a message stands for the mistakes that no row names by their message. */
export function isMember(member: Member, { code = "", message, severity }: Diagnostic, dialect: string): boolean {
  const names = dialect === "ty" ? currentNames(code) : [code];
  if (!names.includes(codeOf(member)) || (code === "" && severity !== "error")) return false;
  if (typeof member !== "string") return member[1].test(message);
  return !patternsOf(member, dialect).some((pattern) => pattern.test(message));
}

function isCompanion(member: Member): boolean {
  return typeof member !== "string" && member[2] === "companion";
}

function belongs(family: Family | undefined, diagnostic: Diagnostic, dialect: string = ""): boolean {
  return membersOf(family ?? {}, dialect).some(
    (member) => !isCompanion(member) && isMember(member, diagnostic, dialect),
  );
}

/** The names of the rows that a diagnostic fits by itself. */
export function rowsOf(diagnostic: Diagnostic, dialect: string | undefined): string[] {
  return Object.keys(FAMILIES).filter((name) => belongs(FAMILIES[name], diagnostic, dialect));
}

function currentNames(code: string): readonly string[] {
  return Object.hasOwn(FORMER_NAMES, code) ? (FORMER_NAMES[code] ?? []) : [code];
}

const meanings = new Map<string, { dialect: string; families: Family[] } | undefined>();

function meaningOf(code: string): { dialect: string; families: Family[] } | undefined {
  if (!meanings.has(code)) {
    const names = currentNames(code);
    const within = (dialect: string): Family[] =>
      Object.values(FAMILIES).filter((family) =>
        membersOf(family, dialect).some((member) => names.includes(codeOf(member))),
      );
    const dialect = CATCH_ALLS.has(code) ? undefined : DIALECTS.find((name) => within(name).length > 0);
    meanings.set(code, dialect === undefined ? undefined : { dialect, families: within(dialect) });
  }
  return meanings.get(code);
}

/** Whether a code is another checker's, and so is translated for this one. */
export function isForeign(code: string, dialect: string | undefined): boolean {
  return dialect !== undefined && (meaningOf(code)?.dialect ?? dialect) !== dialect;
}

/** Every code that a checker might print for an asserted one. */
export function codesFor(code: string, dialect: string = ""): string[] {
  const translated = meaningOf(code)?.families.flatMap((family) => membersOf(family, dialect).map(codeOf)) ?? [];
  const names = [code, ...currentNames(code), ...translated];
  const former = Object.keys(FORMER_NAMES).filter((old) => currentNames(old).some((name) => names.includes(name)));
  return [...names, ...former];
}

/**
 * How a plain assertion's code fits a diagnostic. A checker's `own` code claims one diagnostic. A `translated`
 * one claims those that the checker spends on the mistake, among which a `companion` never stands alone.
 */
export type Relation = "own" | "translated" | "companion";

export function relateCodes(code: string, diagnostic: Diagnostic, dialect: string | undefined): Relation | undefined {
  if (dialect === undefined) return undefined;
  const printed = diagnostic.code ?? "";
  if (
    dialect === "ty" &&
    (code === printed || currentNames(code).includes(printed) || currentNames(printed).includes(code))
  ) {
    return "own";
  }
  const meaning = meaningOf(code);
  if (!meaning || meaning.dialect === dialect) return undefined;
  if (meaning.dialect === "mypy" && dialect === "zuban" && code === printed) return "own";
  if (meaning.families.some((family) => belongs(family, diagnostic, dialect))) return "translated";
  const members = meaning.families.flatMap((family) => membersOf(family, dialect));
  return members.some((member) => isMember(member, diagnostic, dialect)) ? "companion" : undefined;
}

function subjectIn(members: readonly Member[], diagnostic: Diagnostic): string | undefined {
  return members
    .map((member) =>
      typeof member !== "string" && member[0] === diagnostic.code
        ? member[1].exec(diagnostic.message)?.groups?.subject
        : undefined,
    )
    .find((subject) => subject !== undefined);
}

const naming = new Map<string, readonly Member[]>();

/** The name that a diagnostic is about, where its checker reports several mistakes in one place. */
export function subjectOf(diagnostic: Diagnostic, dialect: string = ""): string | undefined {
  if (!naming.has(dialect)) {
    const members = Object.values(FAMILIES).flatMap((family) => membersOf(family, dialect));
    const hasSubject = (member: Member): boolean =>
      typeof member !== "string" && !isCompanion(member) && member[1].source.includes("?<subject>");
    naming.set(dialect, members.filter(hasSubject));
  }
  return subjectIn(naming.get(dialect) ?? [], diagnostic);
}

/** A module that is missing is reported together with the packages above it. */
function sameSubject(a: string | undefined, b: string | undefined): boolean {
  return a === undefined || b === undefined || `${a}.`.startsWith(`${b}.`) || `${b}.`.startsWith(`${a}.`);
}

/** What the table says of two diagnostics of one checker: that they may be `one` mistake, are `two`, or nothing. */
export function countMistakes(a: Diagnostic, b: Diagnostic, dialect: string = ""): "one" | "two" | undefined {
  const [ofA, ofB] = [rowsOf(a, dialect), rowsOf(b, dialect)];
  const shared = [...ofA, ...ofB]
    .map((name) => membersOf(FAMILIES[name] ?? {}, dialect))
    .filter((members) => [a, b].every((found) => members.some((member) => isMember(member, found, dialect))));
  if (shared.length > 0)
    return shared.some((members) => sameSubject(subjectIn(members, a), subjectIn(members, b))) ? "one" : "two";
  if (ofA.length === 0 || ofB.length === 0) return undefined;
  const hasBoth = (group: readonly string[]): boolean =>
    [ofA, ofB].every((rows) => rows.some((row) => group.includes(row)));
  return REPORTED_TOGETHER.some(hasBoth) ? "one" : "two";
}

/** Whether a code and a diagnostic are the two ways to report a wrong argument to an overloaded function. */
export function isAlternativeTo(code: string, diagnostic: Diagnostic, dialect: string | undefined): boolean {
  const means = (name: string): boolean =>
    meaningOf(code)?.families.some((family) => family === FAMILIES[name]) ?? false;
  const fits = (name: string): boolean => belongs(FAMILIES[name], diagnostic, dialect);
  return (means("overload") && WRONG_ARGUMENTS.some(fits)) || (fits("overload") && WRONG_ARGUMENTS.some(means));
}

/** Whether two checkers' diagnostics are about the same kind of mistake. */
export function sameMistake(
  a: Diagnostic,
  dialectOfA: string | undefined,
  b: Diagnostic,
  dialectOfB: string | undefined,
): boolean {
  return (
    a.code === b.code ||
    Object.values(FAMILIES).some((family) => belongs(family, a, dialectOfA) && belongs(family, b, dialectOfB))
  );
}

/** The families whose errors make a checker's other answers worthless. */
const BREAKING = ["module", "member of a module", "syntax"];
const UNTYPED_IMPORTS = ["import-untyped", "untyped-import"];

/** Whether a diagnostic says that a module is not there, or has no types. */
export function lacksModule(diagnostic: Diagnostic, dialect: string | undefined): boolean {
  return belongs(FAMILIES.module, diagnostic, dialect) || UNTYPED_IMPORTS.includes(diagnostic.code ?? "");
}

/** Whether the checker knows nothing of a module. With `untyped-import`, pyrefly has read it and recommends stubs. */
export function hasNotRead(diagnostic: Diagnostic, dialect: string | undefined): boolean {
  return lacksModule(diagnostic, dialect) && diagnostic.code !== "untyped-import";
}

/** Whether a diagnostic says that an import failed or that the code does not parse. */
export function breaksSetup(diagnostic: Diagnostic, dialect: string | undefined): boolean {
  return (
    BREAKING.some((name) => belongs(FAMILIES[name], diagnostic, dialect)) ||
    UNTYPED_IMPORTS.includes(diagnostic.code ?? "")
  );
}

/** Whether a diagnostic is of the family with this name. */
export function isOfFamily(
  name: "syntax" | "name" | "assert_type",
  diagnostic: Diagnostic,
  dialect: string | undefined,
): boolean {
  return belongs(FAMILIES[name], diagnostic, dialect);
}
