import { firstAnswer } from "../execute/answer.js";
import type { Check } from "../execute/engine.js";
import type { FileLine, SkippedLine } from "../execute/outcome.js";
import type { Case } from "../plan/case.js";
import { pageLineOf, withOtherTargets } from "./guarded.js";
import { linesInBlocks } from "./left-out.js";
import type { SnapshotStore } from "./snapshots/store.js";
import { doubtfulLines, maybeGuardedLines } from "./unchecked.js";
import { judge, type Verdict } from "./verdict.js";

function among(skipped: readonly SkippedLine[], asked: readonly FileLine[]): SkippedLine[] {
  const keyOf = ({ stage, path, line }: FileLine): string => `${stage}:${line}:${path}`;
  const keys = new Set(asked.map(keyOf));
  return skipped.filter((one) => keys.has(keyOf(one)));
}

/**
 * Checks a case and judges it. If the result depends on the checker having reported nothing, probes find out whether it
 * skipped the code. `exits` are the lines of a page after which the checker is known to stop.
 */
export async function examine(
  check: Check,
  item: Case,
  store: SnapshotStore,
  exits: readonly number[] = [],
): Promise<Verdict> {
  const { outcome, isInDoubt, askReach } = await firstAnswer(check, item);
  const verdict = judge(item, outcome, store);
  const hasFailed = verdict.mendable && verdict.result.status === "failed";
  const forGuards = hasFailed ? maybeGuardedLines(item, verdict.lines) : [];
  const doubtful = hasFailed ? doubtfulLines(item, verdict.lines) : [];
  if (outcome.breakdown || !askReach) return verdict;
  const inBlocks = await linesInBlocks(item, outcome);
  const lines = [...doubtful, ...forGuards, ...inBlocks];
  if (!isInDoubt && lines.length === 0) return verdict;
  const own = await askReach(lines);
  const more = own.exits.flatMap((exit) => pageLineOf(item, exit)?.line ?? []).filter((line) => !exits.includes(line));
  if (more.length > 0 && item.goingOnAfter) {
    const all = [...exits, ...more];
    return examine(check, { ...item, ...item.goingOnAfter(all) }, store, all);
  }
  const reach = await withOtherTargets(check, item, own, exits);
  // Some lines were probed only to see whether a guard excuses them. Any other reason for skipping them is irrelevant.
  const guarded = among(reach.unreached, forGuards).filter(({ isReachedElsewhere }) => isReachedElsewhere);
  const unreached = [...among(reach.unreached, doubtful), ...guarded];
  const skipped = among(reach.unreached, inBlocks).filter(({ isReachedElsewhere }) => !isReachedElsewhere);
  return judge(item, { ...outcome, reach: { ...reach, unreached }, skipped }, store);
}
