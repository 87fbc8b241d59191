// After a syntax error, some checkers stop and others guess. So an example with a syntax error is removed, and the
// rest is checked again. The syntax error is still reported.

import type { Diagnostic } from "../../checker/checker.js";
import { isOfFamily } from "../../checker/codes.js";
import { isAboutHabit } from "../../checker/habits.js";
import { groupBy } from "../collections/collections.js";
import { type Checked, checkOnce } from "../evidence/gather.js";
import type { Check } from "../execute/engine.js";
import type { Outcome } from "../execute/outcome.js";
import type { Job } from "../plan/job.js";

/** An error that names a Python version means that the checker could parse the code. */
const NEWER_SYNTAX = /\bPython 3\.\d/;

interface WithoutFragments {
  readonly job: Job;
  /** The first syntax error of each removed part, by the part's id. */
  readonly errors: ReadonlyMap<number, Diagnostic>;
}

/** Removes the parts that have a syntax error from a job. Returns `undefined` if there are none. */
function withoutFragments(job: Job, outcome: Outcome): WithoutFragments | undefined {
  const {
    parts = [],
    conditions,
    stages: [files = []],
  } = job;
  if (outcome.breakdown || parts.length === 0) return undefined;
  const { dialect } = conditions.choice.checker;
  const isFault = (found: Diagnostic): boolean => {
    if (isAboutHabit("await", found, dialect)) return false;
    return outcome.stopped
      ? found.severity === "error"
      : isOfFamily("syntax", found, dialect) && !NEWER_SYNTAX.test(found.message);
  };
  const byPath = groupBy(parts, ({ path }) => path);
  const first = new Map<number, Diagnostic>();
  for (const found of (outcome.stages[0] ?? []).filter(isFault)) {
    const part = byPath.get(found.path)?.findLast(({ from }) => from <= found.start.line);
    if (part && !first.has(part.id))
      first.set(
        part.id,
        found.start.line > part.to ? { ...found, start: { line: part.to, column: 1 }, end: undefined } : found,
      );
  }
  if (first.size === 0) return undefined;
  const blanked = files.map((file) => {
    const gone = byPath.get(file.path)?.filter(({ id }) => first.has(id)) ?? [];
    const lines = gone.length > 0 ? file.content.split("\n") : undefined;
    for (const { from, to } of gone) lines?.fill("", from - 1, to);
    return lines ? { ...file, content: lines.join("\n") } : file;
  });
  return {
    job: { ...job, stages: [blanked], parts: parts.filter(({ id }) => !first.has(id)) },
    errors: first,
  };
}

/** Checks a job, and checks it again without any part that is not Python. */
export async function checkParts(check: Check, job: Job): Promise<Checked> {
  const checked = await checkOnce(check, job);
  const rest = withoutFragments(job, checked.evidence);
  if (!rest) return checked;
  const again = await checkParts(check, rest.job);
  const { evidence } = again;
  if (evidence.breakdown) return again;
  const stages = [[...rest.errors.values(), ...(evidence.stages[0] ?? [])]];
  return {
    ...again,
    evidence: { ...evidence, stages, fragments: [...rest.errors.keys(), ...(evidence.fragments ?? [])] },
  };
}
