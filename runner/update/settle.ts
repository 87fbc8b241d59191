import { runCase } from "../examine/run-case.js";
import type { Engine } from "../execute/engine.js";
import type { SnapshotStore } from "../judge/snapshots/store.js";
import type { Verdict } from "../judge/verdict.js";
import type { Case } from "../plan/case.js";
import { type PlanOptions, planTests } from "../plan/plan.js";
import type { Suite } from "../suite/suite.js";
import { apiChanges } from "./api.js";
import { assertionChanges, type Proposal } from "./assertions.js";
import { NO_PLACE_FOR_COMMENT } from "./comments.js";
import { applyEdits, type LineEdit, movedLine } from "./edits.js";
import { FenceCheckers } from "./fence-checkers.js";
import { fenceChanges } from "./fences.js";
import type { Obstacle } from "./holds.js";
import { editedSuite } from "./meaning.js";
import { type RuledOut, ruledOutLines } from "./ruled-out.js";
import { brokenSharers, identityOf, sharersOf } from "./sharers.js";

/** A change as `review` shows it. */
export interface Offer {
  readonly file: string;
  readonly line: number;
  readonly testName: string;
  readonly before: string;
  readonly after: string;
}

export interface UpdateOptions {
  /** `reveals` is `-u`: reveals and snapshots. `all` is `--update-all`. */
  readonly mode: "reveals" | "all";
  /** Asked before each change. Without it, all are made. */
  readonly accept?: (offer: Offer) => Promise<boolean>;
}

export interface UpdateContext extends UpdateOptions {
  readonly engine: Engine;
  readonly store: SnapshotStore;
  readonly planOptions: PlanOptions;
  /** Moves the failures that the baseline lists out of a verdict's failures. */
  readonly hold?: (verdict: Verdict) => Verdict;
}

/** A suite that is being updated in memory. Nothing is written until no draft changes any more. */
export interface Draft {
  readonly original: readonly Verdict[];
  suite: Suite;
  verdicts: readonly Verdict[];
  /** The verdicts of unselected tests that share code with a selected one: before the update, and now. */
  originalSharers: readonly Verdict[];
  sharers: readonly Verdict[];
  changes: number;
  obstacles: Proposal["obstacles"];
  /** The regressions that the changes accept, such as a lost type or error, each at its line in the new text. */
  regressions: readonly Obstacle[];
  /** Changes that the user turned down. */
  readonly declined: Set<string>;
  /** The names of the tests that are left as they were, each with the reason. */
  readonly frozen: Map<string, string>;
}

/**
 * A new comment moves lines and may itself be linted, so the tests run again after each round of edits. Two or three
 * rounds are usually enough.
 */
const MAX_ROUNDS = 6;

function offerOf(suite: Suite, { edits, line, verdicts }: Proposal["changes"][number]): Offer {
  const from = Math.max(1, Math.min(...edits.map((edit) => edit.line)) - 2);
  const to = Math.max(...edits.map((edit) => edit.line + edit.count)) + 1;
  const before = suite.lines.slice(from - 1, to).join("\n");
  const after = applyEdits(
    before,
    edits.map((edit) => ({ ...edit, line: edit.line - from + 1 })),
  );
  return { file: suite.path, line, testName: verdicts[0]?.item.test.name ?? "", before, after };
}

/** The verdicts from which expectations may be updated. */
export function mendableIn({ verdicts, frozen }: Draft): Verdict[] {
  return verdicts.filter(({ mendable, item }) => mendable && !frozen.has(item.test.name));
}

