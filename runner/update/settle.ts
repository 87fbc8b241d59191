import type { Engine } from "../execute/engine.js";
import { inquire } from "../execute/inquiry.js";
import type { Outcome } from "../execute/outcome.js";
import type { SnapshotStore } from "../judge/snapshots/store.js";
import { judge, type Verdict } from "../judge/verdict.js";
import type { Case } from "../plan/case.js";
import { isRunnable } from "../plan/case.js";
import { type PlanOptions, planTests } from "../plan/plan.js";
import { parseSuite } from "../suite/parse.js";
import type { Suite } from "../suite/suite.js";
import { assertionChanges, type Proposal } from "./assertions.js";
import { applyEdits, type LineEdit, movedLine } from "./edits.js";
import { FenceCheckers } from "./fence-checkers.js";
import { fenceChanges } from "./fences.js";
import type { Obstacle } from "./holds.js";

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
}

/** A suite on its way to the new text. Nothing is written until every draft has settled. */
export interface Draft {
  readonly original: readonly Verdict[];
  suite: Suite;
  verdicts: readonly Verdict[];
  changes: number;
  obstacles: Proposal["obstacles"];
  /** What the changes accept that a checker no longer knows or reports, at its line in the new text. */
  regressions: readonly Obstacle[];
  /** Changes that the user turned down. */
  readonly declined: Set<string>;
  /** Tests whose assertions never settled, and which are left as they were. */
  readonly frozen: Set<string>;
}

/** A new comment moves lines and may itself be linted, so each round is checked again. Two or three settle it. */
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

/** The verdicts that an update may draw on. */
export function mendableIn({ verdicts, frozen }: Draft): Verdict[] {
  return verdicts.filter(({ mendable, item }) => mendable && !frozen.has(item.test.name));
}

function propose(draft: Draft, { mode }: UpdateContext): Proposal["changes"] {
  const usable = mendableIn(draft);
  if (!usable.some(({ result }) => result.status === "failed")) {
    draft.obstacles = [];
    return [];
  }
  const fenceCheckers = new FenceCheckers(draft.suite, draft.verdicts);
  const isOpen = ({ id }: { id: string }): boolean => !draft.declined.has(id);
  const comments = assertionChanges(usable, fenceCheckers, mode === "all");
  // Snapshots show the code with its comments, so they wait until those have settled.
  const moving = new Set(comments.changes.filter(isOpen).flatMap(({ verdicts }) => verdicts));
  const fences = fenceChanges(
    draft.suite,
    usable.filter((verdict) => !moving.has(verdict)),
    fenceCheckers,
    mode === "all",
  );
  draft.obstacles = [...comments.obstacles, ...fences.obstacles];
  return [...comments.changes, ...fences.changes].filter(isOpen).sort((a, b) => a.line - b.line);
}

/** Makes the accepted changes in memory. Returns whether the draft needs another round. */
async function revise(draft: Draft, changes: Proposal["changes"], context: UpdateContext): Promise<boolean> {
  const edits: LineEdit[] = [];
  const taken = new Set<number>();
  const regressions = [...draft.regressions];
  for (const change of changes) {
    // Lines of a notebook can share a Markdown line. The later change waits for the next round.
    if (change.edits.some(({ line, count }) => count > 0 && taken.has(line))) continue;
    if (context.accept && !(await context.accept(offerOf(draft.suite, change)))) {
      draft.declined.add(change.id);
      continue;
    }
    for (const edit of change.edits) {
      edits.push(edit);
      if (edit.count > 0) taken.add(edit.line);
    }
    draft.changes += change.size;
    for (const message of change.regressions ?? []) regressions.push({ line: change.line, message });
  }
  draft.regressions = regressions.map(({ line, message }) => ({ line: movedLine(line, edits), message }));
  const { path, source, config } = draft.suite;
  if (edits.length > 0)
    draft.suite = await parseSuite(path, { ...source, text: applyEdits(source.text, edits) }, config);
  return changes.length > 0;
}

/** Judges the drafts' new texts. The engine remembers, so only tests that have changed are checked again. */
export async function rejudge(drafts: readonly Draft[], { engine, store, planOptions }: UpdateContext): Promise<void> {
  const identity = ({ test, conditions }: Verdict["item"]): string => `${test.name}\0${conditions.key}`;
  const planned = await Promise.all(
    drafts.map(async ({ suite, original }) => {
      const wanted = new Set(original.map(({ item }) => identity(item)));
      const names = new Set(original.map(({ item }) => item.test.name));
      const tests = suite.tests.filter((test) => names.has(test.name));
      return (await planTests(suite, tests, planOptions)).filter((item) => wanted.has(identity(item)));
    }),
  );
  const byCase = new Map<Case, Outcome>();
  await inquire(engine, [planned.flat().filter(isRunnable)], (item, outcome) => byCase.set(item, outcome));
  if (engine.stopped) return;
  drafts.forEach((draft, index) => {
    draft.verdicts = (planned[index] ?? []).map((item) => judge(item, byCase.get(item), store));
  });
}

export function startDraft(original: readonly Verdict[], suite: Suite): Draft {
  return {
    original,
    suite,
    verdicts: original,
    changes: 0,
    obstacles: [],
    regressions: [],
    declined: new Set(),
    frozen: new Set(),
  };
}

/** Edits and checks the drafts until no change is left to make. */
export async function settle(drafts: readonly Draft[], context: UpdateContext): Promise<void> {
  let active = drafts;
  for (let round = 1; active.length > 0 && !context.engine.stopped; round++) {
    const next: Draft[] = [];
    for (const draft of active) {
      const changes = propose(draft, context);
      const broken = draft.verdicts.length < draft.original.length;
      if (broken || (changes.length > 0 && round % MAX_ROUNDS === 0)) {
        // Start again without the tests that will not settle, so that a second update finds nothing to do.
        const unsettled = broken ? draft.original : changes.flatMap(({ verdicts }) => verdicts);
        for (const { item } of unsettled) draft.frozen.add(item.test.name);
        Object.assign(draft, { suite: draft.original[0]?.item.suite, changes: 0, regressions: [] });
        next.push(draft);
      } else if (await revise(draft, changes, context)) {
        next.push(draft);
      }
    }
    await rejudge(next, context);
    active = next;
  }
}
