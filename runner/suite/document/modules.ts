// Makes imports work between the examples of a page, and from an included file to its neighbors.

import path from "node:path";
import { SOURCE_ROOT } from "../../../checker/project/disk.js";
import { isPackage, moduleName } from "../../../checker/project/modules.js";
import { STANDARD_MODULES } from "../../../checker/project/standard-modules.js";
import { importsIn, modulesOfImport, prefixesOf } from "../../../checker/python/imports.js";
import { wordsIn } from "../../../checker/python/lexer.js";
import { digest } from "../../text/digest.js";
import { readText } from "../../text/encoding.js";
import { splitLines } from "../../text/lines.js";
import { isFile, toPosix } from "../../text/paths.js";
import { type CodeFence, unwritten } from "../suite.js";
import type { Example } from "./example.js";
import type { PageFiles } from "./includes/files.js";
import { sentTexts } from "./sent.js";

/** How many folders above an included file its relative imports may reach. */
const PACKAGE_DEPTH = 3;

/** A module that an import may load, by its whole name. */
interface Wanted {
  readonly name: string;
  readonly isRelative: boolean;
}

/** What it takes to make the imports of a page's examples work. */
export interface Modules {
  /** The examples that later ones import, each with the name of its module. */
  readonly shown: Map<Example, string>;
  /** The package for each example that has relative imports. */
  readonly packages: Map<Example, string>;
  /** For each module that must exist on disk, the module on the page whose names it re-exports. */
  readonly reexports: Map<string, string>;
  /** The lines of each real file that is needed, by its path from the import root. */
  readonly copies: Map<string, string[]>;
}

export function packageOf({ title = "" }: Example): string[] {
  return title.split("/").slice(0, -1);
}

function wantedBy(code: string, inPackage: readonly string[]): Wanted[] {
  return importsIn(code).flatMap((one) =>
    modulesOfImport(one, inPackage).map((name) => ({ name, isRelative: one.module.startsWith(".") })),
  );
}

function topOf(module: string): string {
  return module.split(".")[0] ?? "";
}

function fileOf(module: string, root: string): string | undefined {
  const stem = path.join(root, ...module.split("."));
  return [path.join(stem, "__init__.py"), `${stem}.py`, `${stem}.pyi`].find(isFile);
}

function asIdentifier(folder: string): string {
  return folder.replace(/\W/g, "_").replace(/^\d/, "_$&");
}

class ModuleFinder {
  readonly found: Modules = { shown: new Map(), packages: new Map(), reexports: new Map(), copies: new Map() };
  /** The examples so far, by the module name in their title. */
  readonly #titled = new Map<string, Example[]>();
  /**
   * The top-level modules that were imported before the page showed a file of that name, and so must come from
   * elsewhere.
   */
  readonly #foreign = new Set<string>();

  constructor(
    private readonly top: string,
    private readonly files: PageFiles,
    private readonly roots: readonly string[],
  ) {}

