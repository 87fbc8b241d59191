import path from "node:path";
import { isOfFamily } from "../../checker/codes.js";
import { remember } from "../collections/collections.js";
import { releaseOf } from "../config/checker-spec.js";
import type { ConfigOptions } from "../config/config.js";
import { libraryFailure } from "../examine/broken-library.js";
import type { Failure, TestResult } from "../judge/result.js";
import { malformedAt, type Verdict } from "../judge/verdict.js";
import { ownDependencies } from "../plan/dependencies.js";
import { flaggedVersions } from "../plan/variants.js";
import { appendixAt, originOf, shownLine } from "../suite/appendices.js";
import { markdownLine } from "../suite/files.js";
import type { Omission, Suite } from "../suite/suite.js";
import { displayPath } from "../text/paths.js";
import { ASSERT_TYPE_HINT } from "./findings.js";
import type { LeftOut } from "./report.js";

const shownPaths = new WeakMap<Suite, string>();

function fileOf(suite: Suite, { cwd }: ConfigOptions): string {
  return remember(shownPaths, suite, () => displayPath(suite.path, cwd));
}

/** The target, with the flags that affect how the test is read and checked. */
function rerunArguments(target: string, options: ConfigOptions): string[] {
  const flags = (["config", "preset", "python", "install", "resolution"] as const).flatMap((name) => {
    const value = options[name];
    return value === undefined ? [] : [`--${name}`, value];
  });
  return [target.startsWith("-") ? `./${target}` : target, ...flags];
}

/** Gives a failure its path for reports. Maps one in an included file or a notebook cell back to its real file and line. */
function located(failure: Failure, suite: Suite, { cwd }: ConfigOptions): Failure {
  if (failure.file !== undefined) return { ...failure, file: displayPath(failure.file, cwd) };
  if (!appendixAt(suite, failure.line)) return failure;
  const { file, line, cell } = originOf(suite, failure.line);
  const excerpt = failure.excerpt?.map((shown) => ({ ...shown, line: shownLine(suite, shown.line) }));
  const moved = { ...failure, line, excerpt, ...(file !== suite.path && { file: displayPath(file, cwd) }) };
  if (!cell) return moved;
  const message = `on line ${cell.line} of cell ${cell.number}: ${failure.message}`;
  return { ...moved, cell, column: undefined, message };
}

function withAssertTypeHints({ item, lines, result }: Verdict): Verdict["result"] {
  if (result.status !== "failed") return result;
  const failedCalls = new Set(
    lines.flatMap(({ file, line, match }) =>
      match.unclaimed
        .filter((found) => isOfFamily("assert_type", found, item.rules.checker.dialect))
        .map(({ code }) => `${markdownLine(file, line)} ${code}`),
    ),
  );
  const failures = result.failures.map((failure) =>
    failure.kind === "unexpected" && failedCalls.has(`${failure.line} ${failure.code}`)
      ? { ...failure, hint: ASSERT_TYPE_HINT }
      : failure,
  );
  return { ...result, failures };
}

function withPlaces(
  result: Verdict["result"],
  { item, account, library }: Verdict,
  options: ConfigOptions,
): Verdict["result"] {
  const place = (failures: readonly Failure[]): Failure[] => failures.map((one) => located(one, item.suite, options));
  const held = [...(library?.known ?? []).map((fault) => libraryFailure(fault, item)), ...(result.known ?? [])];
  const known = held.length > 0 && { known: place(held) };
  return { ...result, failures: place(result.failures), ...known, examples: account?.checked.length };
}

export function toLeftOut(suite: Suite, omissions: readonly Omission[], { cwd }: ConfigOptions): LeftOut[] {
  return omissions.map(({ line, endLine, reason, isPart }) => {
    const origin = originOf(suite, line);
    const end = endLine === undefined ? undefined : originOf(suite, endLine);
    const range = end?.file === origin.file && end.line >= origin.line && { endLine: end.line };
    const cell = origin.cell && { cell: origin.cell.number };
    return {
      file: displayPath(origin.file, cwd),
      line: origin.line,
      ...range,
      ...cell,
      reason,
      ...(isPart && { part: true }),
    };
  });
}

/** `updateFlags` are those of the update that would make a failed test pass. */
export function toResult(verdict: Verdict, options: ConfigOptions, updateFlags?: readonly string[]): TestResult {
  const { item } = verdict;
  const hinted = withAssertTypeHints(verdict);
  const result = verdict.account || verdict.library ? withPlaces(hinted, verdict, options) : hinted;
  const file = fileOf(item.suite, options);
  // The name is copied, because V8 keeps a whole string in memory as long as a slice of it is alive.
  const name = Buffer.from(result.name).toString();
  if (result.status !== "failed") return { file, ...result, name };
  const external = ownDependencies(item.test, item.target.mode).length > 0 ? ["-e"] : [];
  const { checker, spec, follows, version } = item.conditions.choice;
  const python = flaggedVersions(item.suite, item.test, item.target.mode)
    ? ["--python-version", item.target.python]
    : [];
  const target = [...rerunArguments(`${file}:${result.line}`, options), ...python, ...external];
  const rerun = [...target, "-c", follows === "latest" ? `${checker.name}@${version}` : spec];
  return { file, ...result, name, rerun, update: updateFlags && [...target, ...updateFlags] };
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
