import fc from "fast-check";
import { expect, test } from "vitest";
import { maximumMatching } from "../../../runner/collections/pairing.js";

test("the pairing is as large as any can be", () => {
  const best = (rows, taken = []) =>
    rows.length === 0
      ? 0
      : Math.max(
          best(rows.slice(1), taken),
          ...rows[0].map((fits, right) =>
            fits && !taken.includes(right) ? 1 + best(rows.slice(1), [...taken, right]) : 0,
          ),
        );
  fc.assert(
    fc.property(fc.array(fc.array(fc.boolean(), { minLength: 5, maxLength: 5 }), { maxLength: 6 }), (rows) => {
      const owners = maximumMatching(
        rows.length,
        5,
        (l, r) => rows[l][r],
        (l) => rows[l].join(),
      );
      const pairs = owners.flatMap((left, right) => (left === undefined ? [] : [[left, right]]));
      expect(pairs.every(([left, right]) => rows[left][right])).toBe(true);
      expect(new Set(pairs.map(([left]) => left)).size).toBe(pairs.length);
      expect(pairs.length).toBe(best(rows));
    }),
    { seed: 3, numRuns: 1500 },
  );
});
