// A checker that reports nothing may have been turned off. A checker's `switchedOn` undoes the usual settings for that. To
// find any others, the checker is given obvious mistakes under the name of the test's file.

import type { Diagnostic, Setup } from "../../checker/checker.js";
import { rowsOf } from "../../checker/codes.js";
import { remember } from "../collections/collections.js";
import type { Place } from "../errors/errors.js";
import { SetupError } from "../errors/errors.js";
import { ERROR_PROBE } from "../evidence/probes.js";
import type { Check } from "../execute/engine.js";
import { isUnnamed } from "../execute/sharing/renaming.js";
import type { Verdict } from "../judge/verdict.js";
import { checkerSettings } from "../plan/checker-settings.js";
import type { Conditions } from "../plan/conditions.js";
import { hasOwnSettings, settingsWithoutSection, withCheckerSettings, withoutSetting } from "../plan/conditions.js";
import type { Job } from "../plan/job.js";
import { isPythonFile } from "../suite/places.js";
import { memoFor } from "../system/memo.js";
import { digest } from "../text/digest.js";
import { displayPath } from "../text/paths.js";
import { readLines } from "../text/reading.js";

const MISTAKES = `${ERROR_PROBE}\nlen(0)\nmdtest_probe: int = ""\n`;

/** Whether mdtest's own settings turn on single rules. Then the others may be off on purpose. */
function choosesRules({ table, ownTable = table, rules }: Setup): boolean {
  return /:"(?:error|warn|warning)"/.test(JSON.stringify([ownTable, rules]));
}

function lineOfSetting(file: string, checker: string, key: string): Place {
  const lines = readLines(file);
  const from = Math.max(
    0,
    lines.findIndex((text) => /^\s*\[/.test(text) && text.includes(checker)),
  );
  const mentions = (text: string): boolean => text.replaceAll("_", "-").includes(key.replaceAll("_", "-"));
  const index =
    [lines.findIndex((text, at) => at >= from && mentions(text)), lines.findIndex(mentions), from].find(
      (at) => at >= 0,
    ) ?? 0;
  return { file: displayPath(file), line: index + 1, source: lines[index] };
}

/** Asks each question once for the life of an engine, and keeps the answers for later runs. */
export class Switches {
  readonly #answers = new Map<string, Promise<boolean | undefined>>();

  constructor(private readonly check: Check) {}

  /**
   * Returns undefined if the checker gave no answer. The test's other files stay, since a plugin may need them. Tests
   * that differ in nothing that could turn the checker off share the answer.
   */
  #reports(
    conditions: Conditions,
    { stages: [files = []] }: Job,
    file: string,
    version?: string,
  ): Promise<boolean | undefined> {
    const { checker } = conditions.choice;
    const { table, rules, analysis, inPlace } = conditions.setup;
    const key = digest([checker.name, version, table, rules, analysis, inPlace, file]);
    return remember(this.#answers, key, async () => {
      const memo = memoFor<boolean>(conditions.cache, key);
      if (memo.read()) return true;
      const probed = files.map((one) => (one.path === file ? { ...one, content: MISTAKES } : one));
      const { stages } = await this.check({ conditions, stages: [probed], detailed: false, isSurvey: true });
      const isOn = stages?.flat().some((found) => found.path === file && rowsOf(found, checker.dialect).length > 0);
      if (isOn) memo.write(true);
      return isOn;
    });
  }

  /** Throws at the line of the setting if the project's settings keep the checker from reporting anything in a test. */
  async throwIfOff({ item, lines, result, hasAnsweredProbe }: Verdict): Promise<void> {
    const { suite, test, conditions, stages } = item;
    const {
      setup,
      choice: { checker },
    } = conditions;
    if (checker.reveals === false || !checker.dialect || setup.typeshed?.startsWith("/")) return;
    if (hasAnsweredProbe || !hasOwnSettings(conditions) || choosesRules(setup)) return;
    const isError = ({ severity, revealed, unimportedReveal }: Diagnostic): boolean =>
      severity === "error" && revealed === undefined && !unimportedReveal;
    if (lines.some(({ diagnostics }) => diagnostics.some(isError))) return;
    const checked = (stages[0] ?? []).filter((one) => one.checked && isPythonFile(one.path));
    const file = (checked.find((one) => isUnnamed(one, conditions.module)) ?? checked.at(-1))?.path;
    if (file === undefined) return;
    const reports = (under: Conditions): Promise<boolean | undefined> =>
      this.#reports(under, item, file, result.checkerVersion);
    // A section may turn the checker off, since that is then what it tests. All sections share the first question.
    const settings = settingsWithoutSection(suite, test, item.target.mode);
    const own = { ...checkerSettings(suite, settings, checker), pluginSettings: setup.pluginSettings };
    const ofProject = withCheckerSettings(conditions, { ...settings, env: setup.env }, own);
    if (!hasOwnSettings(ofProject) || (await reports(ofProject)) || (await reports(conditions)) !== false) return;

    const keys = Object.keys(setup.table);
    const answers = await Promise.all(keys.map((key) => reports(withoutSetting(conditions, key))));
    const key = keys[answers.indexOf(true)] ?? "rules";
    const isInProjectFile = setup.ownTable !== undefined && key in setup.table && !(key in setup.ownTable);
    const source = (isInProjectFile ? undefined : suite.config.file) ?? conditions.files[0];
    throw new SetupError(
      `these settings turn ${checker.name} off for ${displayPath(suite.path)}, so its tests would pass whatever they contain. ` +
        `Change the settings, or leave the file out for ${checker.name} with \`exclude-for\` in mdtest.toml`,
      source === undefined ? undefined : lineOfSetting(source, checker.name, key),
    );
  }
}
