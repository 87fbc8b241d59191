import path from "node:path";
import { remember } from "../collections/collections.js";
import { releaseOf } from "../config/checker-spec.js";
import type { ConfigOptions } from "../config/config.js";
import type { TestResult } from "../judge/result.js";
import { malformedAt, type Verdict } from "../judge/verdict.js";
import type { Suite } from "../suite/suite.js";
import { displayPath } from "../text/paths.js";

const shownPaths = new WeakMap<Suite, string>();

function fileOf(suite: Suite, { cwd }: ConfigOptions): string {
  return remember(shownPaths, suite, () => displayPath(suite.path, cwd));
}

/** The flags without which the test would be another one. */
function rerunArguments(target: string, options: ConfigOptions): string[] {
  const flags = (["config", "preset", "python"] as const).flatMap((name) => {
    const value = options[name];
    return value === undefined ? [] : [`--${name}`, value];
  });
  return [target.startsWith("-") ? `./${target}` : target, ...flags];
}

export function toResult({ item, result }: Verdict, options: ConfigOptions): TestResult {
  const file = fileOf(item.suite, options);
  // A copy, since a slice of a text keeps all of that text in memory.
  const name = Buffer.from(result.name).toString();
  if (result.status !== "failed") return { file, ...result, name };
  const external = item.test.settings.project?.dependencies?.length ? ["-e"] : [];
  const rerun = [...rerunArguments(`${file}:${result.line}`, options), ...external, "-c", item.conditions.choice.spec];
  return { file, ...result, name, rerun };
}

/** A malformed suite fails for each checker. */
export function malformedResults(suite: Suite, options: ConfigOptions): TestResult[] {
  const file = fileOf(suite, options);
  return suite.config.chosen.map((choice) => ({
    file,
    line: suite.problems[0]?.line ?? 1,
    name: path.basename(suite.path),
    checker: choice.checker.name,
    checkerVersion: releaseOf(choice),
    status: "failed",
    failures: suite.problems.map((problem) => malformedAt(suite, problem)),
    rerun: rerunArguments(file, options),
  }));
}
