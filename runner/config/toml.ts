import { parse, TomlError } from "smol-toml";
import { type AST, parseTOML } from "toml-eslint-parser";
import type * as z from "zod/mini";
import type { Table } from "../../checker/checker.js";
import { LineError } from "../errors/errors.js";
import { likelyMeant, suggest } from "../text/spelling.js";

/** A dotted key and a table header cannot both be used for one table. */
function clashHint(lines: readonly string[], line: number): string {
  const keyOf = (text: string = ""): string[] => /^\s*\[?([\w.-]+)\s*[\]=]/.exec(text)?.[1]?.split(".") ?? [];
  const own = keyOf(lines[line - 1]);
  const shared = (text: string): number =>
    own.findLastIndex((_, at) => `${keyOf(text).slice(0, at + 1)}` === `${own.slice(0, at + 1)}`);
  const earlier = lines.slice(0, line - 1).map(shared);
  const at = earlier.lastIndexOf(Math.max(0, ...earlier));
  return at < 0
    ? ""
    : `. Line ${at + 1} already sets \`${keyOf(lines[at]).join(".")}\`. Keep one value for each key, and write the keys of one table all with dots or all under its header`;
}

export function parseToml(lines: readonly string[]): Table {
  try {
    return parse(lines.join("\n"));
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const source = lines[error.line - 1] ?? "";
    const reason = (error.message.split("\n")[0] ?? "").replace("Invalid TOML document: ", "");
    const hint = /[“”‘’]/.test(source)
      ? ". Use straight quotes"
      : /\u00a0/.test(source)
        ? ". The line has a no-break space. Replace it with an ordinary one"
        : /^[^"]*".*\\/.test(source)
          ? ". Write a path with `/`, or between single quotes"
          : "";
    throw new LineError(
      error.line,
      `invalid TOML: ${reason}${reason.includes("redefine") ? clashHint(lines, error.line) : hint}`,
    );
  }
}

type Located = readonly [key: readonly PropertyKey[], line: number];

function keysIn(node: AST.TOMLNode, above: readonly PropertyKey[]): Located[] {
  const at = (key: readonly PropertyKey[], inside: readonly AST.TOMLNode[], line = node.loc.start.line): Located[] => [
    [key, line],
    ...inside.flatMap((child) => keysIn(child, key)),
  ];
  switch (node.type) {
    case "TOMLTable":
      return at(node.resolvedKey, node.body);
    case "TOMLKeyValue":
      return at([...above, ...node.key.keys.map((key) => ("name" in key ? key.name : key.value))], [node.value]);
    case "TOMLArray":
      return node.elements.flatMap((item, index) => at([...above, index], [item], item.loc.start.line));
    default:
      return "body" in node ? node.body.flatMap((child) => keysIn(child, above)) : [];
  }
}

/** The line that sets a key or an item of a list, or else the nearest table around it. The TOML must be valid. */
export function lineOfKey(lines: readonly string[], wanted: readonly PropertyKey[]): number {
  let [best, depth] = [1, 0];
  for (const [key, line] of keysIn(parseTOML(lines.join("\n"), { tomlVersion: "1.1" }), [])) {
    const mismatch = key.findIndex((part, at) => part !== wanted[at]);
    const shared = mismatch < 0 ? key.length : mismatch;
    if (shared > depth) [best, depth] = [line, shared];
  }
  return best;
}

function shapeAt(schema: z.ZodMiniType, path: readonly PropertyKey[]): Readonly<Record<string, z.ZodMiniType>> {
  const def = schema.def as {
    innerType?: z.ZodMiniType;
    valueType?: z.ZodMiniType;
    shape?: Record<string, z.ZodMiniType>;
  };
  if (def.innerType) return shapeAt(def.innerType, path);
  if (path.length === 0) return def.shape ?? {};
  const next = def.valueType ?? def.shape?.[String(path[0])];
  return next ? shapeAt(next, path.slice(1)) : {};
}

function unknownKey(schema: z.ZodMiniType, path: readonly PropertyKey[], key: string): string {
  const shape = shapeAt(schema, path);
  const known = Object.keys(shape);
  const top = Object.keys(shapeAt(schema, []));
  const table = known.find((name) => key in shapeAt(schema, [...path, name]));
  const advice =
    table !== undefined && !likelyMeant(key, known)
      ? `It belongs in the table [${table}]`
      : path.length > 0 && top.includes(key)
        ? "It belongs above the first table"
        : suggest(key, known);
  return `unknown key \`${[...path, key].join(".")}\`. ${advice}`;
}

const KINDS: Readonly<Record<string, string>> = {
  array: 'a list, such as ["…"]',
  string: "a string in quotes",
  boolean: "true or false",
  object: "a table",
  record: "a table",
};

const NO_MESSAGE = "Invalid input";

function describeIssue(issue: z.core.$ZodIssue): string {
  if (issue.message !== NO_MESSAGE) return issue.message;
  if (issue.code === "invalid_type") return `expected ${KINDS[issue.expected] ?? `a ${issue.expected}`}`;
  if (issue.code === "invalid_value") return `expected one of ${issue.values.join(", ")}`;
  if (issue.code === "too_small")
    return issue.origin === "array"
      ? "the list is empty. Add an item, or remove the setting"
      : "expected a number above 0";
  return "this value is not valid. See the reference of settings for its type";
}

/** Throws at the line of the first mistake. `prefix` is where the table stands in the document. */
export function validate(
  schema: z.ZodMiniType,
  table: Table,
  lines: readonly string[],
  prefix: readonly PropertyKey[] = [],
): void {
  // zod's default messages are global, and a program that uses mdtest as a library may have changed them.
  const [issue] = schema.safeParse(table, { error: () => NO_MESSAGE }).error?.issues ?? [];
  if (!issue) return;
  const key = issue.code === "unrecognized_keys" ? issue.keys[0] : undefined;
  const line = lineOfKey(lines, [...prefix, ...issue.path, ...(key === undefined ? [] : [key])]);
  const name = issue.path.filter((part) => typeof part === "string").join(".");
  throw new LineError(
    line,
    key === undefined ? `\`${name}\`: ${describeIssue(issue)}` : unknownKey(schema, issue.path, key),
  );
}
