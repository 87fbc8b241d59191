// Compares the working copy of the project's packages with an older version.

import path from "node:path";
import { readRegularFile } from "../../../../checker/project/read.js";
import { modulesImportedBy } from "../../../../checker/python/imports.js";
import { STARTER_CHECKERS } from "../../../../checker/registry.js";
import { NoAnswer } from "../../../api/ask.js";
import { type Change, changesBetween } from "../../../api/compare/changes.js";
import { isTyped, type Package } from "../../../api/source/packages.js";
import { ApiReader } from "../../../api/source/reader.js";
import { Baselines } from "../../../baseline/baselines.js";
import { compareText, groupBy, unique } from "../../../collections/collections.js";
import { type ConfigOptions, Configs } from "../../../config/config.js";
import { SetupError } from "../../../errors/errors.js";
import { type ApiCase, findApi, unreadableIn } from "../../../examine/api.js";
import { withLibraryChecked } from "../../../examine/run-case.js";
import type { Engine } from "../../../execute/engine.js";
import { SnapshotStore } from "../../../judge/snapshots/store.js";
import { judge, type Verdict } from "../../../judge/verdict.js";
import type { LibraryFault } from "../../../library/fault.js";
import { topOf } from "../../../library/own-code.js";
import { type RunOptions, select } from "../../../pipeline.js";
import type { Case } from "../../../plan/case.js";
import { displayPath, isFile, isWithin } from "../../../text/paths.js";
import type { Comparison } from "../comparison.js";
import { compareCases } from "../sides.js";
import { type ApiReport, merged, type Problem } from "./report.js";
import { casesFor, impliedSettings, type Versions, versionsOf } from "./versions.js";

const WORKING_COPY = "the working copy";

function publicNames(packages: readonly Package[]): string[] {
  return unique(packages.map(({ name }) => name)).filter((name) => !name.startsWith("_"));
}

function refuse(version: string, { result }: Verdict): never {
  const [{ kind, message } = {}] = result.failures;
  if (kind === "dependencies")
    throw new SetupError(`${message}\nTo use an environment that has your dependencies, name it with --python`);
  throw new SetupError(`${result.checker} cannot read ${version}: ${message}`);
}

/** A problem as one checker has found it. */
type Found = Omit<Problem, "checkers"> & { readonly checker: string; readonly statement: string };

class Comparer {
  readonly changes: (Change & { checker: string })[] = [];
  readonly problems: Found[] = [];
  readonly checkers = new Set<string>();

  constructor(
    private readonly engine: Engine,
    private readonly against: string,
    private readonly versions: Versions,
    private readonly baselines: Baselines,
  ) {}

