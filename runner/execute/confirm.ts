import type { Job } from "../plan/job.js";
import type { Engine } from "./engine.js";
import type { Outcome } from "./outcome.js";
import { probed } from "./probes.js";

/** Checks jobs as the engine does, and finds out which of their `assert_type` calls the checker did not evaluate. */
export async function checkWithProbes<Item extends Job>(
  engine: Engine,
  source: AsyncIterable<readonly Item[]> | Iterable<readonly Item[]>,
  done: (job: Item, outcome: Outcome) => void,
): Promise<void> {
  type Asked = Job & { hear(outcome: Outcome): void };
  const followUps: Asked[] = [];
  const ask = (item: Item): Asked => {
    const probing = probed(item);
    const { conditions, stages, detailed } = probing?.job ?? item;
    const hear = (outcome: Outcome): void => {
      const next = probing?.read(outcome) ?? outcome;
      if ("finish" in next) followUps.push({ ...next.job, hear: (answer) => done(item, next.finish(answer)) });
      else done(item, next);
    };
    return { conditions, stages, detailed, hear };
  };
  async function* asked(): AsyncGenerator<Asked[]> {
    for await (const items of source) yield items.map(ask);
  }
  await engine.check(asked(), (job, outcome) => job.hear(outcome));
  if (followUps.length > 0) await engine.check([followUps], (job, outcome) => job.hear(outcome));
}
