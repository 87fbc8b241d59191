import { remember } from "../collections/collections.js";
import { assertTypeAliases } from "../evidence/aliases.js";
import type { Evidence, FileLine } from "../evidence/evidence.js";
import { isGuard } from "../evidence/evidence.js";
import { gather } from "../evidence/gather.js";
import type { Check } from "../execute/engine.js";
import type { Answer } from "../execute/outcome.js";
import type { Gathered, PageLine } from "../judge/guarded.js";
import { fileLineOf, hasGuardedCode, isBinding, pageLineOf } from "../judge/guarded.js";
import { idleRulesIn } from "../judge/idle-rules.js";
import type { SnapshotStore } from "../judge/snapshots/store.js";
import { doubtfulLines } from "../judge/unchecked.js";
import type { Verdict } from "../judge/verdict.js";
import { judge, matchedAnswer } from "../judge/verdict.js";
import { checkParts } from "../pages/fragments.js";
import { linesInBlocks } from "../pages/left-out.js";
import { viewOf } from "../pages/view.js";
import type { Case } from "../plan/case.js";
import { directiveFor } from "../suite/suite.js";

/** The lines whose verdict depends on whether the checker looked at them. */
async function linesInDoubt(item: Case, evidence: Evidence & Answer): Promise<FileLine[]> {
  const isExpectedToFail = directiveFor(item.test, "xfail", item.target) !== undefined;
  return [
    ...(!isExpectedToFail ? doubtfulLines(item, matchedAnswer(item, evidence, viewOf(item)).lines) : []),
    ...(await linesInBlocks(item, evidence)),
  ];
}

/** A checker stops at a statement that never completes. A page is then split there, and checked again. */
async function gatherAll(check: Check, item: Case, exits: readonly number[]): Promise<Gathered> {
  const evidence = await gather(check, await checkParts(check, item), (answer) => linesInDoubt(item, answer));
  const more = (evidence.exits ?? [])
    .flatMap((exit) => pageLineOf(item, exit)?.line ?? [])
    .filter((line) => !exits.includes(line));
  if (more.length === 0 || !item.goingOnAfter) return { item, evidence };
  const all = [...exits, ...more];
  return gatherAll(check, { ...item, ...item.goingOnAfter(all) }, all);
}

/** Gathers the evidence of cases, each at most once, and judges them. */
export class Examiner {
  readonly #gathered = new WeakMap<Case, Promise<Gathered>>();

  /** `prepare` gives the way to check a case, and the other names of `assert_type` in its library. */
  constructor(private readonly prepare: (item: Case) => Promise<{ check: Check; aliases: readonly string[] }>) {}

  #gather(item: Case): Promise<Gathered> {
    const start = async (): Promise<Gathered> => {
      const { check, aliases } = await this.prepare(item);
      const names = assertTypeAliases(
        item.stages.flat().map(({ content }) => content),
        aliases,
      );
      return gatherAll(check, names.length > 0 ? { ...item, assertTypeAliases: names } : item, []);
    };
    return item.siblings().length > 0 ? remember(this.#gathered, item, start) : start();
  }

  /** Code under a guard is judged on the versions and platforms that reach it, whether or not a filter has chosen them. */
  async examine(item: Case, store: SnapshotStore): Promise<Verdict> {
    const own = await this.#gather(item);
    const needsOthers = hasGuardedCode(own.evidence) || idleRulesIn(own.evidence).length > 0;
    const others = needsOthers ? item.siblings().filter(isBinding) : [];
    return judge(
      own.item,
      own.evidence,
      store,
      viewOf(item),
      await Promise.all(others.map((other) => this.#gather(other))),
    );
  }
}

/** The lines among these that the checker skips because of a guard. */
export async function ruledOutIn(check: Check, item: Case, lines: readonly PageLine[]): Promise<PageLine[]> {
  const places = lines.flatMap((line) => fileLineOf(item, line) ?? []);
  const { skipped = [] } = places.length > 0 ? await gather(check, await checkParts(check, item), () => places) : {};
  return skipped.flatMap((one) => (isGuard(one.cause) && pageLineOf(item, one)) || []);
}
