// Applies its baseline entries to one verdict.

import { groupBy } from "../collections/collections.js";
import { failureAt } from "../judge/excerpts.js";
import type { JudgedLine } from "../judge/matching/lines.js";
import type { Failure } from "../judge/result.js";
import type { Verdict } from "../judge/verdict.js";
import { testCode } from "./code.js";
import { type Comparison, compare } from "./compare.js";
import { leavesCodeUnchecked, ranToCompletion } from "./complete.js";
import type { Entry, Fingerprint } from "./entry.js";
import { reportedAt } from "./identity.js";

const KIND_DESCRIPTIONS: Readonly<Record<Fingerprint["kind"], string>> = {
  "wrong-reveal": "a wrong revealed type",
  unmatched: "an unmatched assertion",
  unexpected: "an unexpected diagnostic",
  snapshot: "a snapshot that differs",
  "unexpected-pass": "an unexpected pass",
};

function staleLine({ item }: Verdict, { statement, text = "" }: Fingerprint): number {
  const { suite, test } = item;
  if (statement !== undefined) return testCode(item).lineOf(statement) ?? test.line;
  const index = suite.lines.slice(test.line - 1, test.endLine).findIndex((line) => text !== "" && line.includes(text));
  return test.line + Math.max(0, index);
}

function staleFailure(verdict: Verdict, entry: Fingerprint): Failure {
  const { kind, code, message, revealed, statement = entry.text ?? "" } = entry;
  const what =
    revealed === undefined
      ? `${KIND_DESCRIPTIONS[kind]}${code === undefined ? "" : ` [${code}]`}`
      : `revealed \`${revealed}\``;
  const place = statement === "" ? "" : ` at \`${statement}\``;
  const words = message === undefined ? "" : `: ${message.split("\n")[0]}`;
  return failureAt(verdict.item.suite, {
    kind: "stale-baseline",
    line: staleLine(verdict, entry),
    message: `the baseline lists a failure that no longer occurs: ${what}${place}${words}`,
    hint: "Remove it from the baseline with -u",
  });
}

/** Says why the failures that the baseline lists for this test are shown. */
function withoutBaseline(verdict: Verdict): Verdict {
  const [first, ...rest] = verdict.result.failures;
  if (!first || !leavesCodeUnchecked(verdict)) return verdict;
  const reason = `The baseline does not apply to this test until ${verdict.result.checker} can check all of its code`;
  const hint = first.hint === undefined ? reason : `${first.hint}. ${reason}`;
  return { ...verdict, result: { ...verdict.result, failures: [{ ...first, hint }, ...rest] } };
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
  if (entries.length === 0) return verdict;
  if (!ranToCompletion(verdict)) return withoutBaseline(verdict);
  const { known, stale } = compare(verdict, entries);
  const failures = [
    ...verdict.result.failures.filter((failure) => !known.has(failure)),
    ...stale.map((fingerprint) => staleFailure(verdict, fingerprint)),
  ];
  const status = failures.length > 0 ? "failed" : "passed";
  const result = { ...verdict.result, status, failures, ...(known.size > 0 && { known: [...known.keys()] }) } as const;
  return { ...verdict, ...forUpdates(verdict, known), result };
}
