import { remember } from "./collections.js";

/**
 * A maximum matching between two lists. Returns, for each right index, the left index that it is paired with.
 * Earlier left items have priority: one that is paired stays paired. Left items with the same key must fit the
 * same right items, which keeps thousands of equal assertions on one line cheap. `shortlist` may name the only
 * right items that can fit.
 */
export function maximumMatching(
  leftCount: number,
  rightCount: number,
  fits: (left: number, right: number) => boolean,
  keyOf: (left: number) => string,
  shortlist: (left: number) => readonly number[] | undefined = () => undefined,
): (number | undefined)[] {
  const owner = new Array<number | undefined>(rightCount).fill(undefined);
  const partner = new Array<number | undefined>(leftCount).fill(undefined);
  const lists = new Map<string, { rights: number[]; firstFree: number }>();
  const candidates = (left: number): { rights: number[]; firstFree: number } =>
    remember(lists, keyOf(left), () => {
      const rights = (shortlist(left) ?? [...owner.keys()]).filter((right) => fits(left, right));
      return { rights, firstFree: 0 };
    });
  const freeFor = (left: number): number | undefined => {
    const list = candidates(left);
    while (owner[list.rights[list.firstFree] ?? -1] !== undefined) list.firstFree++;
    return list.rights[list.firstFree];
  };
  // A candidate list that a failed search has visited cannot lead to a free item until the matching changes.
  let seen = new Set<unknown>();

  /** Pairs `last` with a free right item, and passes its old partner to the left item before it, back to the start. */
  const flipPath = (last: number, free: number, reachedFrom: ReadonlyMap<number, number>): void => {
    let right: number | undefined = free;
    for (let at: number | undefined = last; at !== undefined && right !== undefined; at = reachedFrom.get(at)) {
      [owner[right], partner[at], right] = [at, right, partner[at]];
    }
  };
  /** The left items that hold the candidates of this one. Each list of candidates is visited only once. */
  const rivalsOf = (left: number): number[] => {
    const list = candidates(left);
    if (seen.has(list)) return [];
    seen.add(list);
    return list.rights.map((taken) => owner[taken]).filter((holder) => holder !== undefined);
  };
  /** Searches breadth first for an augmenting path, and applies it. Returns whether there is one. */
  const augment = (start: number): boolean => {
    const reachedFrom = new Map<number, number>();
    const queue = [start];
    for (const left of queue) {
      const free = freeFor(left);
      if (free !== undefined) {
        flipPath(left, free, reachedFrom);
        return true;
      }
      for (const holder of rivalsOf(left)) {
        if (reachedFrom.has(holder)) continue;
        reachedFrom.set(holder, left);
        queue.push(holder);
      }
    }
    return false;
  };

  let next = 0;
  for (let left = 0; left < leftCount; left++) {
    while (owner[next] !== undefined) next++;
    // Assertions are usually in the same order as their diagnostics, so the next free item is tried first.
    if (next < rightCount && fits(left, next)) [owner[next], partner[left]] = [left, next];
    else if (!augment(left)) continue;
    if (seen.size > 0) seen = new Set();
  }
  return owner;
}
