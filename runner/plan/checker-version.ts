import { remember } from "../collections/collections.js";
import { type CheckerChoice, releaseOf } from "../config/checker-spec.js";
import { SetupError } from "../errors/errors.js";
import { versionsIn } from "../suite/selectors.js";
import { type Suite, selectorsOf } from "../suite/suite.js";
import { commandFor, printedVersion } from "../system/programs.js";
import { displayPath } from "../text/paths.js";

const printed = new WeakMap<CheckerChoice, Promise<string>>();

/** The line of a suite's first condition on this checker's version. */
function conditionOn({ tests }: Suite, checker: string): number | undefined {
  const marks = tests.flatMap(({ directives, fences }) => [
    ...directives.map(({ line, checkers }) => ({ line, selectors: checkers })),
    ...fences.flatMap((own) => [own, ...own.snapshots]).map((own) => ({ line: own.line, selectors: selectorsOf(own) })),
  ]);
  return marks.find(({ selectors }) => versionsIn(selectors, checker).length > 0)?.line;
}

/** The version of the checker that will run. An executable is asked only if the suite has a condition on it. */
export async function checkerVersion(suite: Suite, choice: CheckerChoice): Promise<string | undefined> {
  const { checker, executable } = choice;
  const release = releaseOf(choice);
  const line = release === undefined ? conditionOn(suite, checker.name) : undefined;
  if (line === undefined) return release;
  const command = executable === undefined ? undefined : commandFor(executable);
  const version = command && (await remember(printed, choice, () => printedVersion(command)));
  if (version) return version;
  throw new SetupError(
    `this condition needs the version of ${checker.name}, which mdtest could not find out. Give \`${checker.name}=PATH\` an executable that prints it for --version, or remove the condition`,
    { file: displayPath(suite.path), line, source: suite.lines[line - 1] },
  );
}
