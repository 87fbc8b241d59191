import type { Diagnostic } from "../../checker/checker.js";
import { isClean, matchLine } from "../judge/matching/match.js";
import type { Case } from "../plan/case.js";
import type { Wanted } from "./mend.js";

/** What one checker reported for a line: one list for each Python version, stage or test that has the line. */
export interface CheckerAnswers {
  /** The first of the cases that gave these answers. */
  readonly item: Case;
  readonly answers: readonly (readonly Diagnostic[])[];
}

export function fits(list: readonly Wanted[], { item, answers }: CheckerAnswers): boolean {
  const expected = list.filter(({ none }) => !none);
  return answers.every((answer) => isClean(matchLine(expected, answer, item.rules)));
}
