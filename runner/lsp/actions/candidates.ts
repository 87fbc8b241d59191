// Lists the updates that are possible at a place. An editor asks at each move of the cursor, so this makes no edit: it
// only hears what an update would offer, from answers that the checkers have given already.

import { remember, unique } from "../../collections/collections.js";
import type { PlannedSuite } from "../../plan/select.js";
import type { Offer } from "../../update/settle.js";
import type { Refusal } from "../../update/update.js";
import type { Revision } from "../revision.js";
import { type Choice, type DryRun, dryRun, type Mode } from "./dry-run.js";
import { isUpdatable, type Target, targetsOf, titleFor } from "./targets.js";

/** One entry of the editor's menu. */
export interface Candidate {
  readonly title: string;
  /** The failures that it fixes. Empty for an update of the whole file. */
  readonly targets: readonly Target[];
  /** Missing if the update refuses, for the reason in `refusal`. */
  readonly choice?: Choice;
  readonly refusal?: string;
}

const FLAGS: Readonly<Record<Mode, string>> = { reveals: "-u", all: "--update-all" };

type Proposals = Readonly<Record<Mode, DryRun>>;

const proposalsByRevision = new WeakMap<Revision, Promise<Proposals>>();

function proposalsFor(revision: Revision, planned: PlannedSuite): Promise<Proposals> {
  return remember(proposalsByRevision, revision, async () => {
    const failed = revision.verdicts.filter(isUpdatable);
    const tests = new Set(failed.map(({ item }) => item.test));
    const propose = (mode: Mode): Promise<DryRun> =>
      dryRun(revision.session, planned, { mode, tests, accepts: () => false });
    return { reveals: await propose("reveals"), all: await propose("all") };
  });
}

function isSameChange(a: Offer, b: Offer): boolean {
  return a.file === b.file && a.line === b.line && a.after === b.after;
}

export function explain(refusals: readonly Refusal[]): string {
  return unique(refusals.map(({ message }) => message)).join("; ");
}

function candidateFor(offer: Offer, mode: Mode, near: readonly Target[], all: readonly Target[]): Candidate[] {
  if (!near.some((target) => target.isFixedBy(offer))) return [];
  const targets = all.filter((target) => target.isFixedBy(offer));
  const title = titleFor(targets, mode);
  const tests = new Set(targets.map(({ verdict }) => verdict.item.test));
  const isInSuite = offer.file === targets[0]?.verdict.item.suite.path;
  // Each checker has its own snapshot file, and one action writes them all.
  const accepts = (other: Offer): boolean =>
    isInSuite ? isSameChange(offer, other) : targets.some((target) => target.isFixedBy(other));
  return [{ title: `${title} (mdtest ${FLAGS[mode]})`, targets, choice: { mode, tests, accepts } }];
}

/** An entry that cannot be chosen, and says why the update leaves this failure alone. */
function refusedFor(target: Target, { refusals }: DryRun): Candidate[] {
  const { test } = target.verdict.item;
  const within = (from: number, to: number): Refusal[] => refusals.filter(({ line = 0 }) => from <= line && line <= to);
  const reasons = [within(target.from, target.to), within(test.line, test.endLine)].find(({ length }) => length > 0);
  const title = `${titleFor([target], "all")} (mdtest ${FLAGS.all})`;
  return reasons ? [{ title, targets: [target], refusal: explain(reasons) }] : [];
}

function distinct(candidates: readonly Candidate[]): Candidate[] {
  const keyOf = ({ title, targets }: Candidate): string => `${targets[0]?.from}:${title}`;
  return [...new Map(candidates.map((candidate) => [keyOf(candidate), candidate])).values()];
}

/** The failures on these lines, which count from 1. */
export function targetsOn(revision: Revision, from: number, to: number): Target[] {
  return revision.verdicts.flatMap(targetsOf).filter((target) => target.from <= to && from <= target.to);
}

/** The updates for single failures among `near`, and then those for the whole file. */
export async function candidatesFor(
  revision: Revision,
  planned: PlannedSuite,
  near: readonly Target[],
): Promise<Candidate[]> {
  const { reveals, all } = await proposalsFor(revision, planned);
  const targets = revision.verdicts.flatMap(targetsOf);
  const onlyWithAll = all.offers.filter((offer) => !reveals.offers.some((other) => isSameChange(offer, other)));
  const single = [
    ...reveals.offers.flatMap((offer) => candidateFor(offer, "reveals", near, targets)),
    ...onlyWithAll.flatMap((offer) => candidateFor(offer, "all", near, targets)),
  ];
  const unfixed = near.filter((target) => ![...reveals.offers, ...all.offers].some(target.isFixedBy));
  const wholeFile = (mode: Mode, offers: readonly Offer[]): Candidate[] =>
    offers.length > 0
      ? [{ title: `Update the whole file (mdtest ${FLAGS[mode]})`, targets: [], choice: { mode, accepts: () => true } }]
      : [];
  return [
    ...distinct([...single, ...unfixed.flatMap((target) => refusedFor(target, all))]),
    ...wholeFile("reveals", reveals.offers),
    ...wholeFile("all", onlyWithAll),
  ];
}
