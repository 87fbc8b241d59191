// The modules of the project's packages, as a checker sees them.

import path from "node:path";
import { globSync } from "tinyglobby";
import { Modules } from "../../../checker/project/libraries.js";
import { enclosingPackage, moduleName } from "../../../checker/project/modules.js";
import { readRegularFile } from "../../../checker/project/read.js";
import { wordsIn } from "../../../checker/python/lexer.js";
import { compareText, groupBy, unique } from "../../collections/collections.js";
import type { Suite } from "../../suite/suite.js";
import { decode } from "../../text/encoding.js";
import { splitLines } from "../../text/lines.js";
import { isFolder, toPosix } from "../../text/paths.js";
import { readingFile } from "../../text/reading.js";
import type { Package } from "./packages.js";

export interface LibraryModule {
  readonly name: string;
  readonly file: string;
  /** The package in which its relative imports start. */
  readonly inPackage: readonly string[];
  /** Its lines end in `\n`. */
  readonly text: string;
}

export type Library = ReadonlyMap<string, LibraryModule>;

interface ModuleFile {
  readonly name: string;
  readonly file: string;
  /** Its path from the import root, with `/`. */
  readonly relative: string;
}

const TEST_NAME = /(?:^|\/)(?:\w*_)?tests?\/|(?:^|\/)(?:test_\w+|\w+_tests?|tests)\.pyi?$/;

function filesOf({ place, root }: Package): ModuleFile[] {
  const files = isFolder(place) ? globSync("**/*.{py,pyi}", { cwd: place }) : [""];
  return files
    .map((inside) => path.join(place, inside))
    .map((file) => ({ file, relative: toPosix(path.relative(root, file)) }))
    .filter(({ relative }) => /^\p{ID_Continue}+(?:-stubs)?(?:\/\p{ID_Continue}+)*\.pyi?$/u.test(relative))
    .map((one) => ({ ...one, name: moduleName(one.relative) }));
}

/** A stub package comes before a stub beside the source, and that before the source. A package hides a module. */
function precedence({ relative }: ModuleFile): number {
  const signs = [relative.includes("-stubs/"), relative.includes("/__init__."), relative.endsWith(".pyi")];
  return signs.reduce((rank, sign) => rank * 2 + Number(sign), 0);
}

function readModule({ name, file }: ModuleFile): LibraryModule {
  const { text } = readingFile(file, () => decode(readRegularFile(file)));
  return {
    name,
    file,
    inPackage: enclosingPackage(name.split("."), file),
    text: splitLines(text).join("\n"),
  };
}

/** Whether a file of a package that is checked in place is a test, and not a module of the library. */
function isTest({ relative, name }: ModuleFile, suite: Suite, imported: ReadonlySet<string>): boolean {
  if (imported.has(name)) return false;
  const words = wordsIn(suite.source.text);
  return TEST_NAME.test(relative) || words.has("assert_type") || words.has("reveal_type");
}

export interface ReadLibrary {
  readonly library: Library;
  /** All of its Python files, including sources that a stub hides. */
  readonly files: ReadonlySet<string>;
}

/** `inPlace` has the files that are checked in place, by their paths. */
export function readLibrary(packages: readonly Package[], inPlace: ReadonlyMap<string, Suite>): ReadLibrary {
  const modules = new Modules(unique(packages.map(({ root }) => root)));
  const imported = inPlace.size > 0 ? modules.reach(packages.map(({ name }) => name)) : new Set<string>();
  const files = packages.flatMap(filesOf).filter((one) => {
    const suite = inPlace.get(one.file);
    return !suite || !isTest(one, suite, imported);
  });
  const chosen = [...groupBy(files, ({ name }) => name).values()]
    .flatMap((alike) => alike.toSorted((a, b) => precedence(b) - precedence(a)).slice(0, 1))
    .sort((a, b) => compareText(a.name, b.name));
  return {
    library: new Map(chosen.map((one) => [one.name, readModule(one)])),
    files: new Set(files.map(({ file }) => file)),
  };
}
