// Connects failures, which are what the user sees, with the changes that an update offers.

import { type Failure, isOnCode } from "../../judge/result.js";
import type { Verdict } from "../../judge/verdict.js";
import { baselineFile } from "../../suite/places.js";
import type { ApiSection } from "../../suite/suite.js";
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

/** The listing is rewritten as a whole, whichever of its entries has failed. */
function onApi(verdict: Verdict, failure: Failure, { line, fence }: ApiSection): Target {
  const start = fence?.line ?? line + 1;
  const isFixedBy = (offer: Offer): boolean => offer.file === verdict.item.suite.path && offer.line === start;
  return { verdict, failure, from: line, to: fence?.endLine ?? line, isFixedBy };
}

function onBaseline(verdict: Verdict, failure: Failure): Target {
  const isFixedBy = ({ file }: Offer): boolean => file === baselineFile(verdict.item.suite.config);
  return { verdict, failure, from: failure.line, to: failure.line, isFixedBy };
}

/** Whether the verdict has failed in a way that an update may fix, which a crash or a timeout is not. */
export function isUpdatable({ mendable, result }: Verdict): boolean {
  return mendable && result.status === "failed";
}

export function targetsOf(verdict: Verdict): Target[] {
  const { api } = verdict.item.test;
  return verdict.result.failures.flatMap((failure) => {
    if (failure.kind === "snapshot" && api) return [onApi(verdict, failure, api)];
    if (failure.kind === "snapshot") return [onSnapshot(verdict, failure)];
    if (failure.kind === "stale-baseline") return [onBaseline(verdict, failure)];
    return isOnCode(failure) ? [onCode(verdict, failure)] : [];
  });
}

function isUnassertedReveal({ verdict, failure }: Target): boolean {
  return verdict.lines.some(({ match }) => match.unclaimed.some(({ revealed }) => revealed === failure.actual));
}

function titleOf(target: Target): string {
  const { kind, expected } = target.failure;
  if (kind === "snapshot" && target.verdict.item.test.api) return "Update the API snapshot";
  if (kind === "snapshot") return "Update this snapshot";
  if (kind === "stale-baseline") return "Remove this from the baseline";
  if (kind === "wrong-reveal") return expected === "" ? "Fill in this reveal" : "Correct this reveal";
  if (kind === "unexpected") return isUnassertedReveal(target) ? "Assert this reveal" : "Assert this error";
  return "Remove or correct this assertion";
}

/** One change may fix several failures on its line. It is named after one that its mode is needed for. */
export function titleFor(targets: readonly Target[], mode: Mode): string {
  const order = mode === "all" ? ["unexpected", "unmatched"] : ["wrong-reveal"];
  const [main = targets[0]] = order.flatMap((kind) => targets.filter(({ failure }) => failure.kind === kind));
  return main ? titleOf(main) : "Update this test";
}
