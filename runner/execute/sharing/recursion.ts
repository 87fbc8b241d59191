// If functions without a return annotation call each other, the types that a checker infers for them can depend on which
// one it is asked about first. In a shared process, that would be up to another test.

import { Modules } from "../../../checker/project/libraries.js";
import { readRegularFile } from "../../../checker/project/read.js";
import { remember } from "../../collections/collections.js";
import type { Conditions } from "../../plan/conditions.js";
import { modulesImportedIn, projectRoots } from "../../plan/imports.js";
import { checkerInputs } from "../../plan/inputs.js";
import type { Job } from "../../plan/job.js";
import { isFile } from "../../text/paths.js";
import { type Caller, inferredFunctionsIn, mayCallInCircle } from "./cycles.js";

/** Finds the jobs of one set of conditions that import such functions. */
export class Recursion {
  readonly #modules: Modules;
  readonly #functions = new Map<string, readonly Caller[]>();
  readonly #answers = new Map<string, boolean>();

  constructor(conditions: Conditions, packages: readonly string[]) {
    const { places, installed } = checkerInputs(conditions, packages);
    this.#modules = new Modules([...places, ...projectRoots(conditions.setup), ...installed]);
  }

  #isBehind(module: string): boolean {
    const functionsOf = (name: string): readonly Caller[] => {
      const file = this.#modules.fileOf(name);
      if (!file?.endsWith(".py") || !isFile(file)) return [];
      return remember(this.#functions, file, () => inferredFunctionsIn(readRegularFile(file, "utf8")));
    };
    return remember(this.#answers, module, () =>
      mayCallInCircle([...this.#modules.reach([module])].flatMap(functionsOf)),
    );
  }

  affects(job: Job): boolean {
    const [files = []] = job.stages;
    // Tests that have the same helper module share it.
    const helpers = files.length > 1 ? files.flatMap(({ content }) => inferredFunctionsIn(content)) : [];
    return mayCallInCircle(helpers) || modulesImportedIn(job).some((module) => this.#isBehind(module));
  }
}
