import type { Diagnostic } from "./checker.js";
import { REPORTED_TOGETHER, WRONG_ARGUMENTS } from "./families/calls.js";
import type { Family, Member } from "./families/family.js";
import { OLDER_CODES } from "./families/older.js";
import { RUFF_RENAMES } from "./families/ruff-names.js";
import { FAMILIES, FORMER_NAMES } from "./families.js";

/** A code that several checkers use has the meaning that it has in the first of these. */
const DIALECTS = ["ty", "mypy", "pyright", "pyrefly", "ruff"];
/** These codes do not identify a mistake, so they are never translated to another checker's code. */
export const CATCH_ALLS: ReadonlySet<string> = new Set(["misc", "reportGeneralTypeIssues"]);

export function codeOf(member: Member): string {
  return typeof member === "string" ? member : member[0];
}

function roleOf(member: Member): Exclude<Member, string>[2] {
  return typeof member === "string" ? undefined : member[2];
}

export function membersOf(family: Family, dialect: string): readonly Member[] {
  return family[dialect] ?? (dialect === "zuban" ? family.mypy : undefined) ?? [];
}

function allMembers(dialect: string): Member[] {
  return Object.values(FAMILIES).flatMap((family) => membersOf(family, dialect));
}

/** The codes that the families list for a dialect. A code may appear several times. */
export function codesInFamilies(dialect: string): string[] {
  return allMembers(dialect).map(codeOf);
}

const patterns = new Map<string, RegExp[]>();

/** The message patterns with which families tell their mistake from others that have the same code. */
function patternsOf(code: string, dialect: string): RegExp[] {
  const key = `${dialect} ${code}`;
  if (!patterns.has(key)) {
    const members = allMembers(dialect).filter((member) => !isCompanion(member) && roleOf(member) !== "also");
    patterns.set(
      key,
      members.flatMap((member) => (typeof member !== "string" && member[0] === code ? [member[1]] : [])),
    );
  }
  return patterns.get(key) ?? [];
}

/** The code that the pinned release gives for a mistake which an older release reports under a broader code. */
function newerCode({ code, message }: Diagnostic, dialect: string): string | undefined {
  return OLDER_CODES.find((old) => old.dialect === dialect && old.code === code && old.message.test(message))?.current;
}

/** A member without a message pattern matches the messages that no other member of its code matches. */
export function isMember(member: Member, diagnostic: Diagnostic, dialect: string): boolean {
  const { message, severity } = diagnostic;
  const code = newerCode(diagnostic, dialect) ?? diagnostic.code ?? "";
  const names = dialect === "ty" ? currentNames(code) : [code];
  if (!names.includes(codeOf(member)) || (code === "" && severity !== "error")) return false;
  if (typeof member !== "string") return member[1].test(message);
  return !patternsOf(member, dialect).some((pattern) => pattern.test(message));
}

function isCompanion(member: Member): boolean {
  return roleOf(member) === "companion";
}

/** Whether an assertion with this member's code stands for the member's family. */
export function standsForFamily(member: Member): boolean {
  return !isCompanion(member) && roleOf(member) !== "stray";
}

function belongs(family: Family | undefined, diagnostic: Diagnostic, dialect: string = ""): boolean {
  return membersOf(family ?? {}, dialect).some(
    (member) => !isCompanion(member) && isMember(member, diagnostic, dialect),
  );
}

/** The names of the families that a diagnostic belongs to. */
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
        membersOf(family, dialect).some((member) => standsForFamily(member) && names.includes(codeOf(member))),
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
  const older = OLDER_CODES.filter((old) => old.dialect === dialect && names.includes(old.current));
  return [...names, ...former, ...older.map((old) => old.code), ...(dialect === "ruff" ? otherRuffNames(code) : [])];
}

let ruffNames: ReadonlyMap<string, string> | undefined;

