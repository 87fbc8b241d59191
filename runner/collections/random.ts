import { createHash } from "node:crypto";

/** Returns a whole number that is at least 0 and less than `below`. */
export type Random = (below: number) => number;

/** The same seed gives the same numbers on every machine. */
export function seeded(seed: string): Random {
  let count = 0;
  return (below) => createHash("sha256").update(`${seed}:${count++}`).digest().readUInt32BE() % Math.max(1, below);
}

export function shuffled<Item>(items: readonly Item[], random: Random): Item[] {
  return items
    .map((item) => ({ item, rank: random(2 ** 32) }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ item }) => item);
}
