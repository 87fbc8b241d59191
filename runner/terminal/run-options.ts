import { SetupError } from "../errors/errors.js";
import type { RunOptions } from "../pipeline.js";
import { countsLine } from "../report/summary.js";
import type { Flags, Invocation } from "./invocation.js";
import { type Progress, printNotice } from "./progress.js";

function refuseConflicts(flags: Flags): void {
  const ofSource = (["watch", "lsp", "changed"] as const).find((flag) => flags[flag]);
  if (flags.install !== undefined && ofSource)
    throw new SetupError(`--install cannot be used with --${ofSource}, which follows the source. Remove one of them`);
  if (flags.resolution && flags.upgradeLocks)
    throw new SetupError(
      "--resolution cannot be used with --upgrade-locks, since it changes no lock. Remove one of them",
    );
  if (flags.watch && flags.shard) throw new SetupError("--watch cannot be used with --shard. Remove one of them");
  if (flags.updateBaseline && flags.baseline === false)
    throw new SetupError("--update-baseline cannot be used with --no-baseline. Remove one of them");
  if (flags.updateBaseline && flags.watch)
    throw new SetupError("--update-baseline cannot be used with --watch, since it would record every new mistake");
}

/** Reads a flag whose number is optional. In `--bail narrowing`, the word after the flag is a filter. */
function optionalNumber(value: string | true | undefined, fallback: number): { number?: number; filters: string[] } {
  if (value === undefined) return { filters: [] };
  if (value === true) return { number: fallback, filters: [] };
  return /^\d+$/.test(value) ? { number: Number(value), filters: [] } : { number: fallback, filters: [value] };
}

function updateOf(flags: Flags): RunOptions["update"] {
  if (flags.updateAll) return { mode: "all" };
  return flags.update || (process.env.MDTEST_UPDATE_SNAPSHOTS || "0") !== "0" ? { mode: "reveals" } : undefined;
}

function baselineOf(flags: Flags): RunOptions["baseline"] {
  if (flags.updateBaseline) return { mode: "update" };
  return { mode: flags.baseline === false ? "ignore" : undefined };
}

/** The options of a run, from the flags and from the environment variables of ty's test runner. */
export function runOptionsOf(
  { args, flags, signal }: Invocation,
  progress: Pick<Progress, "show" | "announce">,
): RunOptions {
  refuseConflicts(flags);
  const { MDTEST_TEST_FILTER, MDTEST_EXTERNAL, MDTEST_UPGRADE_LOCKFILES } = process.env;
  const bail = optionalNumber(flags.bail, 1);
  const shuffle = optionalNumber(flags.shuffle, Math.floor(Math.random() * 1e6));
  const filters = [...args, ...bail.filters, ...shuffle.filters];
  const upgradeLocks = flags.upgradeLocks || MDTEST_UPGRADE_LOCKFILES === "1";
  const counts = { passed: 0, failed: 0, skipped: 0 };
  progress.show("Checking");
  return {
    config: {
      cwd: process.cwd(),
      checkers: flags.checker,
      config: flags.config?.at(-1),
      preset: flags.preset,
      python: flags.python,
      install: flags.install,
      pythonVersions: flags.pythonVersion,
      resolution: flags.resolution,
    },
    select: {
      filters,
      testName: flags.testName ?? (MDTEST_TEST_FILTER || undefined),
      changed: flags.changed === true ? "HEAD" : flags.changed,
      passWithNoTests: flags.passWithNoTests,
    },
    plan: { external: flags.enableExternal || MDTEST_EXTERNAL === "1" || upgradeLocks },
    order: { shard: flags.shard, shuffle: shuffle.number?.toString() },
    provide: { upgradeLocks, announce: progress.announce, notify: printNotice },
    execute: { isolate: flags.isolate, maxWorkers: flags.maxWorkers, timeout: flags.timeout },
    update: updateOf(flags),
    baseline: baselineOf(flags),
    bail: bail.number || undefined,
    signal,
    onVerdict({ result }) {
      counts[result.status]++;
      progress.show(countsLine(counts));
    },
  };
}
