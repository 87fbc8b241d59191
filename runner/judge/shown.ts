import { isAboutHabit } from "../../checker/habits.js";
import type { Answer } from "../execute/outcome.js";
import type { Case } from "../plan/case.js";
import { startLine } from "../suite/file-assertions.js";
import { fenceAt, markdownLine } from "../suite/files.js";
import { asWritten } from "./as-written.js";
import { failureAt } from "./excerpts.js";
import { needsClaim } from "./matching/satisfies.js";
import type { Failure } from "./result.js";

/** A checker's answer as far as it is about what the reader sees, and the failures in the prelude. */
export function shownAnswer(item: Case, answer: Answer): { stages: Answer["stages"]; failures: Failure[] } {
  const { sources, rules, suite } = item;
  const { dialect } = rules.checker;
  const failures: Failure[] = [];
  const stages = answer.stages.map((diagnostics, stage) => {
    const special = (sources[stage] ?? []).filter(({ fences }) =>
      fences.some(({ hidden, habits }) => hidden ?? habits),
    );
    if (special.length === 0) return diagnostics;
    const files = new Map(special.map((file) => [file.path, file]));
    return diagnostics.flatMap((original) => {
      const file = files.get(original.path);
      const found = asWritten(original, file, item);
      if (!file) return [found];
      const inFile = startLine(found, file);
      const { hidden, habits } = fenceAt(file, inFile) ?? {};
      const line = markdownLine(file, inFile);
      // Where the checker has stopped, every error is the reason.
      const stopped = answer.stopped?.includes(stage) === true && found.severity === "error";
      const normal = hidden ? (["await", "import"] as const) : (habits?.get(line) ?? []);
      if (!stopped && normal.some((habit) => isAboutHabit(habit, found, dialect))) return [];
      if (!hidden) return [found];
      if (stopped || (hidden === "prelude" && found.severity !== "note" && needsClaim(found, rules))) {
        const message = `in the ${hidden === "prelude" ? "`prelude` setting" : "code that mdtest adds around the examples"}, at \`${file.lines[inFile - 1]}\`: ${found.message}`;
        failures.push(failureAt(suite, { kind: "unexpected", line, message, actual: found.message }));
      }
      return [];
    });
  });
  return { stages, failures };
}
