import { groupBy } from "../../collections/collections.js";
import type { Case } from "../../plan/case.js";
import { type Assertion, inMode } from "../../suite/assertions/assertion.js";
import { fenceAt } from "../../suite/files.js";
import { type Target, versionsIn } from "../../suite/selectors.js";
import { appliesTo, type CodeFence, type Fence, selectorsOf } from "../../suite/suite.js";
import type { JudgedLine } from "../matching/lines.js";
import { renderingOf, unlessMoved } from "./text.js";

/** What a code fence's snapshot is and should be, for one checker. Either may be missing. */
export interface InlineSnapshot {
  readonly owner: CodeFence;
  readonly fence?: Fence;
  readonly expected?: string;
  readonly actual?: string;
}

export function isForSomeVersions(fence: Fence): boolean {
  return versionsIn(selectorsOf(fence)).length > 0;
}

/** Prefers a fence with a condition on a version or a mode, then one that names the checker, then one for all checkers. */
export function snapshotFenceFor(owner: CodeFence, target: Target | string): Fence | undefined {
  const fitting = owner.snapshots.filter((fence) => appliesTo(fence, target));
  return fitting.find(isForSomeVersions) ?? fitting.find((fence) => fence.only) ?? fitting[0];
}

function isSnapshot({ kind }: Assertion): boolean {
  return kind === "snapshot";
}

export function inlineSnapshots(item: Case, lines: readonly JudgedLine[]): InlineSnapshot[] {
  const asking = lines.filter(({ written }) => written.some(isSnapshot));
  const byFence = groupBy(asking, ({ file, line }) => fenceAt(file, line));
  const owners = new Set(item.sources.flatMap((files) => files.flatMap((file) => file.fences)));
  return [...owners].flatMap((owner) => {
    const all = byFence.get(owner) ?? [];
    if (all.length === 0 && owner.snapshots.length === 0) return [];
    // A fence's snapshot shows the stage at which the fence was written.
    const own = all.filter(({ stage }) => stage === all[0]?.stage);
    // An unmatched `# snapshot` already fails, and a snapshot failure would only repeat that.
    if (own.some(({ match }) => match.unmatched.some(isSnapshot))) return [];
    const renderings = own.flatMap(({ file, diagnostics, match }) =>
      diagnostics
        .filter((found) => match.claims.get(found)?.kind === "snapshot")
        .map((found) => renderingOf(found, file)),
    );
    const fence = snapshotFenceFor(owner, item.target);
    // With nothing to show, the fence belongs to the other checkers, modes or versions that the `# snapshot` applies to.
    const isForOtherModes = !own.some(({ written }) => inMode(written, item.target.mode).some(isSnapshot));
    const isForOthers = !fence?.only || isForOtherModes || own.some(({ isExcused }) => isExcused);
    if (renderings.length === 0 && own.length > 0 && isForOthers) return [];
    const actual =
      renderings.length > 0 ? renderings.map((text) => text.replace(/(?<!\n)\n+$/, "")).join("\n\n\n") : undefined;
    const expected = fence?.lines.join("\n");
    // The line numbers of an example depend on how its page is split into modules, so they are not compared.
    return [
      { owner, fence, expected, actual: unlessMoved(expected, actual, owner.example ? [] : item.sources.flat()) },
    ];
  });
}
