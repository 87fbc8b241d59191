// An entry of format version 1 has only the text of its line. It keeps its old meaning until an update runs its test,
// and replaces it with an entry for each failure that it matches.

import { groupBy } from "../collections/collections.js";
import type { JudgedLine } from "../judge/matching/lines.js";
import type { Failure } from "../judge/result.js";
import { isUnevaluatedCall } from "../judge/unchecked.js";
import type { Verdict } from "../judge/verdict.js";
import { digest } from "../text/digest.js";
import { type Fingerprint, fingerprintKey } from "./entry.js";
import type { Observed } from "./fingerprints.js";
import { reportedAt } from "./identity.js";

export function isVersion1({ text }: Fingerprint): boolean {
  return text !== undefined;
}

function withoutAssertions({ file, line, written }: JudgedLine): string {
  const text = file.lines[line - 1] ?? "";
  const starts = written.filter((assertion) => assertion.line === line).map(({ start }) => start);
  return starts.length === 0 ? text : text.slice(0, text.lastIndexOf("#", Math.min(...starts)));
}

function oldFingerprint({ failure, fingerprint: { kind } }: Observed, judged: JudgedLine | undefined): Fingerprint {
  const { code, expected, actual, excerpt } = failure;
  // A truncated excerpt may end in half of a surrogate pair, which was written as a replacement character.
  const text = Buffer.from((judged ? withoutAssertions(judged) : (excerpt?.[0]?.text ?? "")).trim()).toString();
  if (kind === "snapshot") return { kind, text, snapshot: digest(actual ?? "").slice(0, 12) };
  const isReveal = actual !== undefined && judged?.diagnostics.some(({ revealed }) => revealed === actual);
  return { kind, code, text, expected, revealed: kind === "wrong-reveal" || isReveal ? actual : undefined };
}

/** Splits off the failures that these entries of version 1 match, and returns the entries that match none. */
export function matchVersion1(
  { lines }: Verdict,
  failures: readonly Observed[],
  entries: readonly Fingerprint[],
): { known: Observed[]; stale: Fingerprint[] } {
  if (entries.length === 0) return { known: [], stale: [] };
  const byLine = new Map(lines.flatMap((judged) => reportedAt(judged).map((line) => [line, judged] as const)));
  const waiting = groupBy(entries, fingerprintKey);
  // One entry stood for all the `assert_type` calls that were skipped for one cause, which the hint names.
  const causes = new Set<Failure["hint"]>();
  const known = failures.filter((one) => {
    const { failure } = one;
    if (isUnevaluatedCall(failure) && causes.has(failure.hint)) return true;
    const entry = waiting.get(fingerprintKey(oldFingerprint(one, byLine.get(failure.line))))?.pop();
    if (entry && isUnevaluatedCall(failure)) causes.add(failure.hint);
    return entry !== undefined;
  });
  return { known, stale: [...waiting.values()].flat() };
}
