// Before anything is measured, the tests must read the copy of the library, and must pass with it.

import { hasNotRead } from "../../checker/codes.js";
import { SOURCE_ROOT } from "../../checker/project/disk.js";
import type { Library, LibraryModule } from "../api/source/library.js";
import { groupBy } from "../collections/collections.js";
import { SetupError } from "../errors/errors.js";
import type { Check } from "../execute/engine.js";
import { displayPath } from "../text/paths.js";
import { marker } from "./edits.js";
import type { CoverageTest } from "./tests.js";
import type { Trials } from "./trials.js";

/** Equal for tests whose checker looks for the library in the same places. */
function searchKey({ item, setup }: CoverageTest): string {
  const { checker, spec } = item.conditions.choice;
  return JSON.stringify([spec, setup.userPaths, setup.packages, setup.inPlace, checker.inputs?.(setup)]);
}

/** For each package that these tests import, one module of it. */
function samplesFor(tests: readonly CoverageTest[], library: Library): LibraryModule[] {
  const seen = [...library.values()].filter(({ name }) => tests.some(({ modules }) => modules.has(name)));
  return [...groupBy(seen, ({ name }) => name.split(".")[0]).values()].flatMap((own) => own.slice(0, 1));
}

/** Says what is wrong if the checker does not find the module in the copy. */
async function faultOf(check: Check, { item }: CoverageTest, module: LibraryModule, index: number): Promise<string[]> {
  const { conditions } = item;
  const { name, dialect } = conditions.choice.checker;
  // Some checkers take an unsaved text only for a file that exists.
  const own = conditions.setup.inPlace ? item.stages[0]?.[0]?.path : undefined;
  const file = {
    path: own ?? `${SOURCE_ROOT}/mdtest_probe_${index}.py`,
    content: marker.probe(module.name),
    checked: true,
  };
  const outcome = await check({ conditions, stages: [[file]], detailed: false });
  if (outcome.breakdown) return [`when importing mdtest's copy of \`${module.name}\`, ${outcome.breakdown.message}`];
  const found = outcome.stages.flat();
  const types = found.flatMap(({ revealed }) => revealed ?? []);
  // A test may expect the import to fail, and settings may turn reveals off.
  if (found.some((one) => hasNotRead(one, dialect)) || types.every(marker.isRevealedBy)) return [];
  return [
    `${name} does not import \`${module.name}\` from mdtest's copy of it. Put the folder that holds the package first in \`paths\`, and remove other copies from ${name}'s search path`,
  ];
}

/** A checker that still read the original would notice no change, and everything would look uncovered. */
async function importFaults(tests: readonly CoverageTest[], library: Library, trials: Trials): Promise<string[]> {
  const asked = [...groupBy(tests, searchKey).values()].flatMap((alike) =>
    samplesFor(alike, library).map((module) => ({ test: alike[0] as CoverageTest, module })),
  );
  const modules = new Set(asked.map(({ module }) => module));
  const check = trials.checkWith((module, text) => (modules.has(module) ? marker.addTo(text) : text));
  const faults = await Promise.all(asked.map(({ test, module }, index) => faultOf(check, test, module, index)));
  return faults.flat().sort();
}

/** Throws unless the results of trials with these tests, which all have the same checker, can be trusted. */
export async function checkControls(
  tests: readonly CoverageTest[],
  library: Library,
  trials: Trials,
  cwd: string,
): Promise<void> {
  const checker = tests[0]?.item.conditions.choice.checker.name;
  const [reaction] = await trials.run([], tests);
  // This goes to the same copy, so a checker that is still running must also show that it notices an edit.
  const [fault] = await importFaults(tests, library, trials);
  if (fault !== undefined) throw new SetupError(`cannot measure coverage: ${fault}`);
  if (!reaction) return;
  const { test, breakdown, failures } = reaction;
  const place = { file: displayPath(test.item.suite.path, cwd), line: failures[0]?.line ?? test.item.test.line };
  throw new SetupError(
    `cannot measure coverage: on ${checker}, this test passes with your library but fails with an unchanged copy of it: ${breakdown?.message ?? failures[0]?.message}\nIf the library is installed, check that the installed copy is up to date. Otherwise the test may depend on where the library is: leave it out with a filter, or with \`exclude\``,
    place,
  );
}
