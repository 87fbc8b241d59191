import { existsSync } from "node:fs";
import path from "node:path";
import type { Table } from "../../../checker/checker.js";
import { isTable, listOf, without } from "../../../checker/settings/tables.js";
import { REQUIREMENT } from "../../config/schema.js";
import { displayPath } from "../../text/paths.js";
import { readLines } from "../../text/reading.js";

/** Requirements, split into those that can be installed by name from an index, and the others. */
export interface Requirements {
  readonly named: readonly string[];
  /** What `init` saw and cannot install, each with its reason. */
  readonly problems: readonly string[];
}

export function sortRequirements(lines: readonly string[]): Requirements {
  const cleaned = lines.map((line) => line.replace(/(?:^|\s)#.*|\s--hash[= ]\S+/g, "").trim()).filter(Boolean);
  const isNamed = (line: string): boolean => REQUIREMENT.test(line);
  const problems = cleaned
    .filter((line) => !isNamed(line))
    .map(
      (line) => `The requirement \`${line}\` was left out, because it cannot be installed by name from a package index`,
    );
  return { named: cleaned.filter(isNamed), problems };
}

/** The lines of a requirements file, and of those that it includes. Options for the installer are left out. */
export function requirementsIn(file: string, seen: readonly string[] = []): string[] {
  if (seen.includes(file)) return [];
  if (!existsSync(file)) return [`-r ${displayPath(file)}`];
  return readLines(file)
    .join("\n")
    .replaceAll("\\\n", " ")
    .split("\n")
    .flatMap((line) => {
      const included = /^\s*(?:-r|--requirement)[= ]*(\S+)/.exec(line)?.[1];
      if (included !== undefined) return requirementsIn(path.resolve(path.dirname(file), included), [...seen, file]);
      return /^\s*-(?!e|-editable)/.test(line) ? [] : [line];
    });
}

/**
 * Converts one of Poetry's constraints to a version specifier. If it has alternatives, only the lower bound of the
 * first is kept.
 */
export function fromPoetry(constraint: string): string {
  const alternatives = constraint.split(/\|\|?/);
  const specifiers = [...(alternatives[0] ?? "").matchAll(/(\^|~=?|[<>=!]=?=?)?\s*(\d[\w.*+!]*)/g)].flatMap(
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
    ...pythons.map((specifier) => specifier.replace(/^(\W+)(.*)$/, "python_version $1 '$2'")),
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
