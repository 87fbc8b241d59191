// An assertion under a guard such as `if sys.version_info >= (3, 12):` is judged on the Python versions and platforms
// that reach it. This module runs the checker for the other versions and platforms itself, so that a result does not
// depend on which of them a shard or a filter selected.

import { firstAnswer } from "../execute/answer.js";
import type { Check } from "../execute/engine.js";
import type { FileLine, Reach, SkippedLine } from "../execute/outcome.js";
import { type Case, isRunnable } from "../plan/case.js";
import { expandPlaceholder } from "../plan/conditions.js";
import { markdownLine, type SourceFile } from "../suite/files.js";
import { directiveFor } from "../suite/suite.js";

/** A line of the document, at one stage. Cases of one test share these, though their files may differ. */
export interface PageLine {
  readonly stage: number;
  readonly line: number;
}

function pathOf({ conditions }: Case, file: SourceFile): string {
  return expandPlaceholder(file.path, conditions.setup.pythonVersion);
}

export function pageLineOf(item: Case, { stage, path, line }: FileLine): PageLine | undefined {
  const file = item.sources[stage]?.find((source) => pathOf(item, source) === path);
  return file && { stage, line: markdownLine(file, line) };
}

function fileLineOf(item: Case, { stage, line }: PageLine): FileLine | undefined {
  const file = item.sources[stage]?.find(({ origins }) => origins.includes(line));
  return file && { stage, path: pathOf(item, file), line: file.origins.indexOf(line) + 1 };
}

function find(lines: readonly SkippedLine[], place: FileLine): SkippedLine | undefined {
  return lines.find(({ stage, path, line }) => stage === place.stage && path === place.path && line === place.line);
}

/** Which of these lines the checker skips in a case. Returns undefined if that cannot be determined. */
async function reachOf(check: Check, item: Case, places: readonly FileLine[]): Promise<Reach | undefined> {
  if (places.length === 0) return undefined;
  const { outcome, askReach } = await firstAnswer(check, item);
  return outcome.breakdown || !askReach ? undefined : await askReach(places);
}

/** The lines among these that the checker skips because of a guard. */
export async function ruledOutIn(check: Check, item: Case, lines: readonly PageLine[]): Promise<PageLine[]> {
  const reach = await reachOf(
    check,
    item,
    lines.flatMap((line) => fileLineOf(item, line) ?? []),
  );
  return (reach?.unreached ?? []).flatMap((one) => (one.cause.kind === "guard" && pageLineOf(item, one)) || []);
}

/** Whether the case's assertions must hold. */
function isBinding(item: Case): boolean {
  const { test, target } = item;
  return isRunnable(item) && !directiveFor(test, "xfail", target) && !directiveFor(test, "expect-panic", target);
}

/** The lines and calls that are skipped in `item` and checked in `other`. */
async function reachedIn(
  check: Check,
  other: Case,
  item: Case,
  skipped: readonly SkippedLine[],
  own: Reach,
): Promise<SkippedLine[]> {
  const pairs = skipped.flatMap((one) => {
    const line = pageLineOf(item, one);
    const place = line && fileLineOf(other, line);
    return place ? [{ one, place }] : [];
  });
  const reach = await reachOf(
    check,
    other,
    pairs.map(({ place }) => place),
  );
  if (!reach) return [];
  const isMissed = (one: SkippedLine, place: FileLine): boolean =>
    find(own.unevaluated.includes(one) ? [...reach.unreached, ...reach.unevaluated] : reach.unreached, place) !==
    undefined;
  return pairs.filter(({ one, place }) => !isMissed(one, place)).map(({ one }) => one);
}

/**
 * Marks the code that a guard excludes in this case but that another configured version or platform reaches. `exits`
 * are the lines of a page after which the checker is known to stop.
 */
export async function withOtherTargets(
  check: Check,
  item: Case,
  reach: Reach,
  exits: readonly number[],
): Promise<Reach> {
  const guarded = [...reach.unreached, ...reach.unevaluated].filter(({ cause }) => cause.kind === "guard");
  const reached = new Set<SkippedLine>();
  for (const other of guarded.length > 0 ? item.siblings().filter(isBinding) : []) {
    const laidOut = exits.length > 0 ? { ...other, ...other.goingOnAfter?.(exits) } : other;
    const open = guarded.filter((one) => !reached.has(one));
    for (const one of await reachedIn(check, laidOut, item, open, reach)) reached.add(one);
  }
  return {
    ...reach,
    unreached: reach.unreached.map((one) => (reached.has(one) ? { ...one, isReachedElsewhere: true } : one)),
    unevaluated: reach.unevaluated.filter((one) => !reached.has(one)),
  };
}
