import type { Diagnostic } from "./checker.js";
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
