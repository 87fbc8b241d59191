// A page is checked as several modules, and a checker names a class together with the module that it is in.

import { SOURCE_ROOT } from "../../checker/project/disk.js";
import { groupBy, unique } from "../collections/collections.js";
import type { Case } from "../plan/case.js";
import { originOf } from "../suite/appendices.js";
import { markdownLine, type SourceFile } from "../suite/files.js";

/** A dotted name, and the line that some checkers add to it: `a.B @ src/a.py:4:7`, `a.B@4:7-8` or `a.B@4`. */
const QUALIFIED = /([\p{L}\p{N}_]+(?:\.[\p{L}\p{N}_]+)+)(?:(?: @ [^\s`]+?\.pyi?:|@)(\d+)(?::\d+(?:-\d+)?)?)?/gu;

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

function lineOfDefinition(file: SourceFile, name: string): number | undefined {
  const [top] = name.split(".");
  const pattern = new RegExp(`^\\s*(?:(?:class|def|async def|type)\\s+${top}(?![\\p{L}\\p{N}_])|${top}\\s*[:=])`, "u");
  const index = file.lines.findIndex((text) => pattern.test(text));
  return index < 0 ? undefined : index + 1;
}

/** Nothing for a name that is not in one of mdtest's own modules. */
function definitionOf({ sources, test }: Case, printed: string, given: string | undefined): Definition | undefined {
  if (!test.asShown || test.asShown(printed) === printed) return undefined;
  // One checker counts the folder of the sources as a package.
  const root = `${SOURCE_ROOT.slice(1)}.`;
  const dotted = printed.startsWith(root) ? printed.slice(root.length) : printed;
  const file = sources[0]?.find((one) => dotted.startsWith(`${moduleOf(one)}.`));
  if (!file) return undefined;
  const name = dotted.slice(moduleOf(file).length + 1);
  const line = given === undefined ? lineOfDefinition(file, name) : Number(given);
  const isOnPage = line !== undefined && file.fences.some(({ example }) => example);
  return { name, line: isOnPage ? markdownLine(file, line) : undefined };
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
