// Connects failures, which are what the user sees, with the changes that an update offers.

import { type Failure, isOnCode } from "../../judge/result.js";
import type { Verdict } from "../../judge/verdict.js";
import type { Offer } from "../../update/settle.js";
import type { Mode } from "./dry-run.js";

/** A failure that an update may be able to fix. */
export interface Target {
  readonly verdict: Verdict;
  readonly failure: Failure;
  /** The first and the last line on which the cursor counts as being on it. */
  readonly from: number;
  readonly to: number;
  isFixedBy(offer: Offer): boolean;
}

function onCode(verdict: Verdict, failure: Failure): Target {
  // An assertion may stand above its code.
  const lines = [failure.line, ...(failure.excerpt ?? []).map(({ line }) => line)];
  const isFixedBy = ({ file, line }: Offer): boolean => file === verdict.item.suite.path && lines.includes(line);
  return { verdict, failure, from: Math.min(...lines), to: Math.max(...lines), isFixedBy };
}

function onSnapshot(verdict: Verdict, failure: Failure): Target {
  const { suite, test } = verdict.item;
  const inline = verdict.inline.find(({ owner, fence }) => (fence ?? owner).line === failure.line);
  if (!inline) {
    const isFixedBy = ({ file, testName }: Offer): boolean => file !== suite.path && testName === test.name;
    return { verdict, failure, from: failure.line, to: failure.line, isFixedBy };
  }
  const { owner, fence = owner } = inline;
  // The edit starts in one of the snapshot fences that follow the code, or right after the last.
  const last = (owner.snapshots.at(-1) ?? owner).endLine + 1;
  const isFixedBy = ({ file, line }: Offer): boolean => file === suite.path && line > owner.endLine && line <= last;
  return { verdict, failure, from: fence.line, to: fence.endLine, isFixedBy };
}

export function targetsOf(verdict: Verdict): Target[] {
  return verdict.result.failures.flatMap((failure) => {
    if (failure.kind === "snapshot") return [onSnapshot(verdict, failure)];
    return isOnCode(failure) ? [onCode(verdict, failure)] : [];
  });
}

/** The title of the action for one change, which may fix several failures on its line. */
export function titleFor(failures: readonly Failure[], mode: Mode): string {
  const find = (wanted: Failure["kind"]): Failure | undefined => failures.find(({ kind }) => kind === wanted);
  const [reveal, unexpected] = [find("wrong-reveal"), find("unexpected")];
  if (find("snapshot")) return "Update this snapshot";
  if (mode === "all" && unexpected)
    return unexpected.message.includes("with no assertion") ? "Assert this reveal" : "Assert this error";
  if (reveal && (mode === "reveals" || !find("unmatched")))
    return reveal.expected === "" ? "Fill in this reveal" : "Correct this reveal";
  return unexpected ? "Assert this reveal" : "Remove or correct this assertion";
}
