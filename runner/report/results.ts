import path from "node:path";
import { remember } from "../collections/collections.js";
import { malformedAt, type Verdict } from "../judge/verdict.js";
import type { SelectOptions } from "../plan/select.js";
import type { Suite } from "../suite/suite.js";
import { displayPath } from "../text/paths.js";
import type { TestResult } from "./report.js";

const shownPaths = new WeakMap<Suite, string>();

function fileOf(suite: Suite, { cwd }: SelectOptions): string {
  return remember(shownPaths, suite, () => displayPath(suite.path, cwd));
}

/** The flags without which the test would be another one. */
function rerunArguments(target: string, options: SelectOptions): string[] {
  const flags = (["config", "preset", "python"] as const).flatMap((name) => {
    const value = options[name];
    return value === undefined ? [] : [`--${name}`, value];
  });
  return [target.startsWith("-") ? `./${target}` : target, ...flags];
}

export function toResult({ item, result }: Verdict, options: SelectOptions): TestResult {
  const file = fileOf(item.suite, options);
  // A copy, since a slice of a text keeps all of that text in memory.
  const name = Buffer.from(result.name).toString();
  if (result.status !== "failed") return { file, ...result, name };
  const external = item.test.settings.project?.dependencies?.length ? ["-e"] : [];
  const rerun = [...rerunArguments(`${file}:${result.line}`, options), ...external, "-c", item.needs.choice.spec];
  return { file, ...result, name, rerun };
}

/** A malformed suite fails for each checker. */
export function malformedResults(suite: Suite, options: SelectOptions): TestResult[] {
  const file = fileOf(suite, options);
  return suite.config.chosen.map(({ checker, version, executable }) => ({
    file,
    line: suite.problems[0]?.line ?? 1,
    name: path.basename(suite.path),
    checker: checker.name,
    checkerVersion: executable === undefined ? (version ?? checker.distribution?.pinned) : undefined,
    status: "failed",
    failures: suite.problems.map((problem) => malformedAt(suite, problem)),
    rerun: rerunArguments(file, options),
  }));
}
