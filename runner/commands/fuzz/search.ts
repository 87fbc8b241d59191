import { chunks } from "../../collections/collections.js";
import { seeded } from "../../collections/random.js";
import { differences } from "../../compare/differences.js";
import { SetupError } from "../../errors/errors.js";
import type { Engine } from "../../execute/engine.js";
import type { Outcome } from "../../execute/outcome.js";
import type { Case } from "../../plan/case.js";
import { type Goal, keepBreakdown, signatureOf } from "../../reduce/goals.js";
import { jobFor, type Subject, subjectOf } from "../../reduce/subject.js";
import { mutate } from "./mutate.js";

export interface Finding {
  readonly kind: "crash" | "hang" | "unstable answer";
  /** Equal for findings that are probably one fault. */
  readonly signature: string;
  readonly run: number;
  readonly item: Case;
  readonly subject: Subject;
  readonly output: string;
  readonly goal: Goal;
  /** How often each candidate is checked while the finding is shrunk. */
  readonly repeats: number;
}

const ROUND = 500;
const UNSTABLE_REPEATS = 6;

function examine(
  item: Case,
  first: Outcome,
  second: Outcome | undefined,
): Omit<Finding, "run" | "item" | "subject"> | undefined {
  const { checker } = item.rules;
  const breakdown = first.breakdown ?? second?.breakdown;
  if (breakdown) {
    if (breakdown.kind !== "crash" && breakdown.kind !== "timeout") throw new SetupError(breakdown.message);
    const kind = breakdown.kind === "crash" ? "crash" : "hang";
    return {
      kind,
      signature: signatureOf(breakdown),
      output: breakdown.message,
      goal: keepBreakdown(breakdown),
      repeats: 1,
    };
  }
  const between = (a: Outcome, b: Outcome): ReturnType<typeof differences> => differences(a, b, [checker, checker]);
  const [difference] = second ? between(first, second) : [];
  if (!difference) return undefined;
  const { before, after } = difference;
  return {
    kind: "unstable answer",
    signature: `${before?.code} ${after?.code}`,
    output: `First check: ${before?.message ?? "nothing"}\nSecond check of the same code: ${after?.message ?? "nothing"}`,
    goal: ([one, ...others]) =>
      one?.stages !== undefined && others.some((other) => other.stages && between(one, other).length > 0),
    repeats: UNSTABLE_REPEATS,
  };
}

/** Checks `runs` mutants twice each, and returns the first finding of each signature. */
export async function search(
  seeds: readonly Case[],
  seed: string,
  runs: number,
  engine: Engine,
  onProgress: (done: number) => void,
): Promise<Finding[]> {
  const findings = new Map<string, Finding>();
  for (const numbers of chunks(
    Array.from({ length: runs }, (_, index) => index + 1),
    ROUND,
  )) {
    const mutants = numbers.map((run) => {
      // Each mutant has its own random sequence, so a longer search begins with the same cases.
      const random = seeded(`${seed}:${run}`);
      const [item, donor] = [seeds[random(seeds.length)], seeds[random(seeds.length)]] as [Case, Case];
      const subject = mutate(subjectOf(item), subjectOf(donor), random);
      return { run, item, subject, job: jobFor(item, subject) };
    });
    const firsts = await engine.outcomes(mutants.map(({ job }) => job));
    const again = mutants.filter((_, index) => firsts[index]?.stages).reverse();
    const answers = await engine.outcomes(again.map(({ job }) => job));
    const seconds = new Map(again.map(({ run }, index) => [run, answers[index]]));
    mutants.forEach(({ run, item, subject }, index) => {
      const first = firsts[index];
      const found = first && examine(item, first, seconds.get(run));
      const key = `${item.rules.checker.name} ${found?.kind} ${found?.signature}`;
      if (found && !findings.has(key)) findings.set(key, { ...found, run, item, subject });
    });
    onProgress(numbers.at(-1) ?? 0);
    if (engine.stopped) break;
  }
  return [...findings.values()];
}
