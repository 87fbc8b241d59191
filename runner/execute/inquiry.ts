import type { Job } from "../plan/job.js";
import type { Engine } from "./engine.js";
import { withoutFragments } from "./fragments.js";
import type { Outcome } from "./outcome.js";
import { probed } from "./probes.js";

/** A job with what to do about its outcome. */
interface Asked extends Job {
  hear(outcome: Outcome): void;
}

/**
 * Checks jobs as the engine does, and asks again where an answer leaves code unchecked: without the fragments that
 * are not Python, and with probes for the `assert_type` calls that the checker may not have evaluated.
 */
export async function inquire<Item extends Job>(
  engine: Engine,
  source: AsyncIterable<readonly Item[]> | Iterable<readonly Item[]>,
  done: (job: Item, outcome: Outcome) => void,
): Promise<void> {
  const later: Asked[] = [];
  const ask = (job: Job, finish: (outcome: Outcome) => void): Asked => {
    const probing = probed(job);
    const { conditions, stages, detailed } = probing?.job ?? job;
    const hear = (outcome: Outcome): void => {
      const rest = withoutFragments(job, outcome);
      if (rest) {
        const withErrors = (answer: Outcome): Outcome =>
          answer.breakdown ? answer : { ...answer, stages: [[...rest.errors, ...(answer.stages[0] ?? [])]] };
        return void later.push(ask(rest.job, (answer) => finish(withErrors(answer))));
      }
      const next = probing?.read(outcome) ?? outcome;
      if ("finish" in next) later.push({ ...next.job, hear: (answer) => finish(next.finish(answer)) });
      else finish(next);
    };
    return { conditions, stages, detailed, hear };
  };
  async function* asked(): AsyncGenerator<Asked[]> {
    for await (const items of source) yield items.map((item) => ask(item, (outcome) => done(item, outcome)));
  }
  await engine.check(asked(), (job, outcome) => job.hear(outcome));
  while (later.length > 0) await engine.check([later.splice(0)], (job, outcome) => job.hear(outcome));
}
