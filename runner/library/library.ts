// A name that a library fails to import or define has an unknown type, and an unknown type accepts everything. A checker
// reports that only in the library's own file, so those files are checked too.

import path from "node:path";
import type { Diagnostic } from "../../checker/checker.js";
import { breaksSetup, hasNotRead, rowsOf } from "../../checker/codes.js";
import { SOURCE_ROOT } from "../../checker/project/disk.js";
import { groupBy, remember, unique } from "../collections/collections.js";
import { assertTypeAliases } from "../evidence/aliases.js";
import type { Check } from "../execute/engine.js";
import type { Breakdown, Outcome } from "../execute/outcome.js";
import type { Case } from "../plan/case.js";
import type { Conditions } from "../plan/conditions.js";
import type { Job } from "../plan/job.js";
import { memoFor } from "../system/memo.js";
import { toPosix } from "../text/paths.js";
import type { LibraryPlace } from "./conditions.js";
import { libraryPlace } from "./conditions.js";
import type { LibraryFault } from "./fault.js";
import { withMissingModules } from "./missing-modules.js";
import type { OwnCode, OwnFile } from "./own-code.js";
import type { Stamps } from "./stamps.js";
import { Stamper } from "./stamps.js";

/** What is wrong with the code behind some imports, or why the checker could not say. */
export interface Soundness {
  readonly faults: readonly LibraryFault[];
  readonly breakdown?: Breakdown;
  /** The modules that the checker has read to the end. */
  readonly checked: readonly string[];
}

export const SOUND: Soundness = { faults: [], checked: [] };

/** The result for one file. It is `incomplete` if the checker stopped early. */
interface FileResult extends Soundness {
  readonly incomplete?: boolean;
}

interface Remembered extends Soundness {
  readonly stamps: Stamps;
  readonly aliases: readonly string[];
}

/** The code behind one list of imports. */
interface Part {
  /** The other names that it gives to `assert_type`. */
  readonly aliases: readonly string[];
  soundness(): Promise<Soundness>;
}

function joined(results: readonly FileResult[]): FileResult {
  return {
    faults: results.flatMap(({ faults }) => faults),
    checked: results.flatMap(({ checked }) => checked),
    breakdown: results.find(({ breakdown }) => breakdown)?.breakdown,
    incomplete: results.some(({ incomplete }) => incomplete),
  };
}

/** A quick test that needs no parser. */
function mayBeFault(found: Diagnostic, dialect: string | undefined): boolean {
  if (found.severity === "note" || found.unimportedReveal) return false;
  return breaksSetup(found, dialect) || rowsOf(found, dialect).some((row) => row === "name" || row === "attribute");
}

/** The user's own code on one checker, Python version and platform. Each file is checked once for all tests. */
export class Library {
  readonly #places = new Map<string, LibraryPlace>();
  readonly #results = new Map<OwnFile, Promise<FileResult>>();
  readonly #parts = new Map<string, Part>();
  readonly #stamper = new Stamper();

  /** `item` is any of the tests. `identity` stands for everything except files that the results depend on. */
  constructor(
    readonly code: OwnCode,
    private readonly check: Check,
    private readonly item: Case,
    private readonly identity: string,
  ) {}

  /** An earlier run's answer is used if no file has changed. */
  #partBehind(imported: readonly string[]): Part {
    const modules = unique(imported.filter((module) => this.code.locate(module))).sort();
    if (modules.length === 0) return { aliases: [], soundness: async () => SOUND };
    return remember(this.#parts, modules.join(), () => {
      const memo = memoFor<Remembered>(this.item.conditions.cache, [this.identity, modules]);
      const known = memo.read();
      if (known && this.#stamper.areCurrent(known.stamps))
        return { aliases: known.aliases, soundness: async () => known };
      const files = this.code.behind(modules, (own) => this.code.importsOf(own).all);
      const aliases = assertTypeAliases(files.map((own) => this.code.textOf(own)));
      const ask = async (): Promise<Soundness> => {
        const { faults, breakdown, checked } = await this.#withoutGuarded(modules, files);
        const configFiles = unique(files.map((own) => this.#placeOf(own))).flatMap((place) => place.configFiles);
        const stamps = this.#stamper.take([...this.code.placesBehind(files), ...configFiles]);
        if (stamps && !breakdown) memo.write({ stamps, faults, checked, aliases });
        return { faults, breakdown, checked };
      };
      let asked: Promise<Soundness> | undefined;
      return { aliases, soundness: () => (asked ??= ask()) };
    });
  }

  /** The faults in these modules and in all that they import. */
  behind(imported: readonly string[]): Promise<Soundness> {
    return this.#partBehind(imported).soundness();
  }

  aliasesBehind(imported: readonly string[]): readonly string[] {
    return this.#partBehind(imported).aliases;
  }

  /** A module need not work if it is imported only on other versions or platforms, or only inside functions. */
  async #withoutGuarded(modules: readonly string[], files: readonly OwnFile[]): Promise<Soundness> {
    const all = await this.#checkAll(files);
    const certain = new Set(
      this.code.behind(modules, (own) => this.code.importsOf(own).certain).map(({ file }) => file),
    );
    if (all.faults.every(({ file }) => certain.has(file))) return all;
    const hasNestedImport = (own: OwnFile): boolean => {
      const imports = this.code.importsOf(own);
      return imports.all.some((module) => !imports.certain.includes(module) && this.code.locate(module));
    };
    const asked = files.filter(hasNestedImport).map(async (own) => {
      const job = this.#jobFor([own], this.#placeOf(own).attempts.at(-1) as Conditions);
      const { reachedImports } = await import("./guarded-imports.js");
      const reached = await reachedImports(this.check, job, () => own.inPackage, { inFunctions: false });
      return [own, [...reached.values()].flat()] as const;
    });
    const next = new Map(await Promise.all(asked));
    const reached = this.code.behind(modules, (own) => next.get(own) ?? this.code.importsOf(own).all);
    return reached.length === files.length ? all : this.#checkAll(reached);
  }

