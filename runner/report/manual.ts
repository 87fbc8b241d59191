// Collects what a run on documentation reports besides test results: examples that were left out, and advice.

import path from "node:path";
import { Modules } from "../../checker/project/libraries.js";
import { readRegularFile } from "../../checker/project/read.js";
import { STANDARD_MODULES } from "../../checker/project/standard-modules.js";
import { remember } from "../collections/collections.js";
import type { Config, ConfigOptions } from "../config/config.js";
import type { Failure, TestResult } from "../judge/result.js";
import type { Verdict } from "../judge/verdict.js";
import { codeOfPage, type PageCode, preludeAdvice } from "../pages/prelude.js";
import type { Conditions } from "../plan/conditions.js";
import { otherFiles } from "../plan/find.js";
import type { PlannedSuite, Selection } from "../plan/select.js";
import { UNREAD_PATTERN, unreadExamples } from "../suite/document/unread.js";
import type { Omission } from "../suite/suite.js";
import { splitLines } from "../text/lines.js";
import { displayPath } from "../text/paths.js";
import type { LeftOut } from "./report.js";
import { toLeftOut } from "./results.js";

/** The pages under one configuration. */
interface Pages {
  readonly conditions: Conditions;
  /** Keyed by the file's path in the report. */
  readonly code: Map<string, PageCode>;
}

/** The examples that `only=` or `skip=` exclude for every checker in the run. */
function forOtherCheckers({ suite, cases }: PlannedSuite): Omission[] {
  const given = new Set(
    cases.flatMap(({ sources }) => sources.flat().flatMap(({ fences }) => fences.map(({ line }) => line))),
  );
  const rest = suite.tests.flatMap(({ fences }) => fences).filter(({ example, line }) => example && !given.has(line));
  const limited = rest.filter(({ only, skip }) => only ?? skip);
  return limited.map(({ line, endLine }) => ({
    line,
    endLine,
    reason: "its `only=` or `skip=` option excludes every checker in this run",
  }));
}

export class Manual {
  readonly leftOut: LeftOut[] = [];
  readonly #pages = new Map<Config, Pages>();

  constructor(
    private readonly selection: Selection,
    private readonly options: ConfigOptions,
  ) {}

  /** Records the examples of a page that are left out before any checker runs. */
  addPage(planned: PlannedSuite): void {
    const { suite } = planned;
    if (!suite.document) return;
    this.leftOut.push(...toLeftOut(suite, [...suite.document.leftOut, ...forOtherCheckers(planned)], this.options));
  }

  addVerdict(verdict: Verdict): void {
    const { suite, conditions } = verdict.item;
    if (!verdict.account) return;
    this.leftOut.push(...toLeftOut(suite, verdict.account.leftOut, this.options));
    const { code } = remember(this.#pages, suite.config, () => ({ conditions, code: new Map() }));
    remember(code, displayPath(suite.path, this.options.cwd), () => codeOfPage(verdict));
  }

  /** Records the examples in files whose format mdtest cannot read, so that they are not skipped silently. */
  addUnread(): void {
    const { found, configs } = this.selection;
    const roots = found.roots.filter((root) => configs.forFolder(root).settings.format?.document);
    const files = roots.flatMap((root) => otherFiles(UNREAD_PATTERN, root, configs.forFolder(root)));
    for (const file of files.filter((one) => !found.suites.has(one))) {
      const omissions = unreadExamples(file, splitLines(readRegularFile(file, "utf8")));
      this.leftOut.push(...omissions.map((one) => ({ file: displayPath(file, this.options.cwd), ...one })));
    }
  }

  async #modulesOf({ python, setup }: Conditions): Promise<Modules> {
    const packages = python === undefined ? [] : (await this.selection.planOptions.describePython(python)).packages;
    return new Modules([...setup.userPaths, ...packages]);
  }

  /** The error for a run of pages that passed although all of their examples were left out. */
  uncheckedErrors(results: readonly TestResult[]): string[] {
    const run = results.filter(({ status }) => status !== "skipped");
    const isEmpty = run.length > 0 && run.every(({ status, examples }) => status === "passed" && examples === 0);
    return isEmpty ? ["no example was checked. To allow that, give --pass-with-no-tests"] : [];
  }

  /** Suggests a prelude. Also marks a failed import of a submodule as a real mistake if its package exists. */
  async review(all: readonly TestResult[]): Promise<{ results: TestResult[]; notices: string[] }> {
    const reviewed = new Map<TestResult, TestResult>();
    const notices: string[] = [];
    for (const [config, { conditions, code }] of this.#pages) {
      const results = all.filter(({ file, failures }) => code.has(file) && failures.some(({ missing }) => missing));
      if (results.length === 0) continue;
      const modules = await this.#modulesOf(conditions);
      for (const one of results)
        reviewed.set(one, { ...one, failures: one.failures.map((own) => reviewFailure(own, modules)) });
      const failures = results.flatMap((one) => one.failures);
      const byPath = new Map([...code].map(([file, page]) => [path.resolve(this.options.cwd, file), page]));
      notices.push(...preludeAdvice(failures, byPath, config, modules));
    }
    return { results: all.map((result) => reviewed.get(result) ?? result), notices };
  }
}

function reviewFailure(failure: Failure, modules: Modules): Failure {
  const [top = "", inner] = failure.missing?.kind === "module" ? (failure.missing.name?.split(".") ?? []) : [];
  const isMistake = inner !== undefined && (STANDARD_MODULES.has(top) || modules.provides(top));
  return isMistake ? { ...failure, missing: undefined } : failure;
}
