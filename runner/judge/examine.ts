import { firstAnswer } from "../execute/answer.js";
import type { Inquiry } from "../execute/inquiry.js";
import type { FileLine } from "../execute/outcome.js";
import type { Case } from "../plan/case.js";
import { markdownLine } from "../suite/files.js";
import type { SnapshotStore } from "./snapshots/store.js";
import { doubtfulLines } from "./unchecked.js";
import { judge, type Verdict } from "./verdict.js";

function pageLines({ sources }: Case, places: readonly FileLine[]): number[] {
  return places.flatMap(({ stage, path, line }) => {
    const file = sources[stage]?.find((source) => source.path === path);
    return file ? [markdownLine(file, line)] : [];
  });
}

/**
 * Checks a case and judges it. Where the checker's silence matters, it is asked whether it looked at the code.
 * `exits` are the lines of a page after which it is known to stop.
 */
export async function* examine(item: Case, store: SnapshotStore, exits: readonly number[] = []): Inquiry<Verdict> {
  const { outcome, isInDoubt, askReach } = yield* firstAnswer(item);
  const verdict = judge(item, outcome, store);
  const lines = verdict.mendable ? doubtfulLines(item, verdict.lines) : [];
  if (outcome.breakdown || !askReach || (!isInDoubt && lines.length === 0)) return verdict;
  const reach = yield* askReach(lines);
  const more = pageLines(item, reach.exits).filter((line) => !exits.includes(line));
  if (more.length === 0 || !item.goingOnAfter) return judge(item, { ...outcome, reach }, store);
  const all = [...exits, ...more];
  return yield* examine({ ...item, ...item.goingOnAfter(all) }, store, all);
}
