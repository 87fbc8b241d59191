import { remember, unique } from "../collections/collections.js";
import type { Verdict } from "../judge/verdict.js";
import { appliesTo, type CodeFence, directiveFor, type Suite, type Test } from "../suite/suite.js";

/** Knows, for each fence of a suite, which checkers have answered and which others rely on it too. */
export class FenceCheckers {
  readonly #heard = new Map<CodeFence, Verdict[]>();
  readonly #tests = new Map<CodeFence, Test[]>();
  /** The checkers that the configuration names, and those that the suite itself mentions. */
  readonly #meant: readonly string[];

  constructor(suite: Suite, verdicts: readonly Verdict[]) {
    for (const verdict of verdicts.filter(({ mendable }) => mendable)) {
      const fences = unique(verdict.item.sources.flat().flatMap((file) => file.fences));
      for (const fence of fences) remember(this.#heard, fence, () => []).push(verdict);
    }
    for (const test of suite.tests) for (const fence of test.fences) remember(this.#tests, fence, () => []).push(test);
    const { configured, chosen, known } = suite.config;
    const mentioned = [...known.keys()].filter((name) =>
      new RegExp(`#\\s*${name}-(?:revealed|error|snapshot|note)|\\bonly=[\\w,-]*\\b${name}\\b`).test(suite.source.text),
    );
    this.#meant = unique([...[...configured, ...chosen].map(({ checker }) => checker.name), ...mentioned]);
    this.#unable = new Set(
      verdicts.filter(({ item }) => item.skip !== undefined).map(({ item }) => key(item.test, item.rules.checker.name)),
    );
  }

  readonly #unable: ReadonlySet<string>;

  of(fence: CodeFence): { heard: readonly Verdict[]; silent: readonly string[] } {
    const heard = this.#heard.get(fence) ?? [];
    const runs = (name: string): boolean =>
      (this.#tests.get(fence) ?? []).some(
        (test) => !directiveFor(test, "skip", name) && !this.#unable.has(key(test, name)),
      );
    const silent = this.#meant.filter(
      (name) => appliesTo(fence, name) && !heard.some(({ item }) => item.rules.checker.name === name) && runs(name),
    );
    return { heard, silent };
  }
}

function key(test: Test, checker: string): string {
  return `${test.line}:${checker}`;
}
