import type { Invocation } from "../cli/commands.js";
import { SetupError } from "../errors/errors.js";
import type { RunOptions } from "../pipeline.js";
import { countsLine } from "../report/summary.js";
import type { Progress } from "./print.js";

/** The options of a run, from the flags and ty's environment variables. */
export function runOptionsOf({ args, flags, signal }: Invocation, progress: Progress): RunOptions {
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
  const updates = flags.update || (MDTEST_UPDATE_SNAPSHOTS !== undefined && MDTEST_UPDATE_SNAPSHOTS !== "0");
  const upgradeLocks = flags.upgradeLocks || MDTEST_UPGRADE_LOCKFILES === "1";
  if (flags.watch && flags.shard) throw new SetupError("--watch and --shard do not go together");
  const counts = { passed: 0, failed: 0, skipped: 0 };
  progress.show("Checking");
  return {
    cwd: process.cwd(),
    filters,
    checkers: flags.checker,
    testName: flags.testName ?? (MDTEST_TEST_FILTER || undefined),
    external: flags.enableExternal || MDTEST_EXTERNAL === "1" || flags.upgradeLocks,
    upgradeLocks,
    update: flags.updateAll ? "all" : updates ? "reveals" : undefined,
    config: flags.config?.at(-1),
    preset: flags.preset,
    python: flags.python,
    isolate: flags.isolate,
    maxWorkers: flags.maxWorkers,
    timeout: flags.timeout,
    shard: flags.shard,
    changed: flags.changed === true ? "HEAD" : flags.changed,
    bail: bail || undefined,
    shuffle,
    passWithNoTests: flags.passWithNoTests,
    signal,
    announce: progress.announce,
    onVerdict({ result }) {
      counts[result.status]++;
      progress.show(countsLine(counts));
    },
  };
}
