import type { Flags, Invocation } from "../terminal/invocation.js";

export interface CommandRow {
  readonly args?: string;
  readonly help: string;
  readonly options: readonly (keyof Flags)[];
  /** Each command is loaded when it is called, which keeps start-up short. */
  load(): Promise<(invocation: Invocation) => Promise<number>>;
}

const CHOOSING = ["checker", "testName", "enableExternal", "python", "config", "preset"] as const;
const CHECKING = [...CHOOSING, "upgradeLocks", "isolate", "maxWorkers", "timeout"] as const;
const REPORTING = ["reporter", "outputFile"] as const;
const SCALING = ["shard", "changed", "bail", "shuffle", "passWithNoTests"] as const;

export const COMMANDS: Readonly<Record<string, CommandRow>> = {
  run: {
    args: "[filter...]",
    help: "run suites (the default command)",
    options: [
      ...CHECKING,
      "update",
      "updateAll",
      "updateBaseline",
      "baseline",
      "watch",
      "verbose",
      ...REPORTING,
      ...SCALING,
    ],
    load: async () => (await import("../commands/run/command.js")).runCommand,
  },
  list: {
    args: "[filter...]",
    help: "list tests without running them",
    options: [...CHOOSING, "changed", "passWithNoTests", "reporter"],
    load: async () => (await import("../commands/list.js")).listCommand,
  },
  review: {
    args: "[filter...]",
    help: "accept or reject each change that an update would make",
    options: [...CHECKING, "baseline"],
    load: async () => (await import("../commands/review.js")).reviewCommand,
  },
  init: {
    args: "[folder]",
    help: "set up a Python project, with the type tests that it has or a first suite",
    options: ["checker"],
    load: async () => (await import("../commands/init/command.js")).initCommand,
  },
  import: {
    args: "<path...>",
    help: "turn type tests in Python files or in YAML into Markdown",
    options: ["out", "mypyConfig", "extensionHook", "python"],
    load: async () => (await import("../commands/import/command.js")).importCommand,
  },
  docs: {
    args: "[filter...]",
    help: "build a static site from a run",
    options: [...CHECKING, "baseline", "verbose", "out", "title"],
    load: async () => (await import("../commands/docs/command.js")).docsCommand,
  },
  merge: {
    args: "<report...>",
    help: "join the JSON reports of shards",
    options: ["verbose", ...REPORTING],
    load: async () => (await import("../commands/merge.js")).mergeCommand,
  },
  diff: {
    args: "[filter...]",
    help: "show what changes between two checkers, versions or configurations",
    options: [...CHECKING, "project", ...REPORTING],
    load: async () => (await import("../commands/diff/command.js")).diffCommand,
  },
  shrink: {
    args: "<file>",
    help: "cut a Python file or a test down to what keeps an error, a crash or a difference",
    options: [...CHECKING, "keep", "timeLimit", "out"],
    load: async () => (await import("../commands/shrink.js")).shrinkCommand,
  },
  fuzz: {
    args: "[filter...]",
    help: "mutate snippets in search of crashes, hangs and unstable answers",
    options: [...CHECKING, "seed", "runs", "timeLimit", "out"],
    load: async () => (await import("../commands/fuzz/command.js")).fuzzCommand,
  },
  cache: {
    args: "[action]",
    help: "show the cache (list, dir) or empty it (clean)",
    options: ["config"],
    load: async () => (await import("../commands/cache.js")).cacheCommand,
  },
};
