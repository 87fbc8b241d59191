import { resolveModule } from "../../../checker/python/imports.js";
import type { Imported } from "../../../checker/python/scopes.js";
import { type Modules, packageOf } from "./modules.js";
import type { Step } from "./steps.js";

/** The same import, under another name. */
export function aliased(line: string, alias: string): string {
  return `${line.replace(/ as \w+$/, "")} as ${alias}`;
}

/** The files that a page has shown so far, with the statements that bring in each of their names. */
export class ShownFiles {
  /** The lines of generated modules that each preserve a file as it was when an example imported it. */
  readonly versions = new Map<string, string[]>();
  readonly #modules = new Map<string, Map<string, readonly string[]>>();
  /** The module of each example that is still to be added. */
  readonly #coming: string[];

  constructor(
    private readonly stem: string,
    { shown }: Modules,
  ) {
    this.#coming = [...shown.values()];
  }

  /** Pages show one part of a file at a time, so it keeps its other names unless these are the whole of it. */
  add(module: string, names: ReadonlyMap<string, readonly string[]>, isWhole: boolean): void {
    this.#modules.set(module, new Map([...((!isWhole && this.#modules.get(module)) || []), ...names]));
    this.#coming.splice(this.#coming.indexOf(module), 1);
  }

  #importOf({ module: written, member, alias }: Imported, inPackage: readonly string[]): string | undefined {
    const from = resolveModule(written, inPackage);
    const ofName = this.#modules
      .get(from)
      ?.get(member ?? "")
      ?.at(-1);
    const module = [from, member].filter(Boolean).join(".");
    const bindsPackage = member === undefined && alias === undefined && module.includes(".");
    if (ofName !== undefined || bindsPackage || !this.#modules.has(module) || !this.#coming.includes(module))
      return ofName;
    const version = `${this.stem}pkg_${this.versions.size}`;
    this.versions.set(version, this.exportsOf(module));
    return `import ${version}`;
  }

  /** The step with its imports pointed at the present version of the files, if it imports nothing else. */
  resolve(step: Step): Step | undefined {
    if (!step.isImport || step.binds.length === 0 || this.#modules.size === 0) return undefined;
    const binds = step.binds.map((bound) => {
      const line =
        bound.imported && bound.name !== "*" ? this.#importOf(bound.imported, packageOf(step.example)) : undefined;
      return { ...bound, imported: undefined, importLine: line && aliased(line, bound.name) };
    });
    return binds.every(({ importLine }) => importLine) ? { ...step, binds, sent: step.sent.map(() => "") } : undefined;
  }

  /** The lines of a module that re-exports a file's names, as they are at this point of the page. */
  exportsOf(module: string): string[] {
    const names = this.#modules.get(module) ?? new Map<string, string[]>();
    return [...[...names.values()].flat(), `__all__ = ${JSON.stringify([...names.keys()])}`];
  }
}
