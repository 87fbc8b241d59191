// A selector limits a directive or a fence to some checkers or versions: `mypy`, `python<3.12`, `mypy>=2`, or several
// joined by `&`.

import { compareVersions } from "../../checker/settings/versions.js";
import { unique } from "../collections/collections.js";
import { LineError } from "../errors/errors.js";
import { suggest } from "../text/spelling.js";

/** What a test runs on. */
export interface Target {
  readonly checker: string;
  /** Only looked up for a suite that has a condition on it. */
  readonly version?: string;
  readonly python: string;
  readonly mode?: string;
}

const PYTHON = "python";
const MODE = "mode";
const COMPARISONS: Readonly<Record<string, (difference: number) => boolean>> = {
  "<": (difference) => difference < 0,
  "<=": (difference) => difference <= 0,
  "==": (difference) => difference === 0,
  "!=": (difference) => difference !== 0,
  ">=": (difference) => difference >= 0,
  ">": (difference) => difference > 0,
};

/** A checker's name alone has an empty operator and version. */
interface Term {
  readonly name: string;
  readonly operator: string;
  readonly version: string;
}

function termsOf(selector: string): Term[] {
  return selector.split("&").map((term) => {
    const [, name = "", operator = "", version = ""] = /^([\w-]*)([^\w]*)(.*)$/s.exec(term) ?? [];
    return { name, operator, version };
  });
}

function termProblem({ name, operator, version }: Term, checkers: readonly string[]): string | undefined {
  const written = `${name}${operator}${version}`;
  if (name === "")
    return `a condition starts with \`python\` or a checker's name, as in \`mypy&python>=3.11&python<3.13\``;
  if (name === MODE)
    return /^[=!]=[a-z][\w-]*$/.test(operator + version)
      ? undefined
      : `\`${written}\` needs the form \`mode==strict\` or \`mode!=strict\``;
  if (/^py(?:thon)?\d/i.test(name) && !checkers.includes(name))
    return `\`${written}\` needs a comparison, as in \`python==3.12\``;
  if (name !== PYTHON && !checkers.includes(name))
    return `unknown checker \`${name}\`. ${suggest(name, written === name ? checkers : [...checkers, PYTHON])}`;
  if (name !== PYTHON && written === name) return undefined;
  const example = name === PYTHON ? "python<3.12" : `${name}>=2.1`;
  if (!Object.hasOwn(COMPARISONS, operator))
    return `\`${written}\` needs one of ${Object.keys(COMPARISONS).join(", ")} and a version, as in \`${example}\``;
  const form = name === PYTHON ? /^3\.\d+$/ : /^[=!]/.test(operator) ? /^\d+(\.\d+)*(\.\*)?$/ : /^\d+(\.\d+)*$/;
  return form.test(version) ? undefined : `\`${written}\` needs a version in the form of \`${example}\``;
}

/** Splits a list at commas and spaces, except for the spaces around an operator. */
export function splitSelectors(list: string): string[] {
  return list
    .replace(/\s+/g, " ")
    .replace(/ ?([<>=!~&]+) ?/g, "$1")
    .split(/[ ,]/)
    .filter((selector) => selector !== "");
}

export function parseSelectors(list: string, checkers: readonly string[], line: number): string[] {
  const selectors = splitSelectors(list);
  for (const selector of selectors) {
    const terms = termsOf(selector);
    const [problem] = terms.flatMap((term) => termProblem(term, checkers) ?? []);
    if (problem !== undefined) throw new LineError(line, problem);
    if (unique(terms.map(({ name }) => name).filter((name) => name !== PYTHON && name !== MODE)).length > 1)
      throw new LineError(
        line,
        `\`${selector}\` can never be true, because \`&\` means "and". To select either checker, use a comma`,
      );
  }
  return selectors;
}

/** Whether some words look like a version condition, even a malformed one. */
export function looksLikeCondition(words: string): boolean {
  return /\w ?(?:[<>≤≥&]|[=!~]=|=[<>]|[=@]v?\d)|^python ?3/i.test(words);
}

function holds({ name, operator, version }: Term, target: Target): boolean {
  if (name === MODE) return (target.mode === version) === (operator === "==");
  if (name !== PYTHON && name !== target.checker) return false;
  const actual = name === PYTHON ? target.python : (target.version ?? "");
  const compared = version.endsWith(".*") ? actual.split(".", version.split(".").length - 1).join(".") : actual;
  return COMPARISONS[operator]?.(compareVersions(compared, version)) ?? true;
}

export function selects(selectors: readonly string[], target: Target): boolean {
  return selectors.some((selector) => termsOf(selector).every((term) => holds(term, target)));
}

/** The versions of Python or of a checker that these selectors compare with. Without a name, those of any, and modes. */
export function versionsIn(selectors: readonly string[], name?: string): string[] {
  const terms = selectors.flatMap(termsOf).filter((term) => term.operator !== "" && term.name === (name ?? term.name));
  return terms.map(({ version }) => version);
}

export function modesIn(selectors: readonly string[]): string[] {
  return versionsIn(selectors, MODE);
}

/** One target of a checker for each mode and each range of versions that these selectors tell apart. */
export function targetsToTry(selectors: readonly string[], checker: string): Target[] {
  const minors = versionsIn(selectors, PYTHON).map((version) => Number(version.slice(2)));
  const pythons = unique([0, ...minors.flatMap((minor) => [minor, minor + 1])]).map((minor) => `3.${minor}`);
  const releases = versionsIn(selectors, checker).map((version) => version.replace(".*", ""));
  // An empty version counts as the newest.
  const versions = releases.length === 0 ? [""] : ["0", ...releases.flatMap((one) => [one, `${one}.0.0.1`]), ""];
  return [undefined, ...unique(modesIn(selectors))].flatMap((mode) =>
    pythons.flatMap((python) => versions.map((version) => ({ checker, version, python, mode }))),
  );
}

/** Restricts the selectors of `only` to these checkers. */
export function narrowedTo(checkers: readonly string[], only: readonly string[] | undefined): readonly string[] {
  return only ? checkers.flatMap((name) => only.map((selector) => `${name}&${selector}`)) : checkers;
}
