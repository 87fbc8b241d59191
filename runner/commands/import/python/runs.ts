// Checks the original files twice: as they are, and without their ignore comments.

import type { Diagnostic } from "../../../../checker/checker.js";
import { groupBy } from "../../../collections/collections.js";
import type { Engine } from "../../../execute/engine.js";
import { type JudgedLine, judgeLines } from "../../../judge/matching/lines.js";
import type { TestResult } from "../../../judge/result.js";
import type { Verdict } from "../../../judge/verdict.js";
import { type RunOptions, runOn } from "../../../pipeline.js";
import { type Case, isRunnable } from "../../../plan/case.js";
import { planTests } from "../../../plan/plan.js";
import { parseSuite } from "../../../suite/parse.js";
import { displayPath } from "../../../text/paths.js";
import { blankedOut, type IgnoreComment, ignoreComments } from "./comments.js";
import type { Planned } from "./originals.js";

/** One checker's results for a file, for all Python versions together. */
export interface CheckerResult {
  readonly item: Case;
  readonly lines: readonly JudgedLine[];
  /** For each line, what its ignore comments hide. Missing if the checker gave no answer. */
  readonly hidden?: ReadonlyMap<number, readonly Diagnostic[]>;
}

export interface Checked extends Planned {
  readonly ignores: readonly IgnoreComment[];
  readonly byChecker: readonly CheckerResult[];
  readonly results: readonly TestResult[];
}

function keyOf({ start, code, message }: Diagnostic): string {
  return JSON.stringify([start, code, message]);
}

function hiddenIn(shown: readonly JudgedLine[], bare: readonly JudgedLine[]): Map<number, Diagnostic[]> {
  const seen = new Set(shown.flatMap(({ diagnostics }) => diagnostics.map(keyOf)));
  const byLine = groupBy(bare, ({ line }) => line);
  return new Map(
    [...byLine].map(([line, versions]) => {
      const all = versions.flatMap(({ diagnostics }) => diagnostics);
      const distinct = new Map(all.map((found) => [keyOf(found), found]));
      return [line, [...distinct].flatMap(([key, found]) => (seen.has(key) ? [] : [found]))];
    }),
  );
}

async function withoutIgnores({ suite }: Planned, ignores: readonly IgnoreComment[], engine: Engine): Promise<Case[]> {
  if (ignores.length === 0) return [];
  const text = blankedOut(suite.lines, ignores);
  const bare = await parseSuite(suite.path, { ...suite.source, text }, suite.config);
  return (await planTests(bare, bare.tests, engine.provider.lookups)).filter(isRunnable);
}

function placeOf({ suite, rules }: Case): string {
  return `${rules.checker.name} ${suite.path}`;
}

export async function checkOriginals(
  planned: readonly Planned[],
  engine: Engine,
  options: RunOptions,
): Promise<Checked[]> {
  const verdicts: Verdict[] = [];
  const report = await runOn(engine, {
    ...options,
    select: {
      filters: planned.map(({ suite }) => suite.path),
      planned: new Map(planned.map((one) => [one.suite.path, Promise.resolve(one)])),
    },
    onVerdict: (verdict) => verdicts.push(verdict),
  });
  const files = planned.map((one) => ({ ...one, ignores: ignoreComments(one) }));
  const bare = (await Promise.all(files.map((one) => withoutIgnores(one, one.ignores, engine)))).flat();
  const outcomes = await engine.outcomes(bare);
  const answers = bare.map((item, index) => ({ item, stages: outcomes[index]?.stages }));
  const [shownBy, bareBy] = [
    groupBy(verdicts, ({ item }) => placeOf(item)),
    groupBy(answers, ({ item }) => placeOf(item)),
  ];
  const resultOf = (item: Case): CheckerResult => {
    const [own = [], others = []] = [shownBy.get(placeOf(item)), bareBy.get(placeOf(item))];
    const lines = own.flatMap((verdict) => verdict.lines);
    const isAnswered = own.length > 0 && own.every(({ mendable }) => mendable) && others.every(({ stages }) => stages);
    const unhidden = others.flatMap((answer) => judgeLines(answer.item, answer.stages ?? []));
    return { item, lines, hidden: isAnswered ? hiddenIn(lines, unhidden) : undefined };
  };
  const results = groupBy(report.tests, ({ file }) => file);
  return files.map((one) => ({
    ...one,
    byChecker: [...new Map(one.cases.map((item) => [placeOf(item), item])).values()].map(resultOf),
    results: results.get(displayPath(one.suite.path)) ?? [],
  }));
}
