import { remember } from "../collections/collections.js";
import { type CheckerChoice, releaseOf } from "../config/checker-spec.js";
import { SetupError } from "../errors/errors.js";
import { versionsIn } from "../suite/selectors.js";
import { type Suite, selectionsIn } from "../suite/suite.js";
import { commandFor, printedVersion } from "../system/programs.js";
import { displayPath } from "../text/paths.js";

const printedVersions = new WeakMap<CheckerChoice, Promise<string>>();

/** The line of a suite's first condition on this checker's version. */
function firstVersionCondition({ tests }: Suite, checker: string): number | undefined {
  return tests.flatMap(selectionsIn).find(({ selectors }) => versionsIn(selectors, checker).length > 0)?.line;
}

/** The version of the checker that will run. It is undefined if the user's own executable does not tell. */
export async function versionOf(choice: CheckerChoice): Promise<string | undefined> {
  const command = choice.executable === undefined ? undefined : commandFor(choice.executable);
  return command
    ? (await remember(printedVersions, choice, () => printedVersion(command))) || undefined
    : releaseOf(choice);
}

/** The same, but the user's own executable is started only if the suite has a condition on its version. */
export async function checkerVersion(suite: Suite, choice: CheckerChoice): Promise<string | undefined> {
  const { checker } = choice;
  const release = releaseOf(choice);
  const line = release === undefined ? firstVersionCondition(suite, checker.name) : undefined;
  if (line === undefined) return release;
  const version = await versionOf(choice);
  if (version) return version;
  throw new SetupError(
    `this condition needs the version of ${checker.name}, but mdtest could not detect it. ` +
      `Use \`${checker.name}=PATH\` with an executable that supports --version, or remove the condition`,
    { file: displayPath(suite.path), line, source: suite.lines[line - 1] },
  );
}
