import { sidesOf } from "../../compare/sides.js";
import type { ConfigOptions } from "../../config/config.js";
import { SetupError } from "../../errors/errors.js";
import { type Engine, withEngine } from "../../execute/engine.js";
import { type RunOptions, select } from "../../pipeline.js";
import type { Case } from "../../plan/case.js";
import type { Invocation } from "../../terminal/invocation.js";
import { withProgress } from "../../terminal/progress.js";
import { runOptionsOf } from "../../terminal/run-options.js";
import type { Comparison } from "./comparison.js";
import { DIFF_FORMATS, writerFor } from "./formats.js";
import { projectCases } from "./project.js";
import { compareCases } from "./sides.js";

/** The options that choose the tests, which both sides share. */
type Chosen = Pick<RunOptions, "select" | "plan"> & { readonly projects: readonly string[] };

async function casesOf(config: ConfigOptions, { projects, ...chosen }: Chosen, engine: Engine): Promise<Case[]> {
  const fromProjects = await Promise.all(projects.map((folder) => projectCases(folder, config, engine.provider)));
  const wantsSuites = projects.length === 0 || (chosen.select?.filters?.length ?? 0) > 0;
  return [...(wantsSuites ? await select(engine, { ...chosen, config }).cases() : []), ...fromProjects.flat()];
}

async function compare(
  sides: readonly [ConfigOptions, ConfigOptions],
  chosen: Chosen,
  engine: Engine,
): Promise<Comparison> {
  const found = await compareCases(
    engine,
    await casesOf(sides[0], chosen, engine),
    await casesOf(sides[1], chosen, engine),
  );
  if (!found)
    throw new SetupError(
      "there is nothing to compare, because no test runs with the same code on both sides. Check the filters, and any `skip` or `only=` in the tests. Tests with dependencies need -e",
    );
  const [before, after] = sides.map(({ config }) => (sides[0].config === sides[1].config ? "" : ` with ${config}`));
  return { ...found, before: found.before + before, after: found.after + after };
}

export async function diffCommand(invocation: Invocation): Promise<number> {
  const { flags } = invocation;
  const write = writerFor(flags, DIFF_FORMATS);
  const comparison = await withProgress((progress) => {
    const options = runOptionsOf(invocation, progress);
    const sides = sidesOf(options.config, flags.config);
    const chosen = { select: options.select, plan: options.plan, projects: flags.project ?? [] };
    return withEngine(options, (engine) => compare(sides, chosen, engine));
  });
  write(comparison);
  return comparison.differences.length > 0 ? 1 : 0;
}
