import { remember, unique } from "../collections/collections.js";
import type { Verdict } from "../judge/verdict.js";
import { NEEDS_EXTERNAL } from "../plan/plan.js";
import { appliesTo, type CodeFence, directiveFor, extentOf, type Suite, type Test } from "../suite/suite.js";
import type { Obstacle } from "./holds.js";

/** The tests and checkers that use a fence. */
export interface FenceUsers {
  /** The verdicts from which its assertions may be updated. */
  readonly answered: readonly Verdict[];
  /** The checkers that it also applies to, but that have no usable result. */
  readonly unanswered: readonly string[];
  /** Why it must not change: a test that shares it could not be run. */
  readonly obstacles: readonly Obstacle[];
}

function key(test: Test, checker: string): string {
  return `${test.line}:${checker}`;
}

/**
 * Finds the users of each fence in a suite. A fence is identified by its line, because a page is split into different
 * fence objects for each checker.
 */
export class FenceCheckers {
  readonly #verdicts = new Map<number, Verdict[]>();
  readonly #tests = new Map<number, Test[]>();
  /** The checkers that the configuration names, and those that the suite itself mentions. */
  readonly #relevant: readonly string[];
  readonly #skipped: ReadonlySet<string>;

  constructor(suite: Suite, verdicts: readonly Verdict[]) {
    for (const verdict of verdicts) {
      const lines = unique(verdict.item.sources.flat().flatMap((file) => file.fences.map(({ line }) => line)));
      for (const line of lines) remember(this.#verdicts, line, () => []).push(verdict);
    }
    for (const test of suite.tests)
      for (const { line } of test.fences) remember(this.#tests, line, () => []).push(test);
    const { configured, chosen, known } = suite.config;
    const mentioned = [...known.keys()].filter((name) =>
      new RegExp(`#\\s*${name}-(?:revealed|error|snapshot|note)|\\bonly=\\S{0,500}\\b${name}\\b`).test(
        suite.source.text,
      ),
    );
    this.#relevant = unique([...[...configured, ...chosen].map(({ checker }) => checker.name), ...mentioned]);
    this.#skipped = new Set(
      verdicts
        .filter(({ item }) => item.skip !== undefined && !directiveFor(item.test, "skip", item.target))
        .map(({ item }) => key(item.test, item.rules.checker.name)),
    );
  }

  of(fence: CodeFence): FenceUsers {
    const verdicts = this.#verdicts.get(fence.line) ?? [];
    const answered = verdicts.filter(({ mendable }) => mendable);
    const runs = (name: string): boolean =>
      (this.#tests.get(fence.line) ?? []).some(
        (test) => extentOf(test, "skip", name) !== "all" && !this.#skipped.has(key(test, name)),
      );
    const unanswered = this.#relevant.filter(
      (name) => appliesTo(fence, name) && !answered.some(({ item }) => item.rules.checker.name === name) && runs(name),
    );
    const obstacles = verdicts
      .filter(({ item }) => item.skip === NEEDS_EXTERNAL)
      .map(({ item }) => ({
        line: fence.line,
        message: `"${item.test.name}" shares this code, but was skipped because it has dependencies. Add -e to run it too`,
      }));
    return { answered, unanswered, obstacles };
  }
}
