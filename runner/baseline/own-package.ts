// If the project's own package cannot be imported, the failures say nothing about the project, so no baseline is
// written.

import { hasNotRead } from "../../checker/codes.js";
import { SOURCE_ROOT } from "../../checker/project/disk.js";
import { isOwnModule } from "../config/own-modules.js";
import type { Check, Engine } from "../execute/engine.js";
import type { Verdict } from "../judge/verdict.js";
import { missingIn } from "../pages/missing.js";
import type { Case } from "../plan/case.js";

/** The top-level packages of the unresolved imports that no assertion expects. */
function unresolvedIn({ item, lines }: Verdict): string[] {
  const { dialect } = item.rules.checker;
  return lines.flatMap(({ file, match }) =>
    match.unclaimed
      .filter((found) => hasNotRead(found, dialect))
      .flatMap((found) => missingIn(found, file, dialect)?.name?.split(".")[0] ?? []),
  );
}

/**
 * A test may import a submodule that does not exist, so the checker is run again on an import of the package itself.
 */
async function whyMissing(check: Check, { conditions, rules }: Case, name: string): Promise<string | undefined> {
  const file = { path: `${SOURCE_ROOT}/mdtest_import_probe.py`, content: `import ${name}\n`, checked: true };
  const outcome = await check({ conditions, stages: [[file]], detailed: false });
  const isMissing = outcome.breakdown || outcome.stages.flat().some((one) => hasNotRead(one, rules.checker.dialect));
  if (!isMissing) return undefined;
  return `${rules.checker.name} cannot import \`${name}\`, the project's own package. Add its folder to \`paths\` in mdtest.toml, or use --python to choose an environment in which it is installed`;
}

/** Says which package of the project a checker could not import, if any. */
export async function missingPackage(verdicts: readonly Verdict[], engine: Engine): Promise<string | undefined> {
  const reasons = new Map<string, () => Promise<string | undefined>>();
  for (const verdict of verdicts) {
    const { item } = verdict;
    const { config } = item.suite;
    for (const name of unresolvedIn(verdict)) {
      if (isOwnModule(config, name))
        reasons.set(`${name} ${item.conditions.key}`, () => whyMissing(engine.check, item, name));
    }
  }
  return (await engine.map([...reasons.values()], (reason) => reason())).sort()[0];
}
