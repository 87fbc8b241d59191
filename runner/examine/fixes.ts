// A fix must leave valid Python valid. A checker is the authority on that, so it is asked to read the fixed text.

import type { Diagnostic, Fix, ProjectFile } from "../../checker/checker.js";
import { isOfFamily } from "../../checker/codes.js";
import { SOURCE_ROOT } from "../../checker/project/disk.js";
import { applyEdits } from "../../checker/project/edits.js";
import { linesOf } from "../../checker/project/notebook.js";
import { groupBy } from "../collections/collections.js";
import { type CheckerChoice, releaseOf } from "../config/checker-spec.js";
import type { Check } from "../execute/engine.js";
import type { Breakdown, Outcome } from "../execute/outcome.js";
import type { Case } from "../plan/case.js";
import { type Conditions, plainConditions } from "../plan/conditions.js";
import type { Job } from "../plan/job.js";
import { memoFor } from "../system/memo.js";

/** A fix may use syntax that is newer than the test's target, if the checker's own settings allow that. */
const NEWEST_PYTHON = "3.14";

/** mdtest does not know a custom checker's codes for syntax errors, so the reference checker reads its fixes. */
function parserFor({ conditions: { choice }, suite: { config } }: Case): CheckerChoice {
  const checker = choice.checker.dialect ? undefined : [...config.known.values()].find(({ reference }) => reference);
  return checker
    ? (config.configured.find((one) => one.checker === checker && !one.follows) ?? { checker, spec: checker.name })
    : choice;
}

class Unread extends Error {
  constructor(readonly breakdown: Breakdown) {
    super(breakdown.message);
  }
}

class FixChecker {
  constructor(
    private readonly check: Check,
    private readonly conditions: Conditions,
  ) {}

  async #syntaxError(content: string, extension: string): Promise<string | undefined> {
    const { choice, cache, module } = this.conditions;
    const release = releaseOf(choice);
    const memo =
      release === undefined ? undefined : memoFor<true>(cache, [choice.checker.name, release, extension, content]);
    if (memo?.read()) return undefined;
    const files = [{ path: `${SOURCE_ROOT}/${module}${extension}`, content, checked: true }];
    const outcome = await this.check({ conditions: this.conditions, stages: [files], detailed: false });
    if (outcome.breakdown) throw new Unread(outcome.breakdown);
    const error = outcome.stages.flat().find((found) => isOfFamily("syntax", found, choice.checker.dialect));
    if (!error) memo?.write(true);
    return error && `${error.message}, in \`${content.split("\n")[error.start.line - 1]?.trim().slice(0, 200) ?? ""}\``;
  }

  async #errorAfter({ edits }: Fix, { cell }: Diagnostic, files: readonly ProjectFile[]): Promise<string | undefined> {
    for (const [path, own] of groupBy(edits, (edit) => edit.path)) {
      const file = files.find((one) => one.path === path);
      const extension = cell === undefined && /\.[^/]+$/.test(path) ? /\.pyi?$/.exec(path)?.[0] : ".py";
      if (!file || extension === undefined) continue;
      const before = linesOf(file.content, cell).join("\n");
      const error = await this.#syntaxError(applyEdits(before, own), extension);
      if (error !== undefined && (await this.#syntaxError(before, extension)) === undefined) return error;
    }
    return undefined;
  }

  async judged({ fixes = [], ...found }: Diagnostic, files: readonly ProjectFile[]): Promise<Diagnostic> {
    const errors = await Promise.all(fixes.map((fix) => this.#errorAfter(fix, found, files)));
    const errorAfterFix = errors.find((error) => error !== undefined);
    return errorAfterFix === undefined ? found : { ...found, errorAfterFix };
  }
}

/** Nearly every test leaves `reveal_type` unimported, and none of them is about the fix for that. */
function hasFixToTry({ fixes, unimportedReveal }: Diagnostic): boolean {
  return fixes !== undefined && fixes.length > 0 && !unimportedReveal;
}

/** Marks the diagnostics of a job whose fixes make valid Python invalid. */
export async function withFixesTried(check: Check, item: Case, job: Job, outcome: Outcome): Promise<Outcome> {
  if (job.isSurvey || !outcome.stages?.some((found) => found.some(hasFixToTry))) return outcome;
  const checker = new FixChecker(check, plainConditions(job.conditions, parserFor(item), NEWEST_PYTHON));
  const tried = (all: readonly Diagnostic[], stage: number): Promise<Diagnostic[]> =>
    Promise.all(all.map((found) => (hasFixToTry(found) ? checker.judged(found, job.stages[stage] ?? []) : found)));
  try {
    return { ...outcome, stages: await Promise.all(outcome.stages.map(tried)) };
  } catch (error) {
    if (!(error instanceof Unread)) throw error;
    return {
      version: outcome.version,
      breakdown: { ...error.breakdown, message: `on the code after a fix, ${error.message}` },
    };
  }
}
