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
  // What a failed search has seen leads nowhere until the matching changes.
  let seen = new Set<unknown>();

  const augment = (start: number): boolean => {
    const reachedFrom = new Map<number, number>();
    const queue = [start];
    for (const left of queue) {
      let right = freeFor(left);
      if (right !== undefined) {
        for (let at: number | undefined = left; at !== undefined && right !== undefined; at = reachedFrom.get(at)) {
          [owner[right], partner[at], right] = [at, right, partner[at]];
        }
        return true;
      }
      const list = candidates(left);
      if (seen.has(list)) continue;
      seen.add(list);
      for (const taken of list.rights) {
        const holder = owner[taken];
        if (holder === undefined || reachedFrom.has(holder)) continue;
        reachedFrom.set(holder, left);
        queue.push(holder);
      }
    }
    return false;
  };

  let next = 0;
  for (let left = 0; left < leftCount; left++) {
    while (owner[next] !== undefined) next++;
    // Assertions usually stand in the order of their diagnostics.
    if (next < rightCount && fits(left, next)) [owner[next], partner[left]] = [left, next];
    else if (!augment(left)) continue;
    if (seen.size > 0) seen = new Set();
  }
  return owner;
}
