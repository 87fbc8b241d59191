import { stringify } from "smol-toml";
import { SOURCE_ROOT } from "../../checker/project/disk.js";
import { layer } from "../../checker/settings/tables.js";
import type { Engine } from "../execute/engine.js";
import { SnapshotStore } from "../judge/snapshots/store.js";
import { judge } from "../judge/verdict.js";
import { axesOf, type Case, isRunnable } from "../plan/case.js";
import { settingsOfMode } from "../plan/modes.js";
import { planTests } from "../plan/plan.js";
import { parseSuite } from "../suite/parse.js";
import { isPythonFile } from "../suite/places.js";
import { escapeMarkdown, fenced } from "../text/markdown.js";
import { settle, startDraft } from "../update/settle.js";
import type { Subject } from "./subject.js";

/** A subject as a Markdown test, with the settings of the case that it came from. */
export function documentOf(item: Case, subject: Subject, title: string, prose: readonly string[]): string {
  const { test, suite, conditions } = item;
  const owner = suite.config.settings.format?.["toml-fence"];
  const several = Array.isArray(test.settings.environment?.["python-version"]);
  const settings = layer(
    test.settings,
    owner === undefined ? {} : settingsOfMode(suite.config.settings, item.target.mode),
    several ? { environment: { "python-version": conditions.setup.pythonVersion } } : {},
    axesOf(item).pythonPlatform ? { environment: { "python-platform": conditions.setup.pythonPlatform } } : {},
  );
  const toml = stringify(owner === undefined ? settings : (settings[owner] ?? {})).trim();
  const files = subject.map(({ path, named, content, fences }) => {
    const label = named
      ? `\`${path.startsWith(`${SOURCE_ROOT}/`) ? path.slice(SOURCE_ROOT.length + 1) : path}\`:\n\n`
      : "";
    return label + fenced(content, fences[0]?.language);
  });
  return `${[`# ${escapeMarkdown(title)}`, ...prose, ...(toml === "" ? [] : [fenced(toml, "toml")]), ...files].join("\n\n")}\n`;
}

/** The output of a checker that crashed or hung, and for a crash the directive that expects it. */
export function faultProse(checker: string, isCrash: boolean, words: string): string[] {
  return [...(isCrash ? [`<!-- expect-panic ${checker} -->`] : []), fenced(words, "ignore")];
}

/** Fills in a document's assertions for these cases' checkers, as `--update-all` would. */
export async function withAssertions(text: string, cases: readonly [Case, ...Case[]], engine: Engine): Promise<string> {
  const chosen = cases.map(({ conditions }) => conditions.choice);
  const { path, config } = cases[0].suite;
  const suite = await parseSuite(
    // The text is Markdown, also where it was made from a Python file.
    isPythonFile(path) ? `${path}.md` : path,
    { text, encoding: "utf-8", bom: false },
    { ...config, chosen, configured: chosen },
  );
  const planOptions = { external: true, ...engine.provider.lookups };
  const store = new SnapshotStore();
  const planned = (await planTests(suite, suite.tests, planOptions)).filter(isRunnable);
  const outcomes = await engine.outcomes(planned);
  const draft = startDraft(
    planned.map((item, index) => judge(item, outcomes[index], store)),
    suite,
  );
  await settle([draft], { mode: "all", engine, store, planOptions });
  return draft.suite.source.text;
}
