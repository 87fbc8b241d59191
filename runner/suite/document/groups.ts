// Puts the blocks of Sphinx's doctest extension in the order in which it runs them. A block is repeated for each of its
// groups, because its names may have other types in each.

import { unique } from "../../collections/collections.js";
import type { Doctest, Example } from "./example.js";

export const DEFAULT_GROUP = "default";
export const ALL_GROUPS = "*";

function groupsOf({ doctest }: Example): readonly string[] {
  return doctest?.groups ?? [];
}

function isInAll(example: Example): boolean {
  return groupsOf(example).includes(ALL_GROUPS);
}

/** The blocks of a group for one phase. Sphinx adds those for `*` after the group's own. */
function blocksOf(examples: readonly Example[], group: string, phase: Doctest["phase"]): Example[] {
  const blocks = examples.filter(({ doctest }) => doctest?.phase === phase);
  const global = blocks.filter(({ doctest }) => doctest?.source === "conf.py");
  const own = blocks.filter((one) => !isInAll(one) && groupsOf(one).includes(group));
  const shared = blocks.filter((one) => isInAll(one) && !global.includes(one));
  return phase === "setup" ? [...global, ...own, ...shared] : [...own, ...shared, ...global];
}

/**
 * Groups cannot affect each other, so their tests keep their places among the page's other examples, which see the names
 * of all that is above them. The set-up of a group comes right before its first block.
 */
function arranged(examples: readonly Example[]): Example[] {
  const named = unique(examples.filter((one) => !isInAll(one)).flatMap(groupsOf));
  const groups = named.length > 0 ? named : [DEFAULT_GROUP];
  // A page with nothing but sessions may not be meant for the extension at all.
  const hasDirective = examples.some(({ doctest }) => doctest && !doctest.source);
  const inGroup = (name: string, blocks: readonly Example[]): Example[] =>
    blocks.map((one) => (hasDirective ? { ...one, namespace: { kind: "group", name } } : one));
  const waiting = new Set(groups);
  const setUp = (group: string): Example[] =>
    waiting.delete(group) ? inGroup(group, blocksOf(examples, group, "setup")) : [];
  const isTest = ({ doctest }: Example): boolean => doctest?.phase === "test";
  const inPlace = (example: Example): Example[] => {
    if (!example.doctest) return [example];
    if (isInAll(example) && named.length > 0) return [];
    const own = isInAll(example) ? groups : groupsOf(example);
    return own.flatMap((group) => [...setUp(group), ...inGroup(group, isTest(example) ? [example] : [])]);
  };
  const lastTests = named.length > 0 ? examples.filter((one) => isInAll(one) && isTest(one)) : [];
  return [
    ...setUp(groups.find((group) => group === DEFAULT_GROUP) ?? groups[0] ?? ""),
    ...examples.flatMap(inPlace),
    ...groups.flatMap((group) => inGroup(group, [...lastTests, ...blocksOf(examples, group, "cleanup")])),
  ];
}

/** `global` are the set-up and the cleanup in `conf.py`. No block moves past a `clear-namespace`. */
export function inRunningOrder(examples: readonly Example[], global: readonly Example[]): Example[] {
  const starts = examples.flatMap(({ restart }, index) => (index === 0 || restart ? [index] : []));
  return starts.flatMap((start, index) => {
    const part = examples.slice(start, starts[index + 1]);
    if (!part.some(({ doctest }) => doctest)) return part;
    return arranged([...part, ...global]).map((one, at) => ({
      ...one,
      restart: at === 0 ? part[0]?.restart : undefined,
    }));
  });
}