  /** Copies the real files that some code imports, and those that they import. Returns whether there are any. */
  #copy(wanted: readonly Wanted[], root: string, into: readonly string[]): boolean {
    const sources = wanted.flatMap(({ name }) => fileOf(name, root) ?? []).filter((file) => this.files.mayRead(file));
    for (const file of sources) {
      const parts = toPosix(path.relative(root, file)).split("/");
      const target = [...into, ...parts.slice(0, -1).map(asIdentifier), parts.at(-1)].join("/");
      if (this.found.copies.has(target)) continue;
      this.files.inputs.add(file);
      const text = this.#textOf(file);
      this.found.copies.set(target, splitLines(text));
      this.#copy(this.#local(wantedBy(text, parts.slice(0, -1)), into.length > 0), root, into);
    }
    return sources.length > 0;
  }

  /** An unreadable file is treated as empty, so that the example fails on the line that imports from it. */
  #textOf(file: string): string {
    try {
      return readText(file).text;
    } catch {
      return "";
    }
  }

  #local(wanted: readonly Wanted[], onlyRelative: boolean): Wanted[] {
    const isElsewhere = (name: string): boolean => STANDARD_MODULES.has(name) || this.#foreign.has(name);
    return wanted.filter(({ name, isRelative }) => isRelative || !(onlyRelative || isElsewhere(topOf(name))));
  }

  /**
   * Copies the neighbors of an included file. A script imports them by name, and a module in a package uses relative
   * imports.
   */
  #neighbours(example: Example, file: string, code: string): void {
    const folder = path.dirname(file);
    const own = path.parse(file).name;
    const absolute = wantedBy(code, []).filter(({ name, isRelative }) => !isRelative && topOf(name) !== own);
    if (!isPackage(folder) || wordsIn(code).has("__main__")) this.#copy(this.#local(absolute, false), folder, []);
    const root = path.resolve(folder, ...Array.from({ length: PACKAGE_DEPTH }, () => ".."));
    const inPackage = path.relative(root, folder).split(path.sep).filter(Boolean);
    const into = [`${this.top}${digest(toPosix(path.relative(this.files.page, root))).slice(0, 6)}`];
    if (this.#copy(this.#local(wantedBy(code, inPackage), true), root, into))
      this.found.packages.set(example, [...into, ...inPackage.map(asIdentifier)].join("."));
  }

  #importsOfShown(example: Example, wanted: readonly Wanted[]): void {
    for (const { name, isRelative } of wanted) {
      const examples = this.#titled.get(name) ?? [];
      for (const one of examples) this.found.shown.set(one, name);
      if (examples.length === 0 || (isRelative && this.found.packages.has(example))) continue;
      this.found.reexports.set(isRelative ? `${this.top}.${name}` : name, name);
    }
    const isInside = wanted.some(({ name, isRelative }) => isRelative && this.#titled.has(name));
    if (isInside && !this.found.packages.has(example))
      this.found.packages.set(example, [this.top, ...packageOf(example).map(asIdentifier)].join("."));
  }

  add(example: Example): void {
    const code = sentTexts(example).join("\n");
    const wanted = wantedBy(code, packageOf(example));
    if (example.file !== undefined) this.#neighbours(example, example.file, code);
    this.#importsOfShown(example, wanted);
    const module = example.title && moduleName(example.title);
    const tops = new Set([...this.#titled.keys(), ...(module?.includes(".") ? [module] : [])].map(topOf));
    for (const { name, isRelative } of wanted)
      if (!isRelative && !tops.has(topOf(name))) this.#foreign.add(topOf(name));
    if (!module || STANDARD_MODULES.has(topOf(module)) || this.#foreign.has(topOf(module))) return;
    if (!this.roots.some((root) => fileOf(module, root)))
      this.#titled.set(module, [...(this.#titled.get(module) ?? []), example]);
  }
}

/**
 * `top` is the prefix of the generated packages. An example's title never shadows a module in one of the user's
 * `roots`.
 */
export function modulesOf(
  examples: readonly Example[],
  top: string,
  files: PageFiles,
  roots: readonly string[],
): Modules {
  const finder = new ModuleFinder(top, files, roots);
  if (examples.some(({ title, file }) => title ?? file)) for (const example of examples) finder.add(example);
  return finder.found;
}

/** The names that the files shown on the page export, once the page has been split into modules. */
interface Exports {
  readonly versions: ReadonlyMap<string, string[]>;
  exportsOf(module: string): string[];
}

/** The generated and copied files that the examples' imports resolve to. */
export function moduleFences({ copies, reexports, packages }: Modules, exports: Exports): CodeFence[] {
  const files = new Map(copies);
  for (const [module, lines] of exports.versions) files.set(`${module}.py`, lines);
  const above = [
    ...reexports.keys(),
    ...[...copies.keys()].map((file) => file.replace(/\.pyi?$/, "").replaceAll("/", ".")),
  ];
  const folders = new Set([
    ...above.flatMap((name) => prefixesOf(name).slice(0, -1)),
    ...[...packages.values()].flatMap(prefixesOf),
  ]);
  const pathOf = (module: string): string =>
    `${module.replaceAll(".", "/")}${folders.has(module) ? "/__init__" : ""}.py`;
  for (const [module, shown] of reexports)
    if (!files.has(pathOf(module))) files.set(pathOf(module), exports.exportsOf(shown));
  for (const file of [...folders].map(pathOf)) if (!files.has(file)) files.set(file, []);
  return [...files].map(([file, lines]) => unwritten(`${SOURCE_ROOT}/${file}`, lines, "glue"));
}