function propose(draft: Draft, ruledOut: RuledOut, { mode }: UpdateContext): Proposal["changes"] {
  const usable = mendableIn(draft);
  if (!usable.some(({ result }) => result.status === "failed")) {
    draft.obstacles = [];
    return [];
  }
  const fenceCheckers = new FenceCheckers(draft.suite, [...draft.verdicts, ...draft.sharers]);
  const isOpen = ({ id }: { id: string }): boolean => !draft.declined.has(id);
  const comments = assertionChanges(usable, fenceCheckers, ruledOut, mode === "all");
  // Snapshots include the code's comments, so they are updated only once the comments no longer change.
  const moving = new Set(comments.changes.filter(isOpen).flatMap(({ verdicts }) => verdicts));
  const fences = fenceChanges(
    draft.suite,
    usable.filter((verdict) => !moving.has(verdict)),
    fenceCheckers,
    mode === "all",
  );
  const listings = apiChanges(
    draft.suite,
    [...usable, ...draft.sharers.filter(({ mendable }) => mendable)],
    mode === "all",
  );
  draft.obstacles = [...comments.obstacles, ...fences.obstacles, ...listings.obstacles];
  return [...comments.changes, ...fences.changes, ...listings.changes].filter(isOpen).sort((a, b) => a.line - b.line);
}

type Changes = Proposal["changes"];

/** Drops the changes that would alter the code itself. That is rare, so all are tried at once before bisecting. */
async function withoutCodeChanges(draft: Draft, changes: Changes): Promise<Changes> {
  const [first] = changes;
  const edits = changes.flatMap((change) => change.edits);
  if (!first || (await editedSuite(draft.suite, edits))) return changes;
  if (changes.length === 1) {
    draft.obstacles = [...draft.obstacles, { line: first.line, message: NO_PLACE_FOR_COMMENT }];
    return [];
  }
  const middle = Math.ceil(changes.length / 2);
  return [
    ...(await withoutCodeChanges(draft, changes.slice(0, middle))),
    ...(await withoutCodeChanges(draft, changes.slice(middle))),
  ];
}

/** Lines of a notebook can share a Markdown line. The later change waits for the next round. */
function withoutOverlaps(changes: Changes): Changes {
  const taken = new Set<number>();
  return changes.filter(({ edits }) => {
    const lines = edits.filter(({ count }) => count > 0).map(({ line }) => line);
    if (lines.some((line) => taken.has(line))) return false;
    for (const line of lines) taken.add(line);
    return true;
  });
}

/** Makes the accepted changes in memory. Returns false if they cannot be made together. */
async function applyAccepted(draft: Draft, changes: Changes, { accept }: UpdateContext): Promise<boolean> {
  const edits: LineEdit[] = [];
  const regressions = [...draft.regressions];
  for (const change of changes) {
    if (accept && !(await accept(offerOf(draft.suite, change)))) {
      draft.declined.add(change.id);
      continue;
    }
    edits.push(...change.edits);
    draft.changes += change.size;
    for (const message of change.regressions ?? []) regressions.push({ line: change.line, message });
  }
  draft.regressions = regressions.map(({ line, message }) => ({ line: movedLine(line, edits), message }));
  const edited = edits.length > 0 ? await editedSuite(draft.suite, edits) : draft.suite;
  draft.suite = edited ?? draft.suite;
  return edited !== undefined;
}

/** Runs several lists of cases together. Returns nothing if the run is stopped meanwhile. */
async function judgeAll(
  lists: readonly (readonly Case[])[],
  { engine, store, hold = (verdict) => verdict }: UpdateContext,
): Promise<Verdict[][] | undefined> {
  const verdicts = new Map<Case, Verdict>();
  await engine.each([lists.flat()], async (item) => {
    verdicts.set(item, hold(await runCase(engine, item, store)));
  });
  if (engine.stopped) return undefined;
  return lists.map((cases) => cases.map((item) => verdicts.get(item) as Verdict));
}

/** The same cases as those of these verdicts, planned for an edited version of their suite. */
async function replan(suite: Suite, verdicts: readonly Verdict[], options: PlanOptions): Promise<Case[]> {
  // A test that no longer names a mode may now run without one.
  const withoutMode = (item: Case): Case => ({ ...item, target: { ...item.target, mode: undefined } });
  const wanted = new Set(verdicts.flatMap(({ item }) => [item, withoutMode(item)].map(identityOf)));
  const names = new Set(verdicts.map(({ item }) => item.test.name));
  const tests = suite.tests.filter((test) => names.has(test.name));
  return (await planTests(suite, tests, options)).filter((item) => wanted.has(identityOf(item)));
}

