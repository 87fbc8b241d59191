import type { Diagnostic } from "../../checker/checker.js";
import { type Assertion, forChecker } from "../assertions/assertion.js";
import { assertionsOf, owningLine } from "../assertions/collect.js";
import { type LineMatch, matchLine } from "../assertions/match.js";
import { groupBy, unique } from "../collections.js";
import type { Case } from "../run/plan.js";
import { isJudged } from "../run/project-files.js";
import type { SourceFile } from "../suite/files.js";

/** A line that has assertions or diagnostics, at one stage of one case. */
export interface JudgedLine {
  readonly stage: number;
  readonly file: SourceFile;
  /** In the file. */
  readonly line: number;
  /** Its assertions, those for other checkers too. */
  readonly written: readonly Assertion[];
  readonly diagnostics: readonly Diagnostic[];
  readonly match: LineMatch<Assertion>;
}

export function judgeLines(item: Case, stages: readonly (readonly Diagnostic[])[]): JudgedLine[] {
  const { sources, needs, rules, syntax } = item;
  return sources.flatMap((files, stage) => {
    const byPath = groupBy(stages[stage] ?? [], (diagnostic) => diagnostic.path);
    return files
      .filter((file) => isJudged(file, needs))
      .flatMap((file) => {
        const { byLine, lexed } = assertionsOf(file, syntax);
        const found = groupBy(byPath.get(file.path) ?? [], (diagnostic) => owningLine(diagnostic, file, lexed));
        return unique([...byLine.keys(), ...found.keys()])
          .sort((a, b) => a - b)
          .map((line) => {
            const [written = [], diagnostics = []] = [byLine.get(line), found.get(line)];
            const match = matchLine(forChecker(written, rules.checker.name), diagnostics, rules);
            return { stage, file, line, written, diagnostics, match };
          });
      });
  });
}
