import { SetupError } from "../errors/errors.js";
import type { RunOptions } from "../pipeline.js";
import { countsLine } from "../report/summary.js";
import type { Invocation } from "./invocation.js";
import type { Progress } from "./progress.js";

/** The options of a run, from the flags and ty's environment variables. */
export function runOptionsOf(
  { args, flags, signal }: Invocation,
  progress: Pick<Progress, "show" | "announce">,
): RunOptions {
  const { MDTEST_TEST_FILTER, MDTEST_UPDATE_SNAPSHOTS, MDTEST_EXTERNAL, MDTEST_UPGRADE_LOCKFILES } = process.env;
  const filters = [...args];
  // In `--bail narrowing`, the word after the flag is a filter.
  const numberAfter = (value: string | true | undefined, fallback: number): number | undefined => {
    if (typeof value === "string" && /^\d+$/.test(value)) return Number(value);
    if (typeof value === "string") filters.push(value);
    return value === undefined ? undefined : fallback;
  };
  const bail = numberAfter(flags.bail, 1);
  const shuffle = numberAfter(flags.shuffle, Math.floor(Math.random() * 1e6))?.toString();
  const updates = flags.update || (MDTEST_UPDATE_SNAPSHOTS || "0") !== "0";
  const upgradeLocks = flags.upgradeLocks || MDTEST_UPGRADE_LOCKFILES === "1";
  if (flags.watch && flags.shard) throw new SetupError("--watch and --shard do not go together");
  if (flags.updateBaseline && flags.baseline === false)
    throw new SetupError("--update-baseline and --no-baseline do not go together");
  if (flags.updateBaseline && flags.watch)
    throw new SetupError("--update-baseline and --watch do not go together: every new mistake would be recorded");
  const counts = { passed: 0, failed: 0, skipped: 0 };
  progress.show("Checking");
  return {
    config: {
      cwd: process.cwd(),
      checkers: flags.checker,
      config: flags.config?.at(-1),
      preset: flags.preset,
      python: flags.python,
    },
    select: {
      filters,
      testName: flags.testName ?? (MDTEST_TEST_FILTER || undefined),
      changed: flags.changed === true ? "HEAD" : flags.changed,
      passWithNoTests: flags.passWithNoTests,
    },
    plan: { external: flags.enableExternal || MDTEST_EXTERNAL === "1" || upgradeLocks },
    order: { shard: flags.shard, shuffle },
    provide: { upgradeLocks, announce: progress.announce },
    execute: { isolate: flags.isolate, maxWorkers: flags.maxWorkers, timeout: flags.timeout },
    update: flags.updateAll ? { mode: "all" } : updates ? { mode: "reveals" } : undefined,
    baseline: { mode: flags.updateBaseline ? "update" : flags.baseline === false ? "ignore" : undefined },
    bail: bail || undefined,
    signal,
    onVerdict({ result }) {
      counts[result.status]++;
      progress.show(countsLine(counts));
    },
  };
}
