// Converts Python files to suites: reads them as tests, runs the checkers on them in place, and writes the results as
// assertions.

import path from "node:path";
import type { Table } from "../../../../checker/checker.js";
import { layer } from "../../../../checker/settings/tables.js";
import { remember, unique } from "../../../collections/collections.js";
import type { CheckerChoice } from "../../../config/checker-spec.js";
import { type Config, Configs } from "../../../config/config.js";
import { SetupError } from "../../../errors/errors.js";
import type { Engine } from "../../../execute/engine.js";
import { type RunOptions, runOn } from "../../../pipeline.js";
import { loadSuite } from "../../../suite/parse.js";
import { markSettingsOf } from "../../../suite/python/choose-tool.js";
import { ProjectTools } from "../../../suite/python/project-tool.js";
import { ToolSuggestions } from "../../../suite/python/suggest-tool.js";
import type { Suite } from "../../../suite/suite.js";
import type { Flags } from "../../../terminal/invocation.js";
import { displayPath } from "../../../text/paths.js";
import type { Imported, Source } from "../imported.js";
import { Untranslatable } from "../untranslatable.js";
import { bundleOf } from "./bundle.js";
import { describeDifferences } from "./differences.js";
import { type Draft, draftOf, render } from "./draft.js";
import { checkersOf, forTests, planOriginals } from "./originals.js";
import { checkOriginals } from "./runs.js";
import { type Candidate, chooseTests } from "./selection.js";
import { commonPart, ownPart } from "./settings.js";

export interface PythonOptions {
  readonly out: string;
  readonly flags: Flags;
  /** Put the settings into each suite, because the folder's mdtest.toml is for other tests. */
  readonly selfContained: boolean;
  readonly engine: Engine;
}

export interface ImportedPython extends Imported {
  /** The marks and comments that the suites do not check, each with its place. */
  readonly weakened: readonly string[];
  /** The environment that the files are checked in, as `python` names it. */
  readonly python?: string;
  /** Runs the suites once they are written, and says how they differ from their files. */
  compare(): Promise<string[]>;
}

/** Gives nothing, and lists the file in `lost`, if it cannot be translated. */
function attempt<Result>(file: string, lost: string[], work: () => Result): Result[] {
  try {
    return [work()];
  } catch (error) {
    if (!(error instanceof Untranslatable || error instanceof SetupError)) throw error;
    const place = error instanceof SetupError ? error.place : { file: displayPath(file), line: error.line ?? 1 };
    const cause = place?.file === displayPath(file) ? "" : `, which ${displayPath(file)} needs`;
    lost.push(`${place?.file ?? displayPath(file)}:${place?.line ?? 1}${cause}: ${error.message}`);
    return [];
  }
}

async function readAll(sources: readonly Source[], configs: Configs, lost: string[]): Promise<Candidate[]> {
  const [adapted, suggestions] = [new Map<Config, Config>(), new ToolSuggestions()];
  /** Loads a file with the tool that its marks are most likely for, unless the configuration names one. */
  const load = async (file: string): Promise<Suite> => {
    const own = configs.forSuite(file);
    const config = remember(adapted, own, () => forTests(own));
    const suite = await loadSuite(file, config);
    const { tool } = suggestions.for(file, suite.source.text, markSettingsOf(file, config));
    if (!tool || tool.name === suite.tests[0]?.marks?.tool?.name) return suite;
    const settings = { ...config.settings, format: { ...config.settings.format, marks: { [tool.name]: [file] } } };
    return loadSuite(file, { ...config, settings });
  };
  const read = async (source: Source): Promise<Candidate[]> => {
    const suite = await load(source.file);
    return attempt(source.file, lost, () => {
      const [[test], [problem]] = [suite.tests, suite.problems];
      if (!test) throw new Untranslatable(problem?.message ?? "it cannot be read", problem?.line);
      return { source, suite, test, bundle: bundleOf(source.file, suite.lines, false) };
    });
  };
  return (await Promise.all(sources.map(read))).flat();
}

function specFrom(folder: string, { checker, spec, executable }: CheckerChoice): string {
  return executable !== undefined && path.isAbsolute(executable)
    ? `${checker.name}=./${displayPath(executable, folder)}`
    : spec;
}

/** Each suite may import from the folders that any does, so that one list serves them all. */
function settingsOf(drafts: readonly Draft[]): Table[] {
  const paths = unique(drafts.flatMap(({ settings }) => (settings.paths as string[] | undefined) ?? []));
  return drafts.map(({ settings }) => layer(settings, { paths: paths.length > 0 ? paths : undefined }));
}

export async function importPython(
  sources: readonly Source[],
  { out, flags, selfContained, engine }: PythonOptions,
): Promise<ImportedPython> {
  const run = {
    config: { cwd: process.cwd(), python: flags.python },
    baseline: { mode: "ignore" },
  } satisfies RunOptions;
  const lost: string[] = [];
  const chosen = chooseTests(await readAll(sources, new Configs(run.config), lost), new ProjectTools());
  const originals = chosen.suites.flat();
  const checkers = checkersOf(originals, flags);
  const planned = await planOriginals(originals, checkers, flags, engine.provider.lookups);
  const checked = planned.length > 0 ? await checkOriginals(planned, engine, run) : [];
  const tests = new Map(checked.map((one) => [one.suite.path, one]));
  const drafts = chosen.suites.flatMap((files) => {
    const [[first, ...counterparts], source] = [
      files.flatMap((one) => tests.get(one.source.file) ?? []),
      files[0]?.source,
    ];
    if (!first || !source) return [];
    return attempt(source.file, lost, () =>
      draftOf(source, first, counterparts, { out, mypyConfig: flags.mypyConfig, tests }),
    );
  });
  const settings = settingsOf(drafts);
  const common = selfContained ? {} : commonPart(settings);
  const below = selfContained ? { "entry-only": false, "exact-messages": [] } : {};
  const suites = drafts.map((draft, index) => {
    const own = layer(below, ownPart(settings[index] ?? {}, common));
    return { source: draft.source, count: 1, ...render(draft, own, out) };
  });
  const helpers = chosen.unchecked.map(
    (file) =>
      `${displayPath(file)}:1: this file is a helper module and did not become a test, so its ignore comments and assertions are not checked`,
  );
  async function compare(): Promise<string[]> {
    if (suites.length === 0) return [];
    const config = { ...run.config, checkers: checkers.map((choice) => specFrom(process.cwd(), choice)) };
    const select = { filters: suites.map(({ file }) => file) };
    return describeDifferences(
      suites,
      (await runOn(engine, { ...run, config, select, plan: { external: true } })).tests,
    );
  }
  return {
    suites,
    lost,
    weakened: unique([...drafts.flatMap(({ losses }) => losses), ...helpers]),
    python: planned[0]?.cases[0]?.conditions.python,
    settings: { checkers: checkers.map((choice) => specFrom(out, choice)), ...common },
    compare,
  };
}
