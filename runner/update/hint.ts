// Which update, if any, would make a failed test pass. A report suggests only that.

import { isOfFamily } from "../../checker/codes.js";
import { unique } from "../collections/collections.js";
import { isClean } from "../judge/matching/match.js";
import type { Failure } from "../judge/result.js";
import { IMPORT_HINT } from "../judge/setup.js";
import type { Verdict } from "../judge/verdict.js";
import type { Case } from "../plan/case.js";
import { markdownLine } from "../suite/files.js";
import {
  blockingSetupError,
  brokenSetup,
  knownFailure,
  losesListedType,
  regressionsOn,
  snapshotLosesType,
  whyUnreliable,
} from "./holds.js";

/** An `assert_type` that was never evaluated is unmatched too, but has no comment that an update could change. */
function isUpdatable({ kind, expected, hint }: Failure): boolean {
  if (kind === "unmatched") return expected !== undefined;
  return hint !== IMPORT_HINT && ["wrong-reveal", "snapshot", "stale-baseline", "unexpected"].includes(kind);
}

/** A type that has become unknown, or a failed `assert_type`, is nearly always a mistake that must not be recorded. */
function looksLikeRegression({ item, lines, inline, external, result }: Verdict): boolean {
  const { rules, test } = item;
  const snapshots = test.api ? [] : [...inline, ...(external ? [external] : [])];
  return (
    lines.some(
      (judged) =>
        regressionsOn(judged, rules).types.length > 0 ||
        judged.match.unclaimed.some((found) => isOfFamily("assert_type", found, rules.checker.dialect)),
    ) ||
    snapshots.some(({ expected, actual }) => snapshotLosesType(rules.checker, expected, actual)) ||
    (test.api !== undefined && result.failures.some(({ expected, actual }) => losesListedType(expected, actual)))
  );
}

function flagFor(verdict: Verdict): string | undefined {
  const { failures } = verdict.result;
  if (failures.every(({ kind }) => kind === "stale-baseline")) return "-u";
  if (!verdict.mendable || !failures.every(isUpdatable) || looksLikeRegression(verdict)) return undefined;
  const failing = verdict.lines.filter(({ match }) => !isClean(match));
  const needsAll =
    failures.some(({ kind }) => kind === "unexpected" || kind === "unmatched") ||
    failing.some(({ match }) => match.unmatched.some(({ pattern }) => pattern));
  const isHeld = failing.some(
    (judged) =>
      knownFailure(verdict, [judged], needsAll) ??
      whyUnreliable(verdict, [judged], judged.file.path, markdownLine(judged.file, judged.line)),
  );
  if (isHeld || (needsAll ? blockingSetupError(verdict, []) : brokenSetup(verdict))) return undefined;
  return needsAll ? "--update-all" : "-u";
}

/** An assertion that several checkers share is rewritten only if all of them run. */
function checkerFlags({ suite: { config } }: Case): string[] {
  const { settings, configured, chosen } = config;
  const others = settings.checkers
    ? configured.filter(({ checker }) => !chosen.some((one) => one.checker === checker))
    : [];
  const isConfigured = chosen.every(({ spec }) =>
    configured.some((one) => one.spec === spec || one.checker.name === spec),
  );
  return isConfigured ? [] : ["-c", unique([...others, ...chosen].map(({ spec }) => spec)).join()];
}

/** The flags of the update. What holds only for other versions of the dependencies is not to be recorded. */
export function updateFlagsFor(verdict: Verdict): string[] | undefined {
  const flag =
    verdict.result.status === "failed" && !verdict.item.suite.config.resolution ? flagFor(verdict) : undefined;
  return flag === undefined ? undefined : [...checkerFlags(verdict.item), flag];
}
