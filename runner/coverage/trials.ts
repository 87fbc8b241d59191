// A trial replaces some annotations by `Any` in a copy of the library, and runs tests against that copy.

import type { Setup } from "../../checker/checker.js";
import { editableRoots } from "../../checker/project/libraries.js";
import type { Library, LibraryModule } from "../api/source/library.js";
import { hasInstalled, type Package } from "../api/source/packages.js";
import { groupBy, unique } from "../collections/collections.js";
import { examineApi } from "../examine/api.js";
import { Examiner } from "../examine/examine.js";
import type { Check, Engine } from "../execute/engine.js";
import type { Breakdown } from "../execute/outcome.js";
import type { Failure } from "../judge/result.js";
import { SnapshotStore } from "../judge/snapshots/store.js";
import type { EditedLibrary } from "../plan/job.js";
import { realPath } from "../text/paths.js";
import type { ApiAnnotation } from "./api.js";
import { asLibrary, withAny } from "./edits.js";
import type { CoverageTest } from "./tests.js";

/** A test that did not pass in a trial. It has failures or a breakdown, and never both. */
export interface Reaction {
  readonly test: CoverageTest;
  readonly failures: readonly Failure[];
  readonly breakdown?: Breakdown;
}

function textOf(module: LibraryModule, annotations: readonly ApiAnnotation[] = []): string {
  const types = unique(annotations.flatMap(({ type, partner }) => (partner ? [type, partner] : [type])));
  return asLibrary(withAny(module.text, types));
}

/** Judges a test as an ordinary run does. A breakdown in any of its checks, even of a probe, voids the verdict. */
async function reactionOf(
  check: Check,
  test: CoverageTest,
  store: SnapshotStore,
  changed: ReadonlyMap<string, string>,
): Promise<Reaction | undefined> {
  let breakdown: Breakdown | undefined;
  const watched: Check = async (job) => {
    const outcome = await check(job);
    breakdown ??= outcome.breakdown;
    return outcome;
  };
  const { api, item } = test;
  const { result } = await (api
    ? examineApi({ ...api, symbols: api.symbols.withTexts(changed) }, watched)
    : new Examiner(async () => ({ check: watched, aliases: [] })).examine(item, store));
  if (breakdown) return { test, failures: [], breakdown };
  const failures = result.failures.filter(({ line }) => !test.knownLines.has(line));
  return failures.length > 0 ? { test, failures } : undefined;
}

function editedLibrary(packages: readonly Package[]): EditedLibrary {
  const rootsInEnvironment = (setup: Setup): string[] => {
    const editable = editableRoots(setup).map(realPath);
    const isThere = (one: Package): boolean =>
      one.isInstalled ? hasInstalled(setup, one) : editable.includes(realPath(one.root));
    return unique(packages.filter(isThere).map(({ root }) => root));
  };
  return { packages, rootsInEnvironment };
}

/** Gives the engine jobs that have edits. */
export class Trials {
  readonly #store = new SnapshotStore();
  readonly #edited: EditedLibrary;
  readonly #plain: ReadonlyMap<LibraryModule, string>;
  #lastId = 0;
  /** How many trials have run. */
  count = 0;

  constructor(
    library: Library,
    packages: readonly Package[],
    private readonly engine: Engine,
  ) {
    this.#edited = editedLibrary(packages);
    this.#plain = new Map([...library.values()].map((module) => [module, textOf(module)]));
  }

  /** The tests that do not pass when these annotations are `Any`. */
  async run(annotations: readonly ApiAnnotation[], tests: readonly CoverageTest[]): Promise<Reaction[]> {
    const byModule = [...groupBy(annotations, ({ module }) => module)];
    const changed = new Map(byModule.map(([module, own]) => [module.file, textOf(module, own)]));
    const check = this.checkWith((module, text) => changed.get(module.file) ?? text);
    const reactions = await Promise.all(tests.map((test) => reactionOf(check, test, this.#store, changed)));
    this.count++;
    return reactions.filter((reaction) => reaction !== undefined);
  }

  /** A way to ask about a copy in which each module has been through `edit`. */
  checkWith(edit: (module: LibraryModule, text: string) => string): Check {
    const texts = (): [string, string][] => [...this.#plain].map(([module, text]) => [module.file, edit(module, text)]);
    const edits = { id: ++this.#lastId, library: this.#edited, texts };
    return (job) => this.engine.check({ ...job, edits });
  }
}
