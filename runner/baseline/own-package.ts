// While the project's own package cannot be imported, a checker's answers say nothing about the project.

import { existsSync } from "node:fs";
import path from "node:path";
import { globSync } from "tinyglobby";
import type { Table } from "../../checker/checker.js";
import { hasNotRead } from "../../checker/codes.js";
import { SOURCE_ROOT } from "../../checker/project/disk.js";
import { remember } from "../collections/collections.js";
import type { Config } from "../config/config.js";
import { readPyproject } from "../config/pyproject.js";
import { firstAnswer } from "../execute/answer.js";
import type { Engine } from "../execute/engine.js";
import { type Inquiry, inquire } from "../execute/inquiry.js";
import type { Verdict } from "../judge/verdict.js";
import type { Case } from "../plan/case.js";
import { normalName } from "../provide/installed.js";
import { ancestors } from "../text/paths.js";

function modulesIn(root: string): string[] {
  return globSync(["*/*.{py,pyi}", "*.{py,pyi}"], { cwd: root }).map((file) => file.split(/[/.]/)[0] ?? "");
}

/** The top-level names that `pyproject.toml` gives, and those found in `paths` and in `src`. */
function ownNames({ folder, settings }: Config): Set<string> {
  const top = ancestors(folder).find((above) => existsSync(path.join(above, "pyproject.toml"))) ?? folder;
  const { project, tool } = readPyproject(top) as { project?: Table; tool?: { poetry?: Table } };
  const roots = [path.join(top, "src"), ...(settings.paths ?? []).map((entry) => path.resolve(folder, entry))];
  const names = [String(project?.name ?? tool?.poetry?.name ?? ""), ...roots.flatMap(modulesIn)];
  return new Set(names.map((name) => normalName(name).replace(/^types-|-stubs$/, "")));
}

/** The top-level packages of the modules that were not found, where no assertion expects that. */
function unresolvedIn({ item, lines }: Verdict): string[] {
  return lines
    .flatMap(({ match }) => match.unclaimed)
    .filter((found) => hasNotRead(found, item.rules.checker.dialect))
    .flatMap(({ message }) => /["`']([\p{L}\p{N}_]+)[\p{L}\p{N}_.]*["`']/u.exec(message)?.[1] ?? []);
}

/** An example may name a module that the package does not have, so the checker is asked about the package itself. */
async function* whyMissing({ conditions, rules }: Case, name: string): Inquiry<string | undefined> {
  const file = { path: `${SOURCE_ROOT}/mdtest_import_probe.py`, content: `import ${name}\n`, checked: true };
  const { outcome } = yield* firstAnswer({ conditions, stages: [[file]], detailed: false });
  const isMissing = outcome.breakdown || outcome.stages.flat().some((one) => hasNotRead(one, rules.checker.dialect));
  if (!isMissing) return undefined;
  return `${rules.checker.name} cannot import \`${name}\`, the project's own package. Add its folder to \`paths\` in mdtest.toml, or name an environment that has it with --python`;
}

/** Says which package of the project a checker could not import, if any. */
export async function missingPackage(verdicts: readonly Verdict[], engine: Engine): Promise<string | undefined> {
  const own = new Map<Config, Set<string>>();
  const inquiries = new Map<string, Inquiry<string | undefined>>();
  for (const verdict of verdicts) {
    const { item } = verdict;
    const { config } = item.suite;
    for (const name of unresolvedIn(verdict)) {
      if (remember(own, config, () => ownNames(config)).has(normalName(name)))
        remember(inquiries, `${name} ${item.conditions.key}`, () => whyMissing(item, name));
    }
  }
  const reasons: string[] = [];
  await inquire(engine, [[...inquiries.values()]], (reason) => reason !== undefined && reasons.push(reason));
  return reasons.sort()[0];
}
