import { remember } from "../collections/collections.js";
import type { Check, Engine } from "../execute/engine.js";
import type { SnapshotStore } from "../judge/snapshots/store.js";
import type { Verdict } from "../judge/verdict.js";
import { judge } from "../judge/verdict.js";
import { Libraries } from "../library/libraries.js";
import { withMissingModules } from "../library/missing-modules.js";
import { viewOf } from "../pages/view.js";
import type { Case } from "../plan/case.js";
import { isRunnable } from "../plan/case.js";
import { withLibrary } from "./broken-library.js";
import { Examiner } from "./examine.js";
import { withFixesTried } from "./fixes.js";
import { Switches } from "./switched-off.js";

/** What the tests of one engine find out together. */
interface Shared {
  readonly libraries: Libraries;
  readonly switches: Switches;
  readonly examiner: Examiner;
}

const shared = new WeakMap<Engine, Shared>();

function share(engine: Engine): Shared {
  const libraries = new Libraries(engine);
  const examiner = new Examiner(async (item) => {
    const { missing, aliases } = await libraries.importedBy(item);
    const check: Check = async (job) => {
      const outcome = await withFixesTried(engine.check, item, job, await engine.check(job));
      return missing.length > 0 ? withMissingModules(engine.check, job, outcome, missing) : outcome;
    };
    return { check, aliases };
  });
  return { libraries, examiner, switches: new Switches(engine.check) };
}

/** Gives a case its verdict. It passes only if the checker was on, and could read the user's code that it imports. */
export async function runCase(engine: Engine, item: Case, store: SnapshotStore): Promise<Verdict> {
  if (!isRunnable(item)) return judge(item, undefined, store, viewOf(item));
  const { examiner } = remember(shared, engine, () => share(engine));
  if (!item.test.api) return withLibraryChecked(engine, item, examiner.examine(item, store), store);
  const { examineApi, findApi } = await import("./api.js");
  const found = await findApi(engine, item);
  return "result" in found ? found : withLibraryChecked(engine, found.item, examineApi(found, engine.check), store);
}

export async function withLibraryChecked(
  engine: Engine,
  item: Case,
  verdict: Promise<Verdict>,
  store: SnapshotStore,
): Promise<Verdict> {
  const { libraries, switches } = remember(shared, engine, () => share(engine));
  const [own, { faults, breakdown, checked }] = await Promise.all([
    verdict,
    libraries.importedBy(item).then(({ soundness }) => soundness()),
  ]);
  if (faults.length === 0 && !own.isAnswered) return own;
  if (faults.length === 0 && breakdown) {
    const message = `in the code that this test imports, ${breakdown.message}`;
    return judge(
      item,
      { version: own.result.checkerVersion ?? "", breakdown: { ...breakdown, message } },
      store,
      viewOf(item),
    );
  }
  if (own.isAnswered && !item.test.api) await switches.throwIfOff(own);
  return withLibrary(checked.length > 0 ? { ...own, libraryModules: checked } : own, faults);
}
