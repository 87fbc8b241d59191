import { existsSync } from "node:fs";
import path from "node:path";
import { unique } from "../collections/collections.js";
import { sidesOf } from "../compare/sides.js";
import { Configs } from "../config/config.js";
import { SetupError } from "../errors/errors.js";
import { type Engine, withEngine } from "../execute/engine.js";
import type { Outcome } from "../execute/outcome.js";
import { type RunOptions, select } from "../pipeline.js";
import type { Case } from "../plan/case.js";
import { planTests } from "../plan/plan.js";
import { documentOf, faultProse, withAssertions } from "../reduce/document.js";
import { DEFAULT_TIME_LIMIT, type Goal, keepBreakdown, keepCode, keepDifference, oracleFor } from "../reduce/goals.js";
import { reduce } from "../reduce/reduce.js";
import { jobFor, type Subject, subjectOf } from "../reduce/subject.js";
import { isPythonFile } from "../suite/places.js";
import { syntheticSuite } from "../suite/synthetic.js";
import { isStream, saveFile } from "../system/write.js";
import type { Invocation } from "../terminal/invocation.js";
import { printExactly } from "../terminal/print.js";
import { type Progress, withProgress } from "../terminal/progress.js";
import { runOptionsOf } from "../terminal/run-options.js";
import { escapeMarkdown } from "../text/markdown.js";
import { readLines } from "../text/reading.js";

async function caseAt(target: string, options: RunOptions, engine: Engine): Promise<Case> {
  const file = path.resolve(options.config.cwd, target);
  let cases: readonly Case[];
  if (isPythonFile(target)) {
    const lines = readLines(file);
    const suite = syntheticSuite(file, new Configs(options.config).forSuite(file), [
      { language: path.extname(file).slice(1), lines },
    ]);
    cases = await planTests(suite, suite.tests, { external: true, ...engine.provider.lookups });
  } else {
    cases = await select(engine, { ...options, select: { ...options.select, filters: [target] } }).cases();
  }
  const [first] = cases;
  if (!first || cases.some(({ test }) => test !== first.test))
    throw new SetupError(`\`${target}\` has several tests, and \`shrink\` needs exactly one. Choose it with FILE:LINE`);
  if (first.skip !== undefined)
    throw new SetupError(`cannot shrink \`${target}\`, because it is skipped: ${first.skip}`);
  return first;
}

function goalFor(keep: string, [first, second]: readonly [Case, ...Case[]], outcomes: readonly Outcome[]): Goal {
  const breakdown = outcomes[0]?.breakdown;
  const unusable = outcomes.find(
    (outcome) => outcome.breakdown && !/crash|timeout/.test(outcome.breakdown.kind),
  )?.breakdown;
  if (unusable) throw new SetupError(unusable.message);
  if (second) return keepDifference([first.rules.checker, second.rules.checker], outcomes);
  if (keep === "crash") return breakdown ? keepBreakdown(breakdown) : () => false;
  if (breakdown)
    throw new SetupError(`${breakdown.message}\nTo shrink the test while keeping this failure, use --keep crash`);
  return keepCode(keep, first, outcomes);
}

function nothingToKeep(keep: string, target: string, outcomes: readonly Outcome[]): SetupError {
  const codes = unique(outcomes.flatMap(({ stages }) => stages?.flat() ?? []).flatMap(({ code }) => code ?? []));
  const what = keep === "diff" ? "difference" : keep === "crash" ? keep : `\`${keep}\``;
  return new SetupError(
    `there is no ${what} in ${target}, so there is nothing to keep. Error codes that --keep can take for it: ${codes.join(", ") || "none"}`,
  );
}

/** The reduced files as a Markdown test. `outcomes` are the results before shrinking. */
async function reducedTest(
  subject: Subject,
  keep: string,
  cases: readonly [Case, ...Case[]],
  outcomes: readonly Outcome[],
  engine: Engine,
): Promise<string> {
  const [first, second] = cases;
  const names = cases.map(({ rules }, index) => `${rules.checker.name} ${outcomes[index]?.version}`.trim());
  const breakdown = outcomes[0]?.breakdown;
  if (breakdown) {
    const prose = faultProse(first.rules.checker.name, breakdown.kind === "crash", breakdown.message);
    return documentOf(first, subject, `A ${breakdown.kind} in ${names[0]}`, prose);
  }
  // Two builds of one checker cannot each have assertions, so the test passes on the first and fails on the second.
  const isSameChecker = second?.rules.checker.name === first.rules.checker.name;
  const prose = isSameChecker
    ? [escapeMarkdown(`The assertions match the output of ${first.conditions.choice.spec}.`)]
    : [];
  const title = second ? `${names.join(" and ")} differ` : `${keep} in ${names[0]}`;
  return withAssertions(documentOf(first, subject, title, prose), isSameChecker ? [first] : cases, engine);
}

async function shrink(
  { args: [target = ""], flags }: Invocation,
  options: RunOptions,
  engine: Engine,
  progress: Progress,
): Promise<string> {
  const { keep, timeLimit = DEFAULT_TIME_LIMIT } = flags;
  if (keep === undefined)
    throw new SetupError(
      "`shrink` needs to know what the smaller test must still show. Use --keep CODE for an error code, --keep crash for a crash or hang, or --keep diff for a difference between two checkers",
    );
  const sides = keep === "diff" ? sidesOf(options.config, flags.config) : [options.config];
  const cases = (await Promise.all(sides.map((config) => caseAt(target, { ...options, config }, engine)))) as [
    Case,
    ...Case[],
  ];
  const start = subjectOf(cases[0]);
  const outcomes = (await engine.outcomes(cases.map((item) => jobFor(item, start)))).filter(
    (outcome) => outcome !== undefined,
  );
  const goal = goalFor(keep, cases, outcomes);
  if (!goal(outcomes)) throw nothingToKeep(keep, target, outcomes);
  progress.show("Shrinking");
  const deadline = performance.now() + timeLimit * 1000;
  const subject = await reduce(start, oracleFor(engine, cases, goal, deadline));
  if (performance.now() > deadline)
    process.stderr.write(
      `Stopped at the time limit of ${timeLimit} s. The test may shrink further with a higher --time-limit.\n`,
    );
  return reducedTest(subject, keep, cases, outcomes, engine);
}

export async function shrinkCommand(invocation: Invocation): Promise<number> {
  const { out, keep } = invocation.flags;
  if (out !== undefined && existsSync(out) && !isStream(out))
    throw new SetupError(
      `${out} already exists, and is never overwritten. Remove it, or choose another path with --out`,
    );
  const document = await withProgress((progress) => {
    const options = runOptionsOf(invocation, progress);
    // When a crash is kept, most candidates crash too, and each would take a shared process down with it.
    const isolate = options.execute?.isolate || keep === "crash";
    return withEngine({ ...options, execute: { ...options.execute, isolate, remembers: true } }, (engine) =>
      shrink(invocation, options, engine, progress),
    );
  });
  if (invocation.signal.aborted) throw new SetupError("interrupted");
  if (out === undefined || out === "/dev/stdout") printExactly(document);
  else saveFile(out, document);
  return 0;
}
