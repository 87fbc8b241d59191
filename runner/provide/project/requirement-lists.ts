import { existsSync } from "node:fs";
import path from "node:path";
import type { Table } from "../../../checker/checker.js";
import { entriesOf } from "../../../checker/project/disk.js";
import { isTable, listOf, without } from "../../../checker/settings/tables.js";
import { REQUIREMENT } from "../../config/schema.js";
import { displayPath } from "../../text/paths.js";
import { readLines } from "../../text/reading.js";

/** Requirements, split into those that can be installed by name from an index, and the others. */
export interface Requirements {
  readonly named: readonly string[];
  readonly others: readonly string[];
}

export const LOCK_FILES = ["uv.lock", "poetry.lock", "pdm.lock", "pylock.toml"];

/** The requirements files of a project, by their paths from its folder. A glob would be too slow for every run. */
export function requirementsFilesIn(folder: string): string[] {
  return [".", "ci", "requirements", "requirements.d", "test", "tests"]
    .flatMap((inside) => entriesOf(path.join(folder, inside)).map((name) => path.posix.join(inside, name)))
    .filter((name) => /\.(?:txt|in)$/.test(name) && name.includes("requirements"))
    .sort();
}

/** A line of a list of requirements, with the lines that continue it. */
export interface Line {
  readonly file: string;
  readonly text: string;
}

export function withoutComment(line: string): string {
  return line.replace(/(?:^|\s)#.*|\s--hash[= ]\S+/g, "").trim();
}

export function sortRequirements(lines: readonly string[]): Requirements {
  const cleaned = lines.map(withoutComment).filter(Boolean);
  const isNamed = (line: string): boolean => REQUIREMENT.test(line);
  return { named: cleaned.filter(isNamed), others: cleaned.filter((line) => !isNamed(line)) };
}

/** The lines of a requirements file, and of those that it includes with one of these options. */
export function linesIn(file: string, includes: RegExp, seen: readonly string[] = []): Line[] {
  if (seen.includes(file)) return [];
  if (!existsSync(file)) return [{ file, text: `-r ${displayPath(file)}` }];
  const including = new RegExp(String.raw`^\s*(?:${includes.source})[= ]*(\S+)`);
  return readLines(file)
    .join("\n")
    .replaceAll("\\\n", " ")
    .split("\n")
    .flatMap((text) => {
      const included = including.exec(text)?.[1];
      if (included === undefined) return [{ file, text }];
      return linesIn(path.resolve(path.dirname(file), included), includes, [...seen, file]);
    });
}

/** The requirements in a file. Options for the installer are left out, except for a file that is missing. */
export function requirementsIn(file: string): string[] {
  return linesIn(file, /-r|--requirement/)
    .map(({ text }) => text)
    .filter((text) => !/^\s*-(?!e|-editable|r)/.test(text));
}

/**
 * Converts one of Poetry's constraints to a version specifier. If it has alternatives, only the lower bound of the
 * first is kept.
 */
export function fromPoetry(constraint: string): string {
  const alternatives = constraint.split(/\|\|?/);
  const specifiers = [...(alternatives[0] ?? "").matchAll(/(?:(\^|~=?|[<>=!]=?=?)\s*)?(\d[\w.*+!]*)/g)].flatMap(
    ([, operator = "==", version = ""]) => {
      const parts = version.split(".").map((part) => Number.parseInt(part, 10));
      const below = (index: number): string => `<${[...parts.slice(0, index), (parts[index] ?? 0) + 1].join(".")}`;
      const significant = parts.findIndex((part) => part !== 0);
      if (operator === "^") return [`>=${version}`, below(significant < 0 ? parts.length - 1 : significant)];
      if (operator === "~") return [`>=${version}`, below(Math.min(1, parts.length - 1))];
      return [(operator === "=" ? "==" : operator) + version];
    },
  );
  return (
    alternatives.length > 1
      ? specifiers.slice(0, 1).map((first) => first.replace(/^==(.*?)(?:\.\*)?$/, ">=$1"))
      : specifiers
  ).join(",");
}

/** The environment markers of one of Poetry's dependencies, in the syntax of PEP 508. */
function poetryMarkers(detail: Table): string[] {
  const pythons = fromPoetry(String(detail.python ?? ""))
    .split(",")
    .filter(Boolean);
  return [
    ...pythons.map((specifier) => specifier.replace(/^(\W+)(.*)$/s, "python_version $1 '$2'")),
    ...listOf(detail.platform).map((platform) => `sys_platform == '${platform}'`),
    ...(detail.markers ? [`(${detail.markers})`] : []),
  ];
}

function poetryRequirement(name: string, detail: Table): string {
  const location = detail.path ?? detail.git ?? detail.url;
  if (location !== undefined) return `${name} @ ${location}`;
  const [extras, markers] = [listOf(detail.extras), poetryMarkers(detail)];
  const specifier = fromPoetry(String(detail.version ?? ""));
  return `${name}${extras.length > 0 ? `[${extras}]` : ""}${specifier}${markers.length > 0 ? `; ${markers.join(" and ")}` : ""}`;
}

/** The requirements in one of Poetry's tables, except for the optional ones. */
export function poetryRequirements(table: Table): string[] {
  return Object.entries(without(table, "python")).flatMap(([name, value]) =>
    [value]
      .flat()
      .map((entry): Table => (isTable(entry) ? entry : { version: entry }))
      .filter((detail) => detail.optional !== true)
      .map((detail) => poetryRequirement(name, detail)),
  );
}