  async #checkAll(files: readonly OwnFile[]): Promise<FileResult> {
    const byPlace = [...groupBy(files, (own) => this.#placeOf(own)).values()];
    return joined(await Promise.all(byPlace.map((own) => this.#checkOnce(own))));
  }

  /** Checks the files that no other test has needed yet. If one of those has stopped the checker, it starts anew. */
  async #checkOnce(files: readonly OwnFile[]): Promise<FileResult> {
    const alone = async (): Promise<FileResult> => joined([...(await this.#checkTogether(files)).values()]);
    // A copy has to be complete.
    if (files[0]?.isInstalled) return alone();
    const fresh = files.filter((own) => !this.#results.has(own));
    const results = fresh.length > 0 ? this.#checkTogether(fresh) : undefined;
    for (const own of fresh)
      this.#results.set(
        own,
        Promise.resolve(results).then((all) => all?.get(own) as FileResult),
      );
    const shared = joined(await Promise.all(files.map((own) => this.#results.get(own) as Promise<FileResult>)));
    const isOwnStop = shared.faults.some(({ kind }) => kind === "syntax");
    return shared.incomplete && !isOwnStop && fresh.length < files.length ? alone() : shared;
  }

  #placeOf(own: OwnFile): LibraryPlace {
    return remember(this.#places, own.root, () => libraryPlace(this.item, own));
  }

  #pathOf(own: OwnFile): string {
    return `${SOURCE_ROOT}/${toPosix(path.relative(this.#placeOf(own).folder, own.file))}`;
  }

  #jobFor(files: readonly OwnFile[], conditions: Conditions): Job {
    const texts = files.map((own) => ({
      path: this.#pathOf(own),
      content: this.code.textOf(own),
      checked: true,
    }));
    return { conditions, stages: [texts], detailed: false, origin: { file: files[0]?.file ?? "", line: 1 } };
  }

  async #outcomeOf(files: readonly OwnFile[], [conditions, ...others]: readonly Conditions[]): Promise<Outcome> {
    const job = this.#jobFor(files, conditions as Conditions);
    const outcome = await this.check(job);
    if (outcome.breakdown && outcome.breakdown.kind !== "timeout" && others.length > 0)
      return this.#outcomeOf(files, others);
    const missing = this.code.missingAmong(unique(files.flatMap((own) => this.code.importsOf(own).named)));
    return withMissingModules(this.check, job, outcome, missing);
  }

  /** Settings that turn the checker off for a file silence its imports of other people's modules, and nothing else. */
  async #withoutSilenced(files: readonly OwnFile[], found: readonly Diagnostic[]): Promise<readonly Diagnostic[]> {
    const { asWritten } = this.#placeOf(files[0] as OwnFile);
    const isForeign = (one: Diagnostic): boolean => {
      const module = /["`'](\w[\w.]*)["`']/.exec(one.message)?.[1];
      return hasNotRead(one, this.item.rules.checker.dialect) && module !== undefined && !this.code.mayBeOwn(module);
    };
    const { stages } = asWritten && found.some(isForeign) ? await this.check(this.#jobFor(files, asWritten)) : {};
    const placeOf = ({ path, start }: Diagnostic): string => `${start.line}:${path}`;
    const reported = new Set(stages?.flat().map(placeOf));
    return stages ? found.filter((one) => !isForeign(one) || reported.has(placeOf(one))) : found;
  }

  /** The files must have the same import root. */
  async #checkTogether(files: readonly OwnFile[]): Promise<Map<OwnFile, FileResult>> {
    const outcome = await this.#outcomeOf(files, this.#placeOf(files[0] as OwnFile).attempts);
    if (outcome.breakdown)
      return new Map(files.map((own) => [own, { ...SOUND, breakdown: outcome.breakdown, incomplete: true }]));
    const { dialect } = this.item.rules.checker;
    const incomplete = outcome.stopped !== undefined;
    const isSuspect = (found: Diagnostic): boolean =>
      incomplete ? found.severity === "error" : mayBeFault(found, dialect);
    const suspects = await this.#withoutSilenced(files, outcome.stages.flat().filter(isSuspect));
    const byPath = groupBy(suspects, (found) => found.path);
    const { faultsIn } = suspects.length > 0 ? await import("./faults.js") : {};
    const faultsOf = (own: OwnFile, found: readonly Diagnostic[] | undefined): LibraryFault[] =>
      (found && faultsIn?.(own, this.code.textOf(own), found, dialect, incomplete)) ?? [];
    return new Map(
      files.map((own) => [
        own,
        { faults: faultsOf(own, byPath.get(this.#pathOf(own))), checked: incomplete ? [] : [own.module], incomplete },
      ]),
    );
  }
}
