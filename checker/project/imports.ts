import { readFileSync } from "node:fs";
import path from "node:path";
import { entriesOf } from "./disk.js";

/** One module of an `import` statement, with the names that are taken from it. */
export interface Import {
  /** With its leading dots. */
  readonly module: string;
  readonly names: readonly string[];
}

const NAME = String.raw`[\p{L}\p{N}_.]`;
const GAP = String.raw`(?:[ \t]|\\\r?\n)`;
const STATEMENT = new RegExp(
  String.raw`(?:^|[;:])[ \t]*(?:from${GAP}*(${NAME}+)${GAP}*)?\bimport\b${GAP}*(\((?:[^)#]|#.*\n)*|(?:[^\n\\;#]|\\\r?\n)*)`,
  "gmu",
);
const DYNAMIC = /\b(?:import_module|__import__)\(\s*["']([\w.]+)/g;

/** The imports in a text. It goes by their looks, and so finds some in strings too. */
export function importsIn(content: string): Import[] {
  const found = [...content.matchAll(STATEMENT)].flatMap(([, module, list = ""]): Import[] => {
    const names = list
      .replace(/#.*/g, "")
      .split(",")
      .flatMap((item) => /[\p{L}\p{N}_.]+/u.exec(item) ?? []);
    return module === undefined ? names.map((name) => ({ module: name, names: [] })) : [{ module, names }];
  });
  return [...found, ...[...content.matchAll(DYNAMIC)].map(([, module = ""]) => ({ module, names: [] }))];
}

/** `a`, `a.b` and `a.b.c` for `a.b.c`. */
export function prefixesOf(module: string): string[] {
  return module.split(".").map((_, index, parts) => parts.slice(0, index + 1).join("."));
}

/** The modules that a text may load, given the package that it is in. */
export function modulesImportedBy(content: string, inPackage: readonly string[]): string[] {
  return importsIn(content).flatMap(({ module, names }) => {
    const [, dots = "", rest = ""] = /^(\.*)(.*)$/.exec(module) ?? [];
    const base = [
      ...(dots === "" ? [] : inPackage.slice(0, Math.max(0, inPackage.length + 1 - dots.length))),
      ...rest.split("."),
    ];
    const parts = base.filter(Boolean);
    return [
      ...(parts.length > 0 ? prefixesOf(parts.join(".")) : []),
      ...names.map((name) => [...parts, name].join(".")),
    ];
  });
}

/** Whether a folder holds installed packages, as opposed to code that someone works on. */
export function holdsInstalled(folder: string): boolean {
  return entriesOf(folder).some((name) => name.endsWith(".dist-info"));
}

/** The modules under some real folders, each read at most once. */
export class Modules {
  readonly #entries = new Map<string, ReadonlySet<string>>();
  readonly #read = new Map<string, { files: string[]; imports: string[] }>();

  constructor(private readonly roots: readonly string[]) {}

  #has(folder: string, name: string): boolean {
    if (!this.#entries.has(folder)) this.#entries.set(folder, new Set(entriesOf(folder)));
    return this.#entries.get(folder)?.has(name) === true;
  }

  /** Whether there is a top-level module or folder of this name. */
  provides(name: string): boolean {
    return this.roots.some((root) => ["", "-stubs", ".py", ".pyi"].some((end) => this.#has(root, name + end)));
  }

  #filesOf([top = "", ...rest]: readonly string[]): string[] {
    return this.roots.flatMap((root) =>
      [top, `${top}-stubs`].flatMap((first) => {
        const parts = [first, ...rest];
        const last = parts.pop() ?? "";
        if (parts.length > 0 && !this.#has(root, first)) return [];
        const folder = path.join(root, ...parts);
        const within = (place: string, stem: string): string[] =>
          [`${stem}.pyi`, `${stem}.py`].filter((name) => this.#has(place, name)).map((name) => path.join(place, name));
        return [
          ...within(folder, last),
          ...(this.#has(folder, last) ? within(path.join(folder, last), "__init__") : []),
        ];
      }),
    );
  }

  #module(name: string): { files: string[]; imports: string[] } {
    let known = this.#read.get(name);
    if (!known) {
      const parts = name.split(".");
      const files = this.#filesOf(parts);
      const imports = files.flatMap((file) => {
        const inPackage = path.parse(file).name === "__init__" ? parts : parts.slice(0, -1);
        try {
          return modulesImportedBy(readFileSync(file, "latin1"), inPackage);
        } catch {
          return [];
        }
      });
      known = { files, imports: [...new Set(imports)] };
      this.#read.set(name, known);
    }
    return known;
  }

  /** These modules and all that they import, found or not. */
  reach(modules: readonly string[]): Set<string> {
    const seen = new Set(modules.flatMap(prefixesOf));
    for (const name of seen) for (const next of this.#module(name).imports) seen.add(next);
    return seen;
  }

  /** The files of all that these modules reach. For one that is missing, the places where it would be. */
  filesBehind(modules: readonly string[]): string[] {
    return [...this.reach(modules)].flatMap((name) => {
      const { files } = this.#module(name);
      const place = path.join(this.roots[0] ?? "", ...name.split("."));
      return files.length > 0 || this.roots.length === 0 ? files : [`${place}.py`, path.join(place, "__init__.py")];
    });
  }
}
