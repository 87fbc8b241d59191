import { InvalidArgumentError } from "commander";
import type { Flags } from "../terminal/invocation.js";

export interface OptionRow {
  readonly flags: string;
  readonly help: string;
  parse?(value: string, earlier: unknown): unknown;
}

function repeatable(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

function count(value: string): number {
  if (!/^[1-9]\d*$/.test(value)) throw new InvalidArgumentError("Expected a whole number above 0.");
  return Number(value);
}

function seconds(value: string): number {
  if (!(Number(value) > 0)) throw new InvalidArgumentError("Expected a number of seconds above 0.");
  return Number(value);
}

function shard(value: string): Flags["shard"] {
  const [index = 0, total = 0] = /^\d+\/\d+$/.test(value) ? value.split("/").map(Number) : [];
  if (index < 1 || index > total) throw new InvalidArgumentError("Expected I/N with I from 1 to N, such as 2/3.");
  return { index, count: total };
}

/** The one table of options. It feeds the parser and `--help`, and a test holds `docs/cli.md` to it. */
export const OPTIONS = {
  checker: {
    flags: "-c, --checker <spec>",
    help: "NAME, NAME@VERSION or NAME=PATH; repeat it, or use commas",
    parse: repeatable,
  },
  testName: { flags: "-t, --test-name <text>", help: "only tests whose name contains the text" },
  enableExternal: { flags: "-e, --enable-external", help: "also run the tests that have dependencies" },
  upgradeLocks: { flags: "--upgrade-locks", help: "write lock files anew" },
  update: { flags: "-u, --update", help: "rewrite stale reveals and snapshots" },
  updateAll: { flags: "--update-all", help: "also add, change and remove error assertions" },
  updateBaseline: { flags: "--update-baseline", help: "record the failures of this run as known" },
  baseline: { flags: "--no-baseline", help: "show known failures as failures" },
  watch: { flags: "-w, --watch", help: "run again on each change" },
  reporter: {
    flags: "--reporter <name>",
    help: "the report's format, or NAME=FILE; repeat it for several",
    parse: repeatable,
  },
  verbose: { flags: "--verbose", help: "list each example that was left out, with the reason" },
  outputFile: { flags: "--output-file <path>", help: "write the last reporter's output to a file", parse: repeatable },
  python: { flags: "--python <path>", help: "an environment whose packages every test sees" },
  config: { flags: "--config <path>", help: "a configuration file, in place of the nearest one", parse: repeatable },
  preset: { flags: "--preset <name>", help: "a named set of settings for another runner's suites" },
  isolate: { flags: "--isolate", help: "a new checker process for each test" },
  shard: { flags: "--shard <i/n>", help: "run one of N equal parts", parse: shard },
  changed: { flags: "--changed [ref]", help: "only tests affected by changes since a git revision (default: HEAD)" },
  bail: { flags: "--bail [n]", help: "stop after N failed tests (default: 1)" },
  shuffle: { flags: "--shuffle [seed]", help: "run the tests in a random order" },
  maxWorkers: { flags: "--max-workers <n>", help: "checker processes at once (default: one a core)", parse: count },
  timeout: {
    flags: "--timeout <seconds>",
    help: "how long a checker may take for one test (default: 60)",
    parse: seconds,
  },
  passWithNoTests: { flags: "--pass-with-no-tests", help: "exit with 0 when no test is found, or none can be run" },
  out: { flags: "--out <path>", help: "where to write" },
  title: { flags: "--title <text>", help: "the name of the site" },
  mypyConfig: { flags: "--mypy-config <file>", help: "the base configuration that the cases ran with" },
  extensionHook: { flags: "--extension-hook <name>", help: "the hook that the cases ran with, as MODULE.FUNCTION" },
  project: { flags: "--project <dir>", help: "compare on a Python project; repeat it for several", parse: repeatable },
  keep: { flags: "--keep <what>", help: "what must still hold: an error code, crash, or diff" },
  timeLimit: { flags: "--time-limit <seconds>", help: "how long to shrink (default: 60)", parse: seconds },
  seed: { flags: "--seed <n>", help: "the same seed gives the same cases (default: a random one)" },
  runs: { flags: "--runs <n>", help: "how many mutants to check (default: 1000)", parse: count },
} as const satisfies Record<keyof Flags, OptionRow>;