  /** A file of the old version is shown where it would be today. */
  #shown(file: string): string {
    const { current, replacement } = this.versions;
    if (!isWithin(replacement.root, file)) return displayPath(file);
    const inner = path.relative(replacement.root, file);
    const { root = "" } = current.find(({ name }) => inner.startsWith(name)) ?? current[0] ?? {};
    return displayPath(path.join(root, inner));
  }

  async #find(item: Case, packages: readonly Package[], version: string): Promise<ApiCase> {
    const found = await findApi(this.engine, item, publicNames(packages));
    return "symbols" in found ? found : refuse(version, found);
  }

  /** The faults in a version's code that the baseline does not have, and those that it has. */
  async #faultsIn(
    { item, version: release }: ApiCase,
    version: string,
  ): Promise<Record<"faults" | "known", readonly LibraryFault[]>> {
    const store = new SnapshotStore();
    const own = { ...judge(item, undefined, store), isAnswered: true };
    const verdict = await withLibraryChecked(this.engine, item, Promise.resolve(own), store);
    if (!verdict.library && verdict.result.status === "failed") refuse(version, verdict);
    this.checkers.add(`${item.target.checker} ${release}`.trim());
    const syntax = verdict.library?.faults.find(({ kind }) => kind === "syntax");
    if (syntax)
      throw new SetupError(
        `${item.target.checker} cannot read ${version}: ${this.#shown(syntax.file)}:${syntax.diagnostic.start.line}: ${syntax.diagnostic.message}`,
      );
    return (
      (version === WORKING_COPY && verdict.library ? this.baselines.hold(verdict) : verdict).library ?? {
        faults: [],
        known: [],
      }
    );
  }

  /**
   * Whether a fault of the old version is a missing dependency that the same file still imports. It is missing for the
   * working copy too, whose comments and per-path settings decide whether that is a mistake.
   */
  #isStillImported({ kind, subject = "", file }: LibraryFault): boolean {
    const today = path.resolve(this.#shown(file));
    const isOwn = this.versions.replacement.names.some((name) => topOf(name) === topOf(subject));
    if (kind !== "module" || isOwn || !isFile(today)) return false;
    return modulesImportedBy(readRegularFile(today, "utf8"), []).includes(subject);
  }

  async #noteProblems(old: ApiCase, now: ApiCase): Promise<void> {
    const [before, after] = await Promise.all([this.#faultsIn(old, this.against), this.#faultsIn(now, WORKING_COPY)]);
    const isKnown = ({ kind, subject }: LibraryFault): boolean =>
      after.known.some((one) => one.kind === kind && one.subject === subject);
    const isReported = (one: LibraryFault): boolean =>
      after.faults.some(({ statement }) => statement === one.statement);
    const isSilenced = (one: LibraryFault): boolean => !isReported(one) && this.#isStillImported(one);
    for (const [version, faults] of [
      [WORKING_COPY, after.faults],
      [this.against, before.faults.filter((one) => !isKnown(one) && !isSilenced(one))],
    ] as const)
      for (const { file, diagnostic, statement } of faults)
        this.problems.push({
          version,
          file: this.#shown(file),
          line: diagnostic.start.line,
          message: diagnostic.message.split("\n")[0] ?? "",
          checker: now.item.target.checker,
          statement,
        });
  }

  async compare(before: Case, after: Case): Promise<void> {
    const { checker } = after.target;
    const [old, now] = [
      await this.#find(before, this.versions.old, this.against),
      await this.#find(after, this.versions.current, WORKING_COPY),
    ];
    const [a, b] = [old, now].map(({ symbols, packages, item }) => ({
      reader: new ApiReader(symbols, packages),
      job: item,
    }));
    const [problems, changes] = await Promise.allSettled([
      this.#noteProblems(old, now),
      a && b ? changesBetween(a, b, this.engine.check) : [],
    ]);
    // A syntax error explains why the checker gave no answer.
    if (problems.status === "rejected") throw problems.reason;
    if (changes.status === "rejected")
      throw changes.reason instanceof NoAnswer ? new SetupError(changes.reason.message) : changes.reason;
    const unreadable = unreadableIn(old) ?? unreadableIn(now);
    if (unreadable) throw new SetupError(unreadable.message);
    for (const change of [...changes.value, ...this.#lostMarkers()])
      this.changes.push({ ...change, file: this.#shown(change.file), checker });
  }

  /** A mistake that both versions have, and that some checker does not see, hides nothing from that checker. */
  get hidingProblems(): Found[] {
    const count = unique([...this.checkers].map((label) => label.split(" ")[0])).length;
    const byName = groupBy(this.problems, ({ file, statement }) => `${file}\0${statement}`);
    const isHarmless = (own: readonly Found[]): boolean =>
      unique(own.map(({ version }) => version)).length > 1 && unique(own.map(({ checker }) => checker)).length < count;
    return [...byName.values()].filter((own) => !isHarmless(own)).flat();
  }

  #lostMarkers(): Change[] {
    const { old, current } = this.versions;
    const typed = (packages: readonly Package[]): string[] => publicNames(packages.filter(isTyped));
    const lost = current.filter(({ name }) => typed(old).includes(name) && !typed(current).includes(name));
    const reason = "it has no py.typed file, so its users' checkers may ignore its types";
    return lost.map(({ name, place }) => ({
      name,
      kind: "changed",
      reason,
      before: "py.typed",
      file: path.join(place, "py.typed"),
      line: 1,
    }));
  }
}

async function compareTests(engine: Engine, options: RunOptions, old: ConfigOptions): Promise<Comparison | undefined> {
  const casesWith = async (config: ConfigOptions): Promise<Case[]> => {
    const all = await select(engine, {
      ...options,
      config,
      select: { ...options.select, passWithNoTests: !options.select?.filters?.length },
    }).cases();
    return all.filter(({ test }) => !test.api);
  };
  return compareCases(engine, await casesWith(old), await casesWith(options.config));
}

export async function compareWith(against: string, options: RunOptions, engine: Engine): Promise<ApiReport> {
  const { cwd } = options.config;
  const isConfigured = new Configs(options.config).forFolder(cwd).file !== undefined;
  const chosen = {
    ...options.config,
    checkers: options.config.checkers ?? (isConfigured ? undefined : STARTER_CHECKERS),
  };
  const config = new Configs(chosen).forFolder(cwd);
  const settings = impliedSettings(config);
  const current = await casesFor(config, settings, engine);
  const versions = await versionsOf(against, current[0] as Case, engine);
  const { replacement } = versions;
  const old = await casesFor(new Configs({ ...chosen, replacement }).forFolder(cwd), settings, engine);
  const comparer = new Comparer(engine, against, versions, new Baselines([config], chosen));
  await engine.each([[...current.entries()]], ([index, item]) => comparer.compare(old[index] as Case, item));
  const hasTests = isConfigured || (options.select?.filters?.length ?? 0) > 0;
  const tests = hasTests ? await compareTests(engine, options, { ...options.config, replacement }) : undefined;
  if (engine.stopped) throw new SetupError("interrupted");
  const byPlace = groupBy(comparer.hidingProblems, ({ version, file, line }) => `${version}\0${file}\0${line}`);
  const problems = [...byPlace.values()].flatMap((own) => {
    const [first] = own
      .sort((a, b) => compareText(a.checker, b.checker))
      .map(({ checker: _, statement: __, ...problem }) => problem);
    return first ? { ...first, checkers: unique(own.map(({ checker }) => checker)) } : [];
  });
  return {
    before: against,
    packages: publicNames(versions.current),
    checkers: [...comparer.checkers].sort(),
    changes: merged(comparer.changes.sort((a, b) => compareText(a.checker, b.checker))),
    problems: problems.sort(
      (a, b) => compareText(a.version, b.version) || compareText(a.file, b.file) || a.line - b.line,
    ),
    tests: tests && { ...tests, before: against, after: WORKING_COPY },
  };
}
