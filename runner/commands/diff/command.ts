import { groupBy, unique } from "../../collections/collections.js";
import { differences, ownOutcomes } from "../../compare/differences.js";
import { sidesOf } from "../../compare/sides.js";
import type { ConfigOptions } from "../../config/config.js";
import { SetupError } from "../../errors/errors.js";
import { type Engine, withEngine } from "../../execute/engine.js";
import type { Outcome } from "../../execute/outcome.js";
import { type RunOptions, select } from "../../pipeline.js";
import type { Case } from "../../plan/case.js";
import { hasCode } from "../../plan/case.js";
import { wantsColor } from "../../report/style.js";
import type { Invocation } from "../../terminal/invocation.js";
import { destinationsOf } from "../../terminal/output.js";
import { withProgress } from "../../terminal/progress.js";
import { deliver } from "../../terminal/report-files.js";
import { runOptionsOf } from "../../terminal/run-options.js";
import { suggest } from "../../text/spelling.js";
import { type Comparison, tally, toEntry } from "./comparison.js";
import { DIFF_FORMATS } from "./formats.js";
import { projectCases } from "./project.js";

/** The options that choose the tests, which both sides share. */
type Chosen = Pick<RunOptions, "select" | "plan"> & { readonly projects: readonly string[] };

async function casesOf(config: ConfigOptions, { projects, ...chosen }: Chosen, engine: Engine): Promise<Case[]> {
  const fromProjects = await Promise.all(projects.map((folder) => projectCases(folder, config, engine.provider)));
  const wantsSuites = projects.length === 0 || (chosen.select?.filters?.length ?? 0) > 0;
  return [...(wantsSuites ? await select(engine, { ...chosen, config }).cases() : []), ...fromProjects.flat()];
}

/**
 * Pairs each case with the case on the other side that has the same code. Assertions are ignored, even malformed ones.
 */
function pairUp(before: readonly Case[], after: readonly Case[]): [Case, Case][] {
  const keyOf = ({ suite, test, sources }: Case): string =>
    `${suite.path}:${test.line}:${sources.flat().flatMap(({ fences }) => fences.map(({ line }) => line))}`;
  const partners = new Map<Case, Case>();
  const free = new Set(after.filter(hasCode));
  const checkerOf = ({ rules }: Case): string => rules.checker.name;
  const versionOf = ({ conditions }: Case): string => conditions.setup.pythonVersion;
  const modeOf = ({ target }: Case): string => target.mode ?? "";
  // If a test runs for several checkers, modes or versions, the cases that are most alike are paired first.
  const ways = [[checkerOf, versionOf], [checkerOf], [versionOf], []];
  for (const alike of [...ways.map((way) => [...way, modeOf]), ...ways]) {
    const fullKey = (item: Case): string => [keyOf(item), ...alike.map((part) => part(item))].join(" ");
    const others = groupBy(free, fullKey);
    for (const item of before.filter((one) => hasCode(one) && !partners.has(one))) {
      const other = others.get(fullKey(item))?.shift();
      if (other && free.delete(other)) partners.set(item, other);
    }
  }
  return before.flatMap((item): [Case, Case][] => {
    const other = partners.get(item);
    return other ? [[item, other]] : [];
  });
}

async function compare(
  sides: readonly [ConfigOptions, ConfigOptions],
  chosen: Chosen,
  engine: Engine,
): Promise<Comparison> {
  const [before, after] = [await casesOf(sides[0], chosen, engine), await casesOf(sides[1], chosen, engine)];
  const pairs = pairUp(before, after).map((pair) => pair.map((item) => ({ ...item, detailed: false })) as [Case, Case]);
  if (pairs.length === 0)
    throw new SetupError(
      "there is nothing to compare, because no test runs with the same code on both sides. Check the filters, and any `skip` or `only=` in the tests. Tests with dependencies need -e",
    );
  const oldOutcomes = await ownOutcomes(
    engine,
    pairs.map(([item]) => item),
  );
  const newOutcomes = await ownOutcomes(
    engine,
    pairs.map(([, item]) => item),
  );
  if (engine.stopped) throw new SetupError("interrupted");
  const entries = pairs.flatMap(([a, b], index) =>
    differences(oldOutcomes[index] as Outcome, newOutcomes[index] as Outcome, [a.rules.checker, b.rules.checker]).map(
      (found) => toEntry(a, found),
    ),
  );
  const label = (side: 0 | 1, outcomes: readonly (Outcome | undefined)[]): string => {
    const names = pairs.map((pair, index) => {
      const { checker, executable, spec } = pair[side].conditions.choice;
      return executable === undefined ? `${checker.name} ${outcomes[index]?.version}`.trim() : spec;
    });
    return unique(names).join(", ") + (sides[0].config === sides[1].config ? "" : ` with ${sides[side].config}`);
  };
  const notCompared = Math.max(before.length, after.length) - pairs.length;
  return {
    before: label(0, oldOutcomes),
    after: label(1, newOutcomes),
    compared: pairs.length,
    notCompared,
    ...tally(entries),
  };
}

export async function diffCommand(invocation: Invocation): Promise<number> {
  const { flags } = invocation;
  const destinations = destinationsOf(flags, "text");
  const unknown = destinations.find(({ name }) => !Object.hasOwn(DIFF_FORMATS, name))?.name;
  if (unknown !== undefined)
    throw new SetupError(`\`diff\` has no format \`${unknown}\`. ${suggest(unknown, Object.keys(DIFF_FORMATS))}`);
  const comparison = await withProgress((progress) => {
    const options = runOptionsOf(invocation, progress);
    const sides = sidesOf(options.config, flags.config);
    const chosen = { select: options.select, plan: options.plan, projects: flags.project ?? [] };
    return withEngine(options, (engine) => compare(sides, chosen, engine));
  });
  for (const destination of destinations) {
    deliver(
      destination.file,
      DIFF_FORMATS[destination.name]?.(comparison, !destination.file && wantsColor(process.stdout)) ?? "",
    );
  }
  return comparison.differences.length > 0 ? 1 : 0;
}
