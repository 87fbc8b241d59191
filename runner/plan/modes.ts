import type { Table } from "../../checker/checker.js";
import { layer } from "../../checker/settings/tables.js";
import { unique } from "../collections/collections.js";
import type { ModeSettings } from "../config/schema.js";
import { unknownMode } from "../suite/assertions/parse.js";
import { modesIn } from "../suite/selectors.js";
import { type Problem, type Suite, selectionsIn, type Test } from "../suite/suite.js";

/** The modes of the configuration, and then those that a section adds. */
export function definedModes({ config }: Suite, { settings }: Pick<Test, "settings">): string[] {
  return unique([config.settings, settings].flatMap(({ modes = {} }) => Object.keys(modes)));
}

function namesMode(test: Test): boolean {
  const hasName = (line: string): boolean => /#\s*(?:[\w-]{1,40}-)?(?:error|revealed|snapshot|note)\??\(\w/.test(line);
  return (
    test.fences.some(({ lines }) => lines.some(hasName)) ||
    selectionsIn(test).some(({ selectors }) => modesIn(selectors).length > 0)
  );
}

/** The modes in which a test runs. If there are none, it runs once without a mode. */
export function modesOf(suite: Suite, test: Test): string[] {
  return suite.config.settings.format?.["modes-when-named"] && !namesMode(test) ? [] : definedModes(suite, test);
}

/** What a config file or a section says for one mode. */
export function settingsOfMode(owner: Test["settings"], mode: string | undefined): ModeSettings & Table {
  return (mode !== undefined && owner.modes?.[mode]) || {};
}

/** The settings that a test's own section has in one mode. */
export function sectionIn({ settings }: Pick<Test, "settings">, mode: string | undefined): ModeSettings & Table {
  return mode === undefined ? settings : layer(settings, settingsOfMode(settings, mode));
}

/** A problem for each condition on a mode that the test does not have. */
export function unknownModes(test: Test, modes: readonly string[]): Problem[] {
  return selectionsIn(test).flatMap(({ line, selectors }) =>
    modesIn(selectors)
      .filter((name) => !modes.includes(name))
      .map((name) => ({ line, message: unknownMode(name, modes) })),
  );
}
