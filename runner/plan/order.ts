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

/** One of `count` equal parts. Cases with equal conditions lie next to one another, so few shared processes are cut. */
function shardOf(cases: readonly Case[], index: number, count: number): Case[] {
  const ordered = [...groupBy(cases, (item) => item.conditions.key).values()].flat();
  const edge = (at: number): number => Math.ceil((ordered.length * at) / count);
  return ordered.slice(edge(index - 1), edge(index));
}

/** The cases of one shard, in the order asked for. Either needs every case before the first can run. */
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

/** What tells these cases from others on any machine, whichever way it gets its checkers. */
export function fingerprintOf(cases: readonly Case[]): string {
  return digest(
    cases.map(({ test, conditions: { choice, setup } }) => [
      test.name,
      choice.checker.name,
      choice.version,
      setup.pythonVersion,
    ]),
  );
}
