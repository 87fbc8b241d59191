import { groupBy } from "../collections/collections.js";
import { seeded, shuffled } from "../collections/random.js";
import { digest } from "../text/digest.js";
import type { Case } from "./case.js";

export interface Shard {
  readonly index: number;
  readonly count: number;
}

export interface OrderOptions {
  readonly shard?: Shard;
  /** A seed. */
  readonly shuffle?: string;
}

/**
 * One of `count` equal parts. Cases with equal conditions are kept together, so that they can still share processes.
 */
function shardOf(cases: readonly Case[], index: number, count: number): Case[] {
  const ordered = [...groupBy(cases, (item) => item.conditions.key).values()].flat();
  const edge = (at: number): number => Math.ceil((ordered.length * at) / count);
  return ordered.slice(edge(index - 1), edge(index));
}

/** The cases of one shard, in the requested order. Sharding and shuffling need every case before the first can run. */
export async function* inOrder(
  source: AsyncIterable<readonly Case[]>,
  { shard, shuffle }: OrderOptions,
): AsyncGenerator<readonly Case[]> {
  if (!shard && shuffle === undefined) return yield* source;
  const lists: (readonly Case[])[] = [];
  for await (const cases of source) lists.push(cases);
  const own = shard ? shardOf(lists.flat(), shard.index, shard.count) : lists.flat();
  yield shuffle === undefined ? own : shuffled(own, seeded(shuffle));
}

/** A hash of these cases that is the same on every machine, wherever its checkers are installed. */
export function fingerprintOf(cases: readonly Case[]): string {
  return digest(
    cases.map(({ test, target, conditions: { choice, setup } }) => [
      test.name,
      choice.checker.name,
      choice.version,
      setup.pythonVersion,
      target.mode,
    ]),
  );
}
