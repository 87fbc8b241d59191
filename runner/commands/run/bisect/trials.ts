// Runs tests on one release after another, and keeps what each gave.

import { remember } from "../../../collections/collections.js";
import { SetupError } from "../../../errors/errors.js";
import { describeDiagnostic } from "../../../judge/failures.js";
import type { Failure, TestResult } from "../../../judge/result.js";
import type { Verdict } from "../../../judge/verdict.js";
import { type RunOptions, run } from "../../../pipeline.js";
import { axesKey } from "../../../plan/axes.js";
import { axesOf, type Case } from "../../../plan/case.js";
import { NotInstallable } from "../../../provide/tools.js";
import { markdownLine } from "../../../suite/files.js";
import type { Passes } from "./search.js";
import type { Subject } from "./subject.js";

/** Failures that say nothing about whether the test would pass. */
const NO_ANSWER: readonly Failure["kind"][] = ["crash", "timeout", "configuration", "dependencies"];

export interface Trial {
  readonly result: TestResult;
  /** What the checker reported, each with its line. */
  readonly said: readonly string[];
}

export class Trials {
  /** By the version, and then by the test's key. */
  readonly #trials = new Map<string, Map<string, Trial>>();
  /** Why a version told nothing about some test. */
  readonly steppedOver = new Map<string, string>();

  constructor(
    private readonly subject: Subject,
    private readonly options: RunOptions,
  ) {}

  /** The same for a test on every release. */
  keyOf(item: Case): string {
    const checker = this.subject.isChecker ? "" : item.conditions.choice.spec;
    return [item.suite.path, item.test.line, checker, axesKey(axesOf(item))].join("\0");
  }

  get(version: string, key: string): Trial | undefined {
    return this.#trials.get(version)?.get(key);
  }

  #passes(version: string, { status, failures, reason }: TestResult): Passes {
    const problem =
      failures.find(({ kind }) => NO_ANSWER.includes(kind))?.message ??
      (status === "skipped" ? `a test is skipped: ${reason}` : undefined);
    if (problem === undefined) return failures.every(({ kind }) => kind === "stale-baseline");
    this.steppedOver.set(version, problem);
    return undefined;
  }

  async run(version: string, keys: readonly string[]): Promise<Map<string, Passes>> {
    const { options, subject } = this;
    const [wanted, said, trials] = [
      new Set(keys),
      new Map<string, string[]>(),
      this.#trials.get(version) ?? new Map<string, Trial>(),
    ];
    const diagnosticsOf = ({ lines }: Verdict): string[] =>
      lines.flatMap(({ file, line, diagnostics }) =>
        diagnostics
          .filter((one) => !one.unimportedReveal)
          .map((one) => `line ${markdownLine(file, line)}: ${describeDiagnostic(one)}`),
      );
    const saidFor = (item: Case): string[] => remember(said, this.keyOf(item), () => []);
    this.#trials.set(version, trials);
    await run({
      ...options,
      config: subject.optionsFor(version),
      select: { ...options.select, passWithNoTests: true, keeps: (item) => wanted.has(this.keyOf(item)) },
      onVerdict: (verdict) => saidFor(verdict.item).push(...diagnosticsOf(verdict)),
      onResult: (item, result) => trials.set(this.keyOf(item), { result, said: saidFor(item) }),
    }).catch((error) => {
      if (!(error instanceof NotInstallable)) throw error;
      this.steppedOver.set(version, error.message);
    });
    if (options.signal?.aborted) throw new SetupError("interrupted");
    return new Map(
      [...trials].filter(([key]) => wanted.has(key)).map(([key, { result }]) => [key, this.#passes(version, result)]),
    );
  }
}
