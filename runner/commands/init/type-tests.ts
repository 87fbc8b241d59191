// Which of a project's Python files are type tests.

import path from "node:path";
import { covers } from "../../../checker/settings/files.js";
import { groupBy, unique } from "../../collections/collections.js";
import { isWithin } from "../../text/paths.js";
import type { PythonFile } from "./sources.js";

/** A folder whose Python files are all type tests, or one such file. */
export interface Place {
  /** From the project's folder, with `/`. */
  readonly name: string;
  readonly files: readonly PythonFile[];
}

export interface SearchContext {
  readonly folder: string;
  /** The real folders and files of the project's own packages. */
  readonly library: readonly string[];
  /** The real paths and patterns that a checker's settings or a command name. */
  readonly named: readonly string[];
  readonly checkers: readonly string[];
  /** Whether a file has type assertions, such as `assert_type` calls or marks. */
  asserts(file: PythonFile): boolean;
}

const NOT_TEST_FOLDERS = /^(?:docs?|examples?|samples?|scripts?|tools?|bench\w*|typings|_?vendor\w*|third_party)$/i;
const ABOUT_TYPES = /^(?:type[sd]?|typing|typecheck\w*|typetests?|typesafety|typehints?)$/;
const ABOUT_TESTS = /^(?:\w*tests?|testing|testcases|\w*check(?:s|ing)?|typesafety)$/;
/** A file of ordinary tests, which a runner finds by its name. */
const COLLECTED = /(?:^|\/)(?:test\w*|\w+_tests?|conftest)\.py$/;

function wordsOf(name: string): string[] {
  return name
    .replace(/\.pyi?$/, "")
    .toLowerCase()
    .split(/[^a-z]+/);
}

export function isAboutTests(name: string): boolean {
  return wordsOf(name).some((word) => ABOUT_TESTS.test(word));
}

function isAboutTypes(name: string, { checkers }: SearchContext): boolean {
  return wordsOf(name).some((word) => ABOUT_TYPES.test(word) || checkers.includes(word));
}

/** The folders above a path, from the outermost, and then the path. */
export function placesOf(name: string): string[] {
  return name.split("/").map((_, index, parts) => parts.slice(0, index + 1).join("/"));
}

/** Whether a path in a package is one of its tests, or a folder of them. */
export function isAmongTests(name: string): boolean {
  return name
    .split("/")
    .slice(1)
    .some((part) => /^[\W_]*(?:\w+_)?tests?$/.test(part));
}

/** Inside the library only a folder of tests can hold type tests. */
function mayHoldTests(name: string, { folder, library }: SearchContext): boolean {
  const place = path.join(folder, name);
  const parts = name.split("/");
  if (library.some((own) => isWithin(own, place))) return isAmongTests(name);
  const firstOfTests = parts.findIndex(isAboutTests);
  const above = firstOfTests < 0 ? parts : parts.slice(0, firstOfTests);
  return !library.some((own) => isWithin(place, own)) && !above.some((part) => NOT_TEST_FOLDERS.test(part));
}

/** Whether a pattern names exactly this file or folder, and not a folder above it. */
function isNamed(name: string, { folder, named }: SearchContext): boolean {
  const place = path.join(folder, name);
  return named.some((pattern) => covers(pattern, place) && !covers(pattern, path.dirname(place)));
}

function isAllTypeTests({ name, files }: Place, asserting: ReadonlySet<PythonFile>, context: SearchContext): boolean {
  const modules = files.filter((file) => !/(?:^|\/)(?:__init__|conftest)\.pyi?$/.test(file.name));
  const others = modules.filter((file) => !asserting.has(file));
  if (modules.length === 0) return false;
  if (!isAboutTests(name))
    return others.length === 0 && files.every((file) => asserting.has(file) || file.text.trim() === "");
  const collected = others.filter((file) => COLLECTED.test(file.name));
  if (collected.length > 0) {
    if (isAboutTypes(path.posix.basename(name), context) && isNamed(name, context)) return true;
    // A few ordinary tests are accepted among many type tests, but not a script that runs the folders below it.
    const isOnTop = (file: PythonFile): boolean => path.posix.dirname(file.name) === name;
    const runsOthers = collected.some(isOnTop) && modules.filter(isOnTop).every((file) => !asserting.has(file));
    return !runsOthers && others.length * 3 <= modules.length;
  }
  if (others.length * 2 <= modules.length) return true;
  const isFile = files[0]?.name === name;
  return isAboutTypes(name, context) ? !isFile || isNamed(name, context) : !isFile && isNamed(name, context);
}

/** If a folder contains only one other folder, that one is used instead. */
function narrowed({ name, files }: Place): Place {
  const shared = placesOf(files[0]?.name ?? name).filter((place) =>
    files.every((file) => file.name.startsWith(`${place}/`)),
  );
  return { name: shared.length > name.split("/").length ? (shared.at(-1) ?? name) : name, files };
}

export function findTypeTests(all: readonly PythonFile[], context: SearchContext): Place[] {
  const candidates = all.filter(({ name }) => mayHoldTests(name, context));
  const asserting = new Set(candidates.filter(context.asserts));
  const search = (files: readonly PythonFile[], depth: number): Place[] =>
    [...groupBy(files, ({ name }) => placesOf(name)[depth] ?? name)].flatMap(([name, inside]) => {
      const place = { name, files: inside };
      if (mayHoldTests(name, context) && isAllTypeTests(place, asserting, context)) return [narrowed(place)];
      return inside[0]?.name === name ? [] : search(inside, depth + 1);
    });
  return search(candidates, 0);
}

export function literalPattern(name: string): string {
  return name.replace(/[*?[\]{}()]/g, "[$&]");
}

/** The patterns for `include`. */
export function patternsOf({ name, files }: Place): string[] {
  const literal = literalPattern(name);
  if (files[0]?.name === name) return [literal];
  return unique(files.map((file) => path.extname(file.name)))
    .sort()
    .map((ending) => `${literal}/**/*${ending}`);
}
