// Rewrites the listing of a package's API. Entries that still hold keep their text.

import { differingKeys, isLabelFor, saysTheSame, variantFor } from "../api/snapshot.js";
import { groupBy, unique } from "../collections/collections.js";
import type { ApiText, Verdict } from "../judge/verdict.js";
import { differingAxes } from "../plan/axes.js";
import { axesOf, type Case } from "../plan/case.js";
import { type Listed, listingText, type Variant } from "../suite/listing.js";
import type { Suite } from "../suite/suite.js";
import type { Proposal } from "./assertions.js";
import type { LineEdit } from "./edits.js";
import { insertFence, rewriteFence } from "./fences.js";
import { losesListedType } from "./holds.js";

/** What one run has for an entry. */
interface Answer {
  readonly item: Case;
  readonly actual?: ApiText;
}

/** The runs that agree, with the text that has the most details. */
interface Group {
  text?: string;
  readonly items: Case[];
}

function grouped(answers: readonly Answer[]): Group[] {
  const groups: (Group & { all: ApiText[] })[] = [];
  for (const { item, actual } of answers) {
    const fits = ({ text }: Group): boolean =>
      actual && text !== undefined ? saysTheSame(text, actual) : !actual && text === undefined;
    const group = groups.find(fits) ?? groups[groups.push({ text: actual?.text, items: [], all: [] }) - 1];
    if (!group) continue;
    group.items.push(item);
    if (!actual) continue;
    group.all.push(actual);
    if (actual.text.length > (group.text?.length ?? 0) && group.all.every((one) => saysTheSame(actual.text, one)))
      group.text = actual.text;
  }
  return groups.sort((a, b) => b.items.length - a.items.length);
}

/** The shortest way to name runs that still tells the groups apart: by checker, by version and mode, or by both. */
function labeller(groups: readonly Group[]): (item: Case) => string {
  const all = groups.flatMap(({ items }) => items.flatMap((item) => [item, ...item.siblings()])).map(axesOf);
  const byChecker = ({ target }: Case): string => target.checker;
  const byAxes = (item: Case): string =>
    differingAxes(axesOf(item), all)
      .map(({ value }) => value)
      .join(" ");
  const separates = (labelOf: (item: Case) => string): boolean => {
    const labels = groups.flatMap(({ items }) => unique(items.map(labelOf)));
    return !labels.includes("") && unique(labels).length === labels.length;
  };
  return [byChecker, byAxes].find(separates) ?? ((item) => `${byChecker(item)} ${byAxes(item)}`.trim());
}

/** `isPartial` is set if a checker of the configuration has not run. Its own variants are then kept. */
function variantsFor(stored: Listed | undefined, answers: readonly Answer[], isPartial: boolean): Variant[] {
  const groups = grouped(answers);
  if (groups.every(({ text }) => text === undefined) && (!isPartial || stored?.variants.some(({ labels }) => !labels)))
    return [];
  const kept = (isPartial ? (stored?.variants ?? []) : []).flatMap(({ labels = [], text }) => {
    const others = labels.filter((label) => !answers.some(({ item }) => isLabelFor(label, item)));
    return others.length > 0 ? { labels: others, text } : [];
  });
  const sharesText = ({ items }: Group): boolean =>
    !isPartial || items.some((item) => !variantFor(stored, item)?.labels);
  const isEverywhere = groups.every(({ text }) => text !== undefined);
  const shared = isEverywhere ? groups.find(sharesText) : undefined;
  const text = shared?.text ?? (isEverywhere ? stored?.variants.find(({ labels }) => !labels)?.text : undefined);
  const labelOf = labeller(groups);
  const own = groups.flatMap((group) =>
    group.text === undefined || group.text === text
      ? []
      : { labels: unique(group.items.map(labelOf)), text: group.text },
  );
  return [...(text === undefined ? [] : [{ text }]), ...own, ...kept];
}

function editFor(suite: Suite, { test }: Case, text: string): LineEdit {
  const { fence, line = test.line } = test.api ?? {};
  return fence ? rewriteFence(suite, fence, text, undefined) : insertFence(suite, { line, endLine: line }, text, "pyi");
}

function proposalFor(suite: Suite, verdicts: readonly [Verdict, ...Verdict[]], all: boolean): Proposal {
  const [{ item: first }] = verdicts;
  const { listing = new Map<string, Listed>(), line = first.test.line } = first.test.api ?? {};
  const isPartial = suite.config.configured.some(
    ({ checker }) => checker.reveals !== false && !verdicts.some(({ item }) => item.rules.checker === checker),
  );
  const stale = new Set(verdicts.flatMap(({ item, api = new Map() }) => differingKeys(item, listing, api)));
  const keys = unique([...listing.keys(), ...verdicts.flatMap(({ api }) => [...(api?.keys() ?? [])])]);
  const lost: string[] = [];
  const entries = keys.flatMap((key): Listed[] => {
    const [stored, answers] = [listing.get(key), verdicts.map(({ item, api }) => ({ item, actual: api?.get(key) }))];
    const path = stored?.path ?? answers.find(({ actual }) => actual)?.actual?.path ?? [];
    const present = answers.filter(({ actual }) => actual);
    if (stored && !stale.has(key)) return present.length > 0 || isPartial ? [stored] : [];
    if (present.some(({ item, actual }) => losesListedType(variantFor(stored, item)?.text, actual?.text)))
      lost.push(path.join("."));
    // A private type is listed for all checkers if any of them exposes it.
    const variants = variantsFor(stored, path[0]?.endsWith("._") ? present : answers, isPartial);
    return variants.length > 0 ? [{ path, variants }] : [];
  });
  const loss = `a type of ${lost
    .slice(0, 5)
    .map((name) => `\`${name}\``)
    .join(", ")}${lost.length > 5 ? " and others" : ""} is now Any or Unknown`;
  if (lost.length > 0 && !all)
    return { changes: [], obstacles: [{ line, message: `${loss}. If that is right, use --update-all` }] };
  const text = listingText(entries);
  const edit = editFor(suite, first, text);
  const change = {
    id: `${first.test.name}\0${text}`,
    line: edit.line,
    edits: [edit],
    size: first.test.api?.fence ? stale.size : 1,
    verdicts,
  };
  return { changes: [{ ...change, regressions: lost.length > 0 ? [loss] : [] }], obstacles: [] };
}

export function apiChanges(suite: Suite, verdicts: readonly Verdict[], all: boolean): Proposal {
  const byTest = groupBy(
    verdicts.filter(({ api }) => api),
    ({ item }) => item.test.line,
  );
  const proposals = [...byTest.values()].flatMap(([first, ...others]) =>
    first && [first, ...others].some(({ result }) => result.status === "failed")
      ? proposalFor(suite, [first, ...others], all)
      : [],
  );
  return {
    changes: proposals.flatMap(({ changes }) => changes),
    obstacles: proposals.flatMap(({ obstacles }) => obstacles),
  };
}