/** Runs the drafts' new texts. The engine caches results, so only the tests that have changed are checked again. */
export async function rejudge(drafts: readonly Draft[], context: UpdateContext): Promise<void> {
  const planned = drafts.flatMap(({ suite, original, originalSharers }) =>
    [original, originalSharers].map((verdicts) => replan(suite, verdicts, context.planOptions)),
  );
  const verdicts = await judgeAll(await Promise.all(planned), context);
  for (const [index, draft] of verdicts ? drafts.entries() : []) {
    [draft.verdicts = [], draft.sharers = []] = verdicts?.slice(2 * index) ?? [];
  }
}

async function addSharers(drafts: readonly Draft[], context: UpdateContext): Promise<void> {
  const planned = drafts.map(({ suite, original }) => sharersOf(suite, original, context.planOptions));
  const verdicts = await judgeAll(await Promise.all(planned), context);
  for (const [index, draft] of drafts.entries()) {
    draft.originalSharers = verdicts?.[index] ?? [];
    draft.sharers = draft.originalSharers;
  }
}

export function startDraft(original: readonly Verdict[], suite: Suite): Draft {
  return {
    original,
    suite,
    verdicts: original,
    originalSharers: [],
    sharers: [],
    changes: 0,
    obstacles: [],
    regressions: [],
    declined: new Set(),
    frozen: new Map(),
  };
}

/**
 * Restarts a draft with some tests excluded, so that a second update has nothing to do. Returns false if they were all
 * excluded already.
 */
function restartWithout(draft: Draft, reasons: ReadonlyMap<string, string>): boolean {
  const fresh = [...reasons].filter(([name]) => !draft.frozen.has(name));
  for (const [name, reason] of fresh) draft.frozen.set(name, reason);
  if (fresh.length > 0) Object.assign(draft, { suite: draft.original[0]?.item.suite, changes: 0, regressions: [] });
  return fresh.length > 0;
}

/** One round for one draft. Returns whether it must be judged again. */
async function advance(
  draft: Draft,
  ruledOut: RuledOut,
  isLastRound: boolean,
  context: UpdateContext,
): Promise<boolean> {
  const changes = await withoutCodeChanges(draft, withoutOverlaps(propose(draft, ruledOut, context)));
  const giveUp = (reason: string): boolean =>
    restartWithout(
      draft,
      new Map(changes.flatMap(({ verdicts }) => verdicts.map(({ item }) => [item.test.name, reason]))),
    );
  if (changes.length === 0) {
    const before = draft.changes > 0 ? [...draft.original, ...draft.originalSharers] : [];
    return restartWithout(draft, brokenSharers(before, draft.verdicts, draft.sharers));
  }
  if (isLastRound)
    return giveUp("its diagnostics change each time an assertion comment is written. Write its assertions by hand");
  return (
    (await applyAccepted(draft, changes, context)) ||
    giveUp("the new assertion comments would change its code. Write its assertions by hand")
  );
}

/** Edits and checks the drafts until no change is left to make. */
export async function settle(drafts: readonly Draft[], context: UpdateContext): Promise<void> {
  await addSharers(drafts, context);
  let active = drafts;
  for (let round = 1; active.length > 0 && !context.engine.stopped; round++) {
    const ruledOut = await ruledOutLines(
      active.map(({ verdicts, sharers }) => [...verdicts, ...sharers]),
      context.engine,
    );
    const next: Draft[] = [];
    for (const draft of active) if (await advance(draft, ruledOut, round % MAX_ROUNDS === 0, context)) next.push(draft);
    await rejudge(next, context);
    active = next;
  }
}
