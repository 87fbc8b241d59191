// A line's assertions are found for each mode. Those that all modes have in common are then written once.

import { groupBy, unique } from "../collections/collections.js";
import { formatExpectation, inMode } from "../suite/assertions/assertion.js";
import type { Agreement } from "./agree.js";
import type { Wanted } from "./mend.js";

/** An assertion that one mode needs. */
interface Needed {
  readonly mode: string | undefined;
  readonly wanted: Wanted;
  /** Equal for the same assertion in another mode. */
  readonly key: string;
}

function neededIn(mode: string | undefined, list: readonly Wanted[]): Needed[] {
  const counts = new Map<string, number>();
  return list.map((wanted) => {
    const text = formatExpectation({ ...wanted, mode: undefined });
    counts.set(text, (counts.get(text) ?? 0) + 1);
    return { mode, wanted, key: `${counts.get(text)} ${text}` };
  });
}

/** `agreeIn` gets the assertions that apply in a mode. Those for modes without results stay as they are. */
export function agreeInModes(
  current: readonly Wanted[],
  modes: readonly (string | undefined)[],
  agreeIn: (mode: string | undefined, current: readonly Wanted[]) => Agreement,
): Agreement {
  const agreements = modes.map((mode) => ({ mode, ...agreeIn(mode, inMode(current, mode)) }));
  const needed = agreements.flatMap(({ mode, wanted }) => neededIn(mode, wanted));
  const merged = [...groupBy(needed, ({ key }) => key).values()].flatMap((copies): Wanted[] => {
    const plain = copies.find(({ wanted }) => wanted.origin?.mode === undefined);
    if (!plain || copies.length < modes.length) return copies.map(({ mode, wanted }) => ({ ...wanted, mode }));
    const origin = plain.wanted.origin ?? copies.find(({ wanted }) => wanted.origin)?.wanted.origin;
    return [{ ...plain.wanted, mode: undefined, origin }];
  });
  // An assertion that has become one for each mode is rewritten for the first, and the others are added.
  const firsts = new Map(merged.toReversed().map((wanted) => [wanted.origin, wanted]));
  return {
    wanted: [
      ...current.filter(({ mode }) => mode !== undefined && !modes.includes(mode)),
      ...merged.map((wanted) => (firsts.get(wanted.origin) === wanted ? wanted : { ...wanted, origin: undefined })),
    ],
    conflicts: unique(agreements.flatMap(({ conflicts }) => conflicts)),
  };
}
