import type { Diagnostic } from "../../checker/checker.js";
import { isAboutHabit } from "../../checker/habits.js";
import type { Answer } from "../execute/outcome.js";
import { failureAt } from "../judge/excerpts.js";
import { needsClaim } from "../judge/matching/satisfies.js";
import type { Failure } from "../judge/result.js";
import type { Case } from "../plan/case.js";
import { startLine } from "../suite/file-assertions.js";
import { fenceAt, markdownLine, type SourceFile } from "../suite/files.js";
import { asWritten } from "./as-written.js";

/** Whether a diagnostic is about something that is normal in an example, such as a top-level `await`. */
function isNormalInExample(found: Diagnostic, file: SourceFile, dialect: string | undefined): boolean {
  const line = startLine(found, file);
  const { hidden, habits } = fenceAt(file, line) ?? {};
  const normal = hidden ? (["await", "import"] as const) : (habits?.get(markdownLine(file, line)) ?? []);
  return normal.some((habit) => isAboutHabit(habit, found, dialect));
}

/** The failure for a diagnostic in code that the reader does not see. Most of these are dropped. */
function hiddenFailure({ suite, rules }: Case, found: Diagnostic, file: SourceFile, isFatal: boolean): Failure[] {
  const line = startLine(found, file);
  const isPrelude = fenceAt(file, line)?.hidden === "prelude";
  if (!isFatal && !(isPrelude && found.severity !== "note" && needsClaim(found, rules))) return [];
  const place = isPrelude ? "the `prelude` setting" : "the code that mdtest adds around the examples";
  const message = `in ${place}, at \`${file.lines[line - 1]}\`: ${found.message}`;
  return [failureAt(suite, { kind: "unexpected", line: markdownLine(file, line), message, actual: found.message })];
}

function shownStage(
  item: Case,
  answer: Answer,
  stage: number,
): { diagnostics: readonly Diagnostic[]; failures: Failure[] } {
  const all = answer.stages[stage] ?? [];
  const special = (item.sources[stage] ?? []).filter(({ fences }) =>
    fences.some(({ hidden, habits }) => hidden ?? habits),
  );
  if (special.length === 0) return { diagnostics: all, failures: [] };
  const files = new Map(special.map((file) => [file.path, file]));
  const failures: Failure[] = [];
  const diagnostics = all.flatMap((original) => {
    const file = files.get(original.path);
    const found = asWritten(original, file, item);
    if (!file) return [found];
    // If the checker stopped early, any of its errors may be the reason, so none is dropped.
    const isFatal = answer.stopped?.includes(stage) === true && found.severity === "error";
    if (!isFatal && isNormalInExample(found, file, item.rules.checker.dialect)) return [];
    if (!fenceAt(file, startLine(found, file))?.hidden) return [found];
    failures.push(...hiddenFailure(item, found, file, isFatal));
    return [];
  });
  return { diagnostics, failures };
}

export function shownAnswer(item: Case, answer: Answer): { stages: Answer["stages"]; failures: Failure[] } {
  const stages = answer.stages.map((_, stage) => shownStage(item, answer, stage));
  return { stages: stages.map(({ diagnostics }) => diagnostics), failures: stages.flatMap(({ failures }) => failures) };
}
