// Compares one verdict with its baseline entries.

import { groupBy } from "../collections/collections.js";
import { failureAt } from "../judge/excerpts.js";
import type { JudgedLine } from "../judge/matching/lines.js";
import type { Failure } from "../judge/result.js";
import type { Verdict } from "../judge/verdict.js";
import { type Entry, type Fingerprint, failuresOn, fingerprintKey } from "./entry.js";
import { fingerprintsOf, ranToCompletion, reportedAt, variantOf } from "./identity.js";

export interface Comparison {
  readonly known: ReadonlyMap<Failure, Fingerprint>;
  /** The failures that the entries list, but that no longer occur. */
  readonly stale: readonly Fingerprint[];
}

export function compare(verdict: Verdict, entries: readonly Entry[]): Comparison {
  const waiting = groupBy(failuresOn(entries, variantOf(verdict.item)), fingerprintKey);
  const known = [...fingerprintsOf(verdict)].filter(([, own]) => waiting.get(fingerprintKey(own))?.pop());
  return { known: new Map(known), stale: [...waiting.values()].flat() };
}

const KIND_DESCRIPTIONS: Readonly<Record<Fingerprint["kind"], string>> = {
  "wrong-reveal": "a wrong revealed type",
  unmatched: "an unmatched assertion",
  unexpected: "an unexpected diagnostic",
  snapshot: "a snapshot that differs",
  "unexpected-pass": "an unexpected pass",
};

function staleFailure({ item: { suite, test } }: Verdict, { kind, code, text, revealed }: Fingerprint): Failure {
  const index = suite.lines.slice(test.line - 1, test.endLine).findIndex((line) => text !== "" && line.includes(text));
  const what =
    revealed === undefined
      ? `${KIND_DESCRIPTIONS[kind]}${code === undefined ? "" : ` [${code}]`}`
      : `revealed \`${revealed}\``;
  return failureAt(suite, {
    kind: "stale-baseline",
    line: test.line + Math.max(0, index),
    message: `the baseline lists a failure that no longer occurs: ${what}${text === "" ? "" : ` at \`${text}\``}`,
    hint: "Remove it from the baseline with -u",
  });
}

function isAboutReveal({ revealed, expected = "" }: Fingerprint): boolean {
  return revealed !== undefined || /^(?:# )?(?:[\w-]+-)?revealed\b/.test(expected);
}

/** Removes known failures from a line's mismatches, so that an update neither changes them nor is blocked by them. */
function withoutKnown(judged: JudgedLine, failures: readonly Failure[], known: Comparison["known"]): JudgedLine {
  const held = failures.flatMap((failure) => known.get(failure) ?? []);
  if (held.length === 0) return judged;
  const fresh = failures.filter((failure) => !known.has(failure));
  const hasNewError = fresh.some(({ kind }) => kind === "unexpected");
  const { claims, unmatched, unclaimed } = judged.match;
  const match =
    fresh.length === 0
      ? { claims, unmatched: [], unclaimed: [] }
      : { claims, unmatched, unclaimed: unclaimed.filter(({ revealed }) => hasNewError || revealed !== undefined) };
  const skipped = fresh.length === 0 ? undefined : judged.skipped;
  return { ...judged, match, skipped, known: held.some(isAboutReveal) ? "reveal" : "other" };
}

function forUpdates(verdict: Verdict, known: Comparison["known"]): Pick<Verdict, "lines" | "inline" | "external"> {
  const byLine = groupBy(verdict.result.failures, ({ line }) => line);
  const failuresOf = (judged: JudgedLine): Failure[] =>
    [...new Set(reportedAt(judged))].flatMap((line) => byLine.get(line) ?? []);
  const snapshots = [...known.keys()].filter(({ kind }) => kind === "snapshot");
  const isNew = (snapshot: { readonly expected?: string; readonly actual?: string }): boolean =>
    !snapshots.some(({ expected, actual }) => expected === snapshot.expected && actual === snapshot.actual);
  return {
    lines: verdict.lines.map((judged) => withoutKnown(judged, failuresOf(judged), known)),
    inline: verdict.inline.filter(isNew),
    external: verdict.external && isNew(verdict.external) ? verdict.external : undefined,
  };
}

/** The verdict with its known failures moved to `known`, and with a new failure for each stale entry. */
export function hold(verdict: Verdict, entries: readonly Entry[]): Verdict {
  if (entries.length === 0 || !ranToCompletion(verdict)) return verdict;
  const { known, stale } = compare(verdict, entries);
  const failures = [
    ...verdict.result.failures.filter((failure) => !known.has(failure)),
    ...stale.map((fingerprint) => staleFailure(verdict, fingerprint)),
  ];
  const status = failures.length > 0 ? "failed" : "passed";
  const result = { ...verdict.result, status, failures, ...(known.size > 0 && { known: [...known.keys()] }) } as const;
  return { ...verdict, ...forUpdates(verdict, known), result };
}
