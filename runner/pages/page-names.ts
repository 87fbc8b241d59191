// A page is checked as several generated modules, and checkers print a class with its module. This removes those module
// names from messages, and keeps two definitions of one name distinguishable.

import { SOURCE_ROOT } from "../../checker/project/disk.js";
import { groupBy, unique } from "../collections/collections.js";
import type { Case } from "../plan/case.js";
import { originOf } from "../suite/appendices.js";
import { markdownLine, type SourceFile } from "../suite/files.js";
import type { Test } from "../suite/suite.js";

/** A dotted name, and the line that some checkers add to it: `a.B @ src/a.py:4:7`, `a.B@4:7-8` or `a.B@4`. */
const QUALIFIED =
  /(?<![\p{L}\p{N}_])([\p{L}\p{N}_]+(?:\.[\p{L}\p{N}_]+)+)(?:(?: @ [^\s`]+?\.pyi?:|@)(\d+)(?::\d+(?:-\d+)?)?)?/gu;

/** A capitalized name to which `withPageNames` has added no line. */
const TYPE_NAME = /(?<![\p{L}\p{N}_.])_*\p{Lu}[\p{L}\p{N}_]*(?![\p{L}\p{N}_]| \((?:line|cell) )/gu;

interface Definition {
  /** Without the module. */
  readonly name: string;
  /** In `Suite.lines`, if it was found. */
  readonly line?: number;
}

function moduleOf({ path }: SourceFile): string {
  return path
    .slice(SOURCE_ROOT.length + 1)
    .replace(/\.pyi?$/, "")
    .replaceAll("/", ".");
}

/** The line in `Suite.lines` on which a module first defines the first part of a dotted name. */
function lineOfDefinition({ definitions }: Test, file: SourceFile, name: string): number | undefined {
  const isInFile = (line: number): boolean =>
    file.fences.some(({ example, origins }) => example && origins?.includes(line));
  return definitions?.get(name.split(".")[0] ?? "")?.find(isInFile);
}

/** Returns undefined for a name that is not in one of the generated modules. */
function definitionOf({ sources, test }: Case, printed: string, given: string | undefined): Definition | undefined {
  if (!test.asShown || test.asShown(printed) === printed) return undefined;
  // One checker counts the folder of the sources as a package.
  const root = `${SOURCE_ROOT.slice(1)}.`;
  const dotted = printed.startsWith(root) ? printed.slice(root.length) : printed;
  const file = sources[0]?.find((one) => dotted.startsWith(`${moduleOf(one)}.`));
  if (!file) return undefined;
  const name = dotted.slice(moduleOf(file).length + 1);
  if (!file.fences.some(({ example }) => example)) return { name };
  return { name, line: given === undefined ? lineOfDefinition(test, file, name) : markdownLine(file, Number(given)) };
}

function placeOf({ suite }: Case, line: number): string {
  const { cell, line: own } = originOf(suite, line);
  return cell ? `cell ${cell.number}, line ${cell.line}` : `line ${own}`;
}

/** A message with the names that the page uses. Where one name stands for several definitions, each has its line. */
export function withPageNames(message: string, item: Case): string {
  const all = [...message.matchAll(QUALIFIED)].flatMap(([, dotted = "", at]) => definitionOf(item, dotted, at) ?? []);
  const byName = groupBy(all, ({ name }) => name);
  return message.replace(QUALIFIED, (whole, dotted, at) => {
    const { name, line } = definitionOf(item, dotted, at) ?? {};
    if (name === undefined) return whole;
    const isAmbiguous = unique((byName.get(name) ?? []).map((one) => one.line)).length > 1;
    return isAmbiguous && line !== undefined ? `${name} (${placeOf(item, line)})` : name;
  });
}

/**
 * Explains a message such as "Expected `E`, found `E`". Some checkers print two types of one name without their
 * modules, so `withPageNames` cannot say which definition each of them is.
 */
export function redefinitionHint(message: string, item: Case): string | undefined {
  const { definitions } = item.test;
  if (!definitions) return undefined;
  const names: readonly string[] = message.split("\n")[0]?.match(TYPE_NAME) ?? [];
  const repeated = names.filter((name, index) => names.indexOf(name) < index);
  const name = repeated.find((one) => (definitions.get(one)?.length ?? 0) > 1);
  if (name === undefined) return undefined;
  const places = (definitions.get(name) ?? []).map((line) => placeOf(item, line)).join("; ");
  return `This page defines \`${name}\` more than once (${places}), and each definition is a different type. If the code mixes them, rename one`;
}
