import { groupBy, remember, unique } from "../collections/collections.js";
import { splitSpecs } from "../config/checker-spec.js";
import type { Config, ConfigOptions } from "../config/config.js";
import type { Engine } from "../execute/engine.js";
import type { Verdict } from "../judge/verdict.js";
import type { PlanOptions } from "../plan/plan.js";
import type { PlannedSuite } from "../plan/select.js";
import type { Report } from "../report/report.js";
import { baselineFile } from "../suite/places.js";
import { NotReplaced, WriteError } from "../system/write.js";
import { displayPath, isWithin } from "../text/paths.js";
import { plural } from "../text/spelling.js";
import type { UpdateOptions } from "../update/settle.js";
import { Baseline } from "./baseline.js";
import { leavesCodeUnchecked } from "./complete.js";
import { countOf } from "./entry.js";
import type { Contents } from "./file.js";
import { baselineText, FORMAT_VERSION, isEmpty, tablesOf, writeBaseline } from "./file.js";
import { missingPackage } from "./own-package.js";

export interface SaveContext extends Pick<UpdateOptions, "accept"> {
  readonly engine: Engine;
  readonly planOptions: PlanOptions;
  /** Whether new failures are recorded. Stale entries are always removed. */
  readonly adds: boolean;
  readonly dryRun?: boolean;
}

/** How many entries are in one list and not in the other. */
function countChanges(before: Contents, after: Contents): number {
  const [old, now] = [new Set(tablesOf(before)), new Set(tablesOf(after))];
  return unique([...old, ...now]).filter((text) => old.has(text) !== now.has(text)).length;
}

/** The baselines of a run: one for each configuration. */
export class Baselines {
  readonly #byFile = new Map<string, Baseline>();
  /** Maps each verdict that `hold` returned to the original, which still has its known failures. */
  readonly #originals = new WeakMap<Verdict, Verdict>();
  readonly #updates: Report["updates"][number][] = [];
  readonly #notices: string[] = [];
  readonly #errors: string[] = [];

  /** Reads every baseline now, so that a malformed one stops the run before any test starts. */
  constructor(
    configs: readonly Config[],
    private readonly options: ConfigOptions,
  ) {
    for (const config of configs) this.#of(config);
  }

  #of(config: Config): Baseline {
    const file = baselineFile(config);
    return remember(this.#byFile, file, () => new Baseline(file));
  }

  readonly hold = (verdict: Verdict): Verdict => {
    const held = this.#of(verdict.item.suite.config).hold(verdict);
    if (held !== verdict) this.#originals.set(held, verdict);
    return held;
  };

  /** Call this for each well-formed suite of which all tests were planned. */
  noteSuite(planned: PlannedSuite): void {
    this.#of(planned.suite.config).noteSuite(planned);
  }

  /** Call this with the folders in which all tests have run. */
  noteFolders(roots: readonly string[]): void {
    const checkers = splitSpecs(this.options.checkers ?? []).map((spec) => spec.split(/[@=]/)[0] ?? "");
    for (const baseline of this.#byFile.values()) baseline.noteFolders(roots, checkers);
  }

  /** Call this with the folders in which every test has got its verdict in this process. */
  noteWholeRun(roots: readonly string[]): void {
    for (const [file, baseline] of this.#byFile) baseline.sawAll = roots.some((root) => isWithin(root, file));
  }

  /** Writes the baselines, and returns the verdicts with the new baselines applied. */
  async save(verdicts: readonly Verdict[], context: SaveContext): Promise<Verdict[]> {
    const originals = verdicts.map((verdict) => this.#originals.get(verdict) ?? verdict);
    const byBaseline = groupBy(originals, ({ item }) => this.#of(item.suite.config));
    for (const baseline of this.#byFile.values()) await this.#save(baseline, byBaseline.get(baseline) ?? [], context);
    if (context.adds) this.#noteUnrecorded(originals);
    return originals.map(this.hold);
  }

  #noteUnrecorded(verdicts: readonly Verdict[]): void {
    const { length } = verdicts.filter((one) => one.result.status === "failed" && leavesCodeUnchecked(one));
    if (length === 0) return;
    this.#notices.push(
      `The failures of ${plural(length, "test")} were not recorded, because a checker could not check all of the code. Fix the cause first, such as a syntax error`,
    );
  }

  async #save(baseline: Baseline, verdicts: readonly Verdict[], context: SaveContext): Promise<void> {
    const { engine, planOptions, adds, accept, dryRun } = context;
    const { stored } = baseline;
    const contents = await baseline.revised(verdicts, adds, planOptions);
    const changes = countChanges(stored, contents);
    if (changes === 0 && stored.version === FORMAT_VERSION) return;
    const shown = displayPath(stored.file, this.options.cwd);
    const missing = await missingPackage(verdicts, engine);
    if (engine.stopped) return;
    if (missing !== undefined) return void this.#errors.push(`${shown} was not written: ${missing}`);
    const offer = { file: stored.file, line: 1, testName: "Known failures that no longer occur" };
    if (accept && !(await accept({ ...offer, before: baselineText(stored), after: baselineText(contents) }))) return;
    if (!dryRun && !this.#write(baseline, contents, shown)) return;
    baseline.use(contents);
    baseline.sawAll = false;
    baseline.orphans.clear();
    this.#updates.push({ file: shown, changes, baseline: true });
  }

  #write({ stored }: Baseline, contents: Contents, shown: string): boolean {
    try {
      writeBaseline(stored, contents);
      if (isEmpty(contents)) this.#notices.push(`Removed ${shown}: no known failure is left`);
      else if (stored.version < FORMAT_VERSION)
        this.#notices.push(`Converted ${shown} to format version ${FORMAT_VERSION}`);
      return true;
    } catch (error) {
      if (!(error instanceof WriteError)) throw error;
      const reason =
        error instanceof NotReplaced
          ? "the file changed while mdtest was running. Run the command again"
          : error.reason;
      this.#errors.push(`cannot update ${shown}: ${reason}`);
      return false;
    }
  }

  #orphanErrors({ stored, orphans }: Baseline): string[] {
    return [...groupBy(orphans, ({ file, test }) => `"${test}" in ${file}`)].map(
      ([test, entries]) =>
        `${displayPath(stored.file, this.options.cwd)} lists ${plural(countOf(entries), "known failure")} for ${test}, but that test no longer exists, or no longer runs with that checker, Python version or platform. Remove ${countOf(entries) === 1 ? "it" : "them"} with -u`,
    );
  }

  #libraryErrors({ stored, staleInLibrary }: Baseline): string[] {
    return staleInLibrary.map(
      ({ module, missing, checker }) =>
        `${displayPath(stored.file, this.options.cwd)} lists \`${missing}\` as missing in \`${module}\`, but ${checker} no longer reports that in code that the tests import. Remove it with -u`,
    );
  }

  /** What the report says about the baselines. */
  get outcome(): Pick<Report, "updates" | "notices" | "errors"> {
    const orphaned = [...this.#byFile.values()].flatMap((baseline) => [
      ...this.#orphanErrors(baseline),
      ...this.#libraryErrors(baseline),
    ]);
    return { updates: this.#updates, notices: this.#notices, errors: [...this.#errors, ...orphaned] };
  }
}
