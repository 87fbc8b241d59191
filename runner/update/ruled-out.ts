// Code may be under a version or platform check. Only the runs that reach a line can decide its assertions.

import { groupBy } from "../collections/collections.js";
import { ruledOutIn } from "../examine/examine.js";
import type { Engine } from "../execute/engine.js";
import type { PageLine } from "../judge/guarded.js";
import { isClean } from "../judge/matching/match.js";
import type { Verdict } from "../judge/verdict.js";
import { markdownLine } from "../suite/files.js";

/**
 * For each verdict, the lines of the document that are unreachable on its version or platform, among those on which the
 * test has failed.
 */
export type RuledOut = ReadonlyMap<Verdict, ReadonlySet<number>>;

function failedLines({ lines }: Verdict): PageLine[] {
  return lines
    .filter(({ match }) => !isClean(match))
    .map(({ stage, file, line }) => ({ stage, line: markdownLine(file, line) }));
}

/** Each list has the verdicts of one suite. Tests that run for only one version and platform need no extra check. */
export async function ruledOutLines(suites: readonly (readonly Verdict[])[], engine: Engine): Promise<RuledOut> {
  const found = new Map<Verdict, ReadonlySet<number>>();
  const questions = suites.flatMap((verdicts) => {
    const several = verdicts.filter(({ mendable, item }) => mendable && item.siblings().length > 0);
    return [...groupBy(several, ({ item }) => item.test.line).values()].flatMap((ofTest) => {
      const lines = [...new Map(ofTest.flatMap(failedLines).map((one) => [`${one.stage}:${one.line}`, one])).values()];
      return lines.length === 0 ? [] : ofTest.map((verdict) => ({ verdict, lines }));
    });
  });
  await engine.each([questions], async ({ verdict, lines }) => {
    found.set(verdict, new Set((await ruledOutIn(engine.check, verdict.item, lines)).map(({ line }) => line)));
  });
  return found;
}