/** The older or newer name of a ruff rule. An old name that is also a type checker's code keeps only that meaning. */
function otherRuffNames(code: string): string[] {
  ruffNames ??= new Map(
    Object.entries(RUFF_RENAMES).flatMap(([old, now]) => [[old, now] as const, [now, old] as const]),
  );
  const other = ruffNames.get(code);
  return other === undefined || meaningOf(code) ? [] : [other];
}

/** Whether a code is the name that another release of the same checker has for this diagnostic's code. */
function isOtherReleasesCode(code: string, diagnostic: Diagnostic, dialect: string): boolean {
  const printed = diagnostic.code ?? "";
  if (code === newerCode(diagnostic, dialect)) return true;
  if (dialect === "ruff") return otherRuffNames(code).includes(printed);
  return dialect === "ty" && (currentNames(code).includes(printed) || currentNames(printed).includes(code));
}

/**
 * How the code of a plain assertion matches a diagnostic. A checker's `own` code matches one diagnostic. A `translated`
 * code matches all that the checker reports for one mistake. A `companion` matches only together with one of those.
 */
export type Relation = "own" | "translated" | "companion";

export function relateCodes(code: string, diagnostic: Diagnostic, dialect: string | undefined): Relation | undefined {
  if (dialect === undefined) return undefined;
  const printed = diagnostic.code ?? "";
  if ((dialect === "ty" && code === printed) || isOtherReleasesCode(code, diagnostic, dialect)) return "own";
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
    const members = allMembers(dialect);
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

/** Whether two diagnostics of one checker may be `one` mistake or are `two`. Undefined if the families do not say. */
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

const companions = new Map<string, readonly Member[]>();

/** Whether some family lists a diagnostic as a companion. */
export function mayBeCompanion(diagnostic: Diagnostic, dialect: string = ""): boolean {
  if (!companions.has(dialect)) companions.set(dialect, allMembers(dialect).filter(isCompanion));
  return (companions.get(dialect) ?? []).some((member) => isMember(member, diagnostic, dialect));
}

/** Whether one of two diagnostics is a companion in a family that the other belongs to. */
export function areCompanions(a: Diagnostic, b: Diagnostic, dialect: string = ""): boolean {
  return Object.values(FAMILIES).some((family) => {
    const listed = membersOf(family, dialect).filter(isCompanion);
    const [main, other] = [a, b].filter((found) => !listed.some((member) => isMember(member, found, dialect)));
    return main !== undefined && other === undefined && belongs(family, main, dialect);
  });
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

/** After an error of these families, a checker's other results for the file cannot be trusted. */
const BREAKING = ["module", "member of a module", "syntax"];
const UNTYPED_IMPORTS = ["import-untyped", "untyped-import"];

/** Whether a diagnostic says that a module is not there, or has no types. */
export function lacksModule(diagnostic: Diagnostic, dialect: string | undefined): boolean {
  const { code = "", message } = diagnostic;
  // mypy has no code for a relative import that leaves the outermost package.
  const isTooHigh = code === "misc" && /\brelative import\b/i.test(message);
  return belongs(FAMILIES.module, diagnostic, dialect) || UNTYPED_IMPORTS.includes(code) || isTooHigh;
}

/** Whether the checker could not read a module. With `untyped-import`, pyrefly has read it and recommends stubs. */
export function hasNotRead(diagnostic: Diagnostic, dialect: string | undefined): boolean {
  return lacksModule(diagnostic, dialect) && diagnostic.code !== "untyped-import";
}

/** Whether a diagnostic says that an import failed or that the code does not parse. */
export function breaksSetup(diagnostic: Diagnostic, dialect: string | undefined): boolean {
  return BREAKING.some((name) => belongs(FAMILIES[name], diagnostic, dialect)) || lacksModule(diagnostic, dialect);
}

/** Whether a diagnostic is of the family with this name. */
export function isOfFamily(
  name: "syntax" | "name" | "assert_type",
  diagnostic: Diagnostic,
  dialect: string | undefined,
): boolean {
  return belongs(FAMILIES[name], diagnostic, dialect);
}
