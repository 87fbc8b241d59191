import type { Table } from "../../checker/checker.js";
import { layer } from "../../checker/settings/tables.js";
import { unique } from "../collections/collections.js";
import type { ModeSettings } from "../config/schema.js";
import type { Assertion } from "../suite/assertions/assertion.js";
import { unknownMode } from "../suite/assertions/parse.js";
import { fenceAt, type SourceFile } from "../suite/files.js";
import { modesIn, targetsToTry } from "../suite/selectors.js";
import { appliesTo, type Problem, type Suite, selectionsIn, selectorsOf, type Test } from "../suite/suite.js";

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

/** A problem, at its line in the file, for each assertion whose code block is left out in the assertion's mode. */
export function outsideTheirModes(file: SourceFile, assertions: readonly Assertion[], checker: string): Problem[] {
  return assertions.flatMap(({ mode, line }) => {
    const fence = mode === undefined ? undefined : fenceAt(file, line);
    if (!fence || targetsToTry(selectorsOf(fence), checker).some((target) => appliesTo(fence, { ...target, mode })))
      return [];
    return { line, message: `this assertion is never checked, because its code block is left out in ${mode} mode` };
  });
}
