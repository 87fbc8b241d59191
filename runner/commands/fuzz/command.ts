import { existsSync } from "node:fs";
import path from "node:path";
import { SetupError } from "../../errors/errors.js";
import { type Engine, withEngine } from "../../execute/engine.js";
import { select } from "../../pipeline.js";
import { hasCode } from "../../plan/case.js";
import { documentOf, faultProse } from "../../reduce/document.js";
import { DEFAULT_TIME_LIMIT, oracleFor } from "../../reduce/goals.js";
import { reduce } from "../../reduce/reduce.js";
import { saveFile } from "../../system/write.js";
import type { Invocation } from "../../terminal/invocation.js";
import { print } from "../../terminal/print.js";
import { withProgress } from "../../terminal/progress.js";
import { runOptionsOf } from "../../terminal/run-options.js";
import { digest } from "../../text/digest.js";
import { escapeMarkdown } from "../../text/markdown.js";
import { displayPath } from "../../text/paths.js";
import { plural } from "../../text/spelling.js";
import { type Finding, search } from "./search.js";

const DEFAULT_RUNS = 1000;
/**
 * In seconds. It is short because a snippet takes milliseconds, and each hang that is found or shrunk costs the whole
 * timeout.
 */
const DEFAULT_TIMEOUT = 10;

/** Shrinks a finding and saves it as a test. Returns the line to print about it. */
async function save(finding: Finding, seed: string, { flags }: Invocation, engine: Engine): Promise<string> {
  const { kind, signature, run, item, goal, repeats, output } = finding;
  const { name } = item.rules.checker;
  const deadline = performance.now() + (flags.timeLimit ?? DEFAULT_TIME_LIMIT) * 1000;
  const subject = await reduce(finding.subject, oracleFor(engine, new Array(repeats).fill(item), goal, deadline));
  const origin = escapeMarkdown(`Found in run ${run} with seed ${seed}, by mutating ${item.test.name}.`);
  const prose = [origin, ...faultProse(name, kind === "crash", output)];
  const file = path.resolve(
    flags.out ?? "fuzz-findings",
    `${name}-${kind.split(" ")[0]}-${digest(signature).slice(0, 8)}.md`,
  );
  const known = existsSync(file);
  if (!known) saveFile(file, documentOf(item, subject, `${name}: ${kind}`, prose));
  return `${name}: ${kind} at run ${run}, ${known ? "already in" : "saved to"} ${displayPath(file)}`;
}

export async function fuzzCommand(invocation: Invocation): Promise<number> {
  const {
    seed = String(Math.floor(Math.random() * 1e6)),
    runs = DEFAULT_RUNS,
    timeout = DEFAULT_TIMEOUT,
  } = invocation.flags;
  const lines = await withProgress(async (progress) => {
    const options = runOptionsOf(invocation, progress);
    const execute = { ...options.execute, timeout };
    const findings = await withEngine({ ...options, execute }, async (engine) => {
      const cases = await select(engine, options).cases();
      const seeds = cases.filter(hasCode);
      if (seeds.length === 0)
        throw new SetupError(
          "every test is skipped, so there is nothing to mutate. Choose other tests or another checker, or add -e for tests with dependencies",
        );
      return search(seeds, seed, runs, engine, (done) => progress.show(`${done} of ${runs} mutants`));
    });
    progress.show(`Shrinking ${plural(findings.length, "finding")}`);
    return withEngine({ ...options, execute: { ...execute, isolate: true } }, async (engine) => {
      const saved: string[] = [];
      for (const finding of findings) saved.push(await save(finding, seed, invocation, engine));
      return saved;
    });
  });
  const scope = invocation.signal.aborted ? "an interrupted search" : plural(runs, "run");
  print([...lines, `${plural(lines.length, "finding")} in ${scope} (--seed ${seed})`].join("\n"));
  return lines.length > 0 ? 1 : 0;
}
