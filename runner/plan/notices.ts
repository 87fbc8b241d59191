// Notices about code that a plan leaves unchecked, although no test is skipped.

import path from "node:path";
import { type Target, targetsToTry } from "../suite/selectors.js";
import { appliesTo, type Suite, selectorsOf, type Test } from "../suite/suite.js";
import { displayPath } from "../text/paths.js";
import type { Conditions } from "./conditions.js";

/** A notice for each of a test's own code blocks that only another Python version would check. */
export function unreachedBlocks(suite: Suite, test: Test, targets: readonly Target[], cwd?: string): string[] {
  const conditional = test.fences.filter((fence) => fence.line >= test.line && (fence.only || fence.skip));
  return conditional.flatMap((fence) => {
    const onOtherPython = (target: Target): boolean =>
      targetsToTry(selectorsOf(fence), target.checker).some(({ python }) => appliesTo(fence, { ...target, python }));
    if (targets.some((target) => appliesTo(fence, target)) || !targets.some(onOtherPython)) return [];
    const versions = [...new Set(targets.map(({ python }) => python))].join(", ");
    return [
      `${displayPath(suite.path, cwd)}:${fence.line} was not checked, because its condition excludes Python ${versions}. ` +
        "To check it, add a version to `environment.python-version`",
    ];
  });
}

/** A notice if the project's own config file, which was not written with suites in mind, turns a checker off for them. */
export function silencedChecker(suite: Suite, { choice, setup, files }: Conditions, cwd?: string): string[] {
  const { name, silencedBy } = choice.checker;
  const [file] = files;
  const setting = file === undefined || setup.inPlace ? undefined : silencedBy?.(setup.table);
  if (file === undefined || setting === undefined || silencedBy?.(setup.ownTable ?? {})) return [];
  return [
    `Warning: \`${setting}\` in ${displayPath(file, cwd)} applies to the suites in ${displayPath(path.dirname(suite.path), cwd)}, ` +
      `so ${name} ignores most errors in them. Move the suites, or remove ${name} from \`config-files\``,
  ];
}
