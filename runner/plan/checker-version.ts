import { remember } from "../collections/collections.js";
import { type CheckerChoice, releaseOf } from "../config/checker-spec.js";
import { SetupError } from "../errors/errors.js";
import { versionsIn } from "../suite/selectors.js";
import { type Suite, selectorsOf } from "../suite/suite.js";
import { commandFor, printedVersion } from "../system/programs.js";
import { displayPath } from "../text/paths.js";

const printedVersions = new WeakMap<CheckerChoice, Promise<string>>();

/** The line of a suite's first condition on this checker's version. */
function firstVersionCondition({ tests }: Suite, checker: string): number | undefined {
  const selections = tests.flatMap(({ directives, fences }) => [
    ...directives.map(({ line, checkers }) => ({ line, selectors: checkers })),
    ...fences.flatMap((own) => [own, ...own.snapshots]).map((own) => ({ line: own.line, selectors: selectorsOf(own) })),
  ]);
  return selections.find(({ selectors }) => versionsIn(selectors, checker).length > 0)?.line;
}

/** The version of the checker that will run. The user's own executable is started only if the suite needs its version. */
export async function checkerVersion(suite: Suite, choice: CheckerChoice): Promise<string | undefined> {
  const { checker, executable } = choice;
  const release = releaseOf(choice);
  const line = release === undefined ? firstVersionCondition(suite, checker.name) : undefined;
  if (line === undefined) return release;
  const command = executable === undefined ? undefined : commandFor(executable);
  const version = command && (await remember(printedVersions, choice, () => printedVersion(command)));
  if (version) return version;
  throw new SetupError(
    `this condition needs the version of ${checker.name}, but mdtest could not detect it. ` +
      `Use \`${checker.name}=PATH\` with an executable that supports --version, or remove the condition`,
    { file: displayPath(suite.path), line, source: suite.lines[line - 1] },
  );
}
