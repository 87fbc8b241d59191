import path from "node:path";
import type { CheckerChoice } from "../../config/checker-spec.js";
import { environmentIn } from "../../config/pyproject.js";
import { SetupError } from "../../errors/errors.js";
import { normalName } from "../../provide/installed.js";
import type { Layout } from "../../provide/project/layout.js";
import { describeOrigin } from "../../provide/project/origin.js";
import { findExecutable } from "../../system/programs.js";
import { displayPath } from "../../text/paths.js";

function executableIn(folder: string, name: string): string | undefined {
  const environment = environmentIn(folder);
  const scripts = process.platform === "win32" ? "Scripts" : "bin";
  return environment && findExecutable(path.join(folder, environment, scripts, name));
}

/**
 * A checker that the project takes from a repository or a path is run from the project's environment. If it is not
 * there, it is left out.
 */
export function withOwnCheckers(
  choices: readonly CheckerChoice[],
  { folder, origins }: Layout,
  advice: string[],
): CheckerChoice[] {
  const problems: string[] = [];
  const kept = choices.flatMap((choice) => {
    const { name, distribution } = choice.checker;
    const origin = distribution && origins.get(normalName(distribution.name));
    if (!origin || origin.kind === "index" || choice.executable !== undefined) return [choice];
    const executable = executableIn(folder, name);
    if (executable)
      return [{ checker: choice.checker, executable, spec: `${name}=${displayPath(executable, folder)}` }];
    problems.push(`${describeOrigin(origin)}, so the release from an index is not used. Install yours`);
    advice.push(
      `${problems.at(-1)}, and add "${name}=PATH" with the path of its executable to \`checkers\` in mdtest.toml`,
    );
    return [];
  });
  if (kept.length === 0 && problems.length > 0)
    throw new SetupError(
      `${problems.join(". ")} in .venv and run \`init\` again, or choose another checker with -c. Nothing was written`,
    );
  return kept;
}
