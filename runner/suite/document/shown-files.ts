import { resolveModule } from "../../../checker/python/imports.js";
import { remember } from "../../collections/collections.js";
import { packageOf } from "./modules.js";
import type { Step } from "./steps.js";

/** The same import, under another name. */
export function aliased(line: string, alias: string): string {
  return `${line.replace(/ as \w+$/, "")} as ${alias}`;
}

/** The files that a page has shown so far, with the statements that bring in each of their names. */
export class ShownFiles {
  readonly #modules = new Map<string, Map<string, readonly string[]>>();

  /** A file that is shown again keeps its other names, since pages show one part at a time. */
  add(module: string, name: string, imports: readonly string[]): void {
    remember(this.#modules, module, () => new Map()).set(name, imports);
  }

  /** The step with its imports pointed at the present version of the files, if it imports nothing else. */
  resolve(step: Step): Step | undefined {
    const binds = step.binds.map((bound) => {
      const { module = "", member = "" } = bound.imported ?? {};
      const line = this.#modules
        .get(resolveModule(module, packageOf(step.example)))
        ?.get(member)
        ?.at(-1);
      return { ...bound, imported: undefined, replay: line && aliased(line, bound.name) };
    });
    if (!step.isImport || binds.length === 0 || binds.some(({ replay }) => replay === undefined)) return undefined;
    return { ...step, binds, sent: step.sent.map(() => "") };
  }

  /** The lines of a module that has a file's names, as the page leaves them. */
  exportsOf(module: string): string[] {
    const names = this.#modules.get(module) ?? new Map<string, string[]>();
    return [...[...names.values()].flat(), `__all__ = ${JSON.stringify([...names.keys()])}`];
  }
}
