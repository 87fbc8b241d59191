// How well each checker supports what a test shows.

import { compareVersions } from "../../../checker/settings/versions.js";
import { groupBy, unique } from "../../collections/collections.js";
import type { JudgedLine } from "../../judge/matching/lines.js";
import { failedAsExpected } from "../../judge/result.js";
import { sameType } from "../../judge/types/compare.js";
import type { Verdict } from "../../judge/verdict.js";
import { axesKey } from "../../plan/axes.js";
import { type Group, groupOf, inMode } from "../../suite/assertions/assertion.js";
import { markdownLine } from "../../suite/files.js";

/** From the best to the worst, and then the one that says nothing. */
export const STATUSES = ["agrees", "differs", "falls short", "does not apply"] as const;

export type Status = (typeof STATUSES)[number];

export interface Cell {
  /** On the checker's newest release. */
  readonly status: Status;
  /** If several releases ran: such as `since 1.2`, or `until 1.2` for a test that no longer holds. */
  readonly releases?: string;
}

/** What a checker says on a line, or what the line expects: the revealed types, or `error` if there is one. */
type Said = readonly string[];

function saidOn(judged: JudgedLine | undefined, group: Group): Said {
  const found = (judged?.diagnostics ?? []).filter(
    ({ severity, unimportedReveal }) => severity !== "note" && !unimportedReveal,
  );
  return group === "revealed"
    ? found.flatMap(({ revealed }) => revealed ?? [])
    : found.some(({ revealed }) => revealed === undefined)
      ? ["error"]
      : [];
}

function isSame(a: Said, b: Said): boolean {
  return a.length === b.length && a.every((text, at) => text === b[at] || sameType(text, b[at] ?? ""));
}

function mostCommon<Item>(items: readonly Item[], same: (a: Item, b: Item) => boolean): Item | undefined {
  const count = (item: Item): number => items.filter((other) => same(item, other)).length;
  return items.toSorted((a, b) => count(b) - count(a))[0];
}

/** Only an assertion for the checker itself lets it pass while it says something else than the line expects. */
function statusOnLine(judged: JudgedLine, group: Group, { item }: Verdict, peers: readonly Verdict[]): Status {
  const written = inMode(judged.written, item.target.mode).filter((one) => groupOf(one) === group);
  const hasOwn = (checker: string): boolean => written.some((one) => one.checker === checker);
  if (!hasOwn(item.target.checker) || judged.isExcused) return "agrees";
  const [plain, said] = [written.filter(({ checker }) => checker === undefined), saidOn(judged, group)];
  if (plain.length === 0 && peers.length > 1 && peers.every((peer) => hasOwn(peer.item.target.checker))) {
    const isThere = (other: JudgedLine): boolean =>
      other.stage === judged.stage && markdownLine(other.file, other.line) === markdownLine(judged.file, judged.line);
    return isSame(
      said,
      mostCommon(
        peers.map(({ lines }) => saidOn(lines.find(isThere), group)),
        isSame,
      ) ?? [],
    )
      ? "agrees"
      : "differs";
  }
  if (group === "revealed")
    return isSame(
      said,
      plain.map(({ text = "" }) => text),
    )
      ? "agrees"
      : "differs";
  if (said.length > 0) return plain.length > 0 ? "agrees" : "differs";
  return plain.some(({ optional }) => !optional) ? "falls short" : "agrees";
}

function worstOf(statuses: readonly Status[]): Status {
  return STATUSES.slice(0, -1).findLast((status) => statuses.includes(status)) ?? "does not apply";
}

/** `all` are the verdicts of the same test. */
function statusOf(verdict: Verdict, all: readonly Verdict[]): Status {
  const { result, lines } = verdict;
  if (result.status === "skipped") return "does not apply";
  if (result.status === "failed" || failedAsExpected(result) || (result.known?.length ?? 0) > 0) return "falls short";
  const peers = all.filter((other) => other.result.status !== "skipped" && axesKey(other.result) === axesKey(result));
  const codeOf = ({ item }: Verdict): string =>
    `${item.sources.flat().flatMap(({ fences }) => fences.map(({ line }) => line))}`;
  const hasOwnCode = codeOf(verdict) !== mostCommon(peers.map(codeOf), Object.is);
  const ofLines = lines.flatMap((judged) =>
    (["revealed", "error"] as const).map((group) => statusOnLine(judged, group, verdict, peers)),
  );
  return worstOf([hasOwnCode ? "differs" : "agrees", ...ofLines]);
}

/** `releases` are those of the checker that ran, oldest first. Each gets the worst result of its versions and modes. */
export function cellOf(checker: string, releases: readonly string[], all: readonly Verdict[]): Cell {
  const byRelease = groupBy(
    all.filter(({ result }) => result.checker === checker),
    ({ result }) => result.checkerVersion ?? "",
  );
  const statuses = releases.map((release) =>
    worstOf((byRelease.get(release) ?? []).map((verdict) => statusOf(verdict, all))),
  );
  const holds = statuses.map((status) => status === "agrees" || status === "differs");
  const status = statuses.at(-1) ?? "does not apply";
  if (releases.length < 2 || !holds.includes(true)) return { status };
  return {
    status,
    releases: holds.at(-1)
      ? `since ${releases[holds.lastIndexOf(false) + 1]}`
      : `until ${releases[holds.lastIndexOf(true)]}`,
  };
}

export function releasesOf(verdicts: readonly Verdict[]): string[] {
  return unique(verdicts.map(({ result }) => result.checkerVersion ?? "")).sort(compareVersions);
}
