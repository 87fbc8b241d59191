import type { Diagnostic } from "./checker.js";
import { FAMILIES, type Family, FORMER_NAMES, type Member } from "./families.js";

/** A code that several checkers have is read as that of the first. */
const DIALECTS = ["ty", "mypy", "pyright", "pyrefly", "ruff"];
/** These say nothing of the mistake, so they stand for no other checker's code. */
const CATCH_ALLS = new Set(["misc", "reportGeneralTypeIssues"]);

function codeOf(member: Member): string {
  return typeof member === "string" ? member : member[0];
}

export function membersOf(family: Family, dialect: string): readonly Member[] {
  return family[dialect] ?? (dialect === "zuban" ? family.mypy : undefined) ?? [];
}

export function isMember(member: Member, { code = "", message }: Diagnostic, dialect: string): boolean {
  const names = dialect === "ty" ? currentNames(code) : [code];
  return names.includes(codeOf(member)) && (typeof member === "string" || member[1].test(message));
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
 * one claims as many as the checker spends on the mistake.
 */
export function relateCodes(
  code: string,
  diagnostic: Diagnostic,
  dialect: string | undefined,
): "own" | "translated" | undefined {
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
  const fits = (member: Member): boolean => isMember(member, diagnostic, dialect);
  if (meaning.dialect === "mypy" && dialect === "zuban" && code === printed) return "own";
  return meaning.families.some((family) => membersOf(family, dialect).some(fits)) ? "translated" : undefined;
}

/** Whether two checkers' diagnostics are about the same kind of mistake. */
export function sameMistake(
  a: Diagnostic,
  dialectOfA: string | undefined,
  b: Diagnostic,
  dialectOfB: string | undefined,
): boolean {
  const belongs = (family: Family, diagnostic: Diagnostic, dialect: string = ""): boolean =>
    membersOf(family, dialect).some((member) => isMember(member, diagnostic, dialect));
  return (
    a.code === b.code ||
    Object.values(FAMILIES).some((family) => belongs(family, a, dialectOfA) && belongs(family, b, dialectOfB))
  );
}
