import type { Flags, Invocation } from "../terminal/invocation.js";

export interface CommandRow {
  readonly args?: string;
  readonly help: string;
  /** For `--help` and the reference: the arguments of a whole command, and what it does. */
  readonly examples: readonly (readonly [string, string])[];
  readonly options: readonly (keyof Flags)[];
  /** Each command is loaded when it is called, which keeps start-up short. */
  load(flags: Flags): Promise<(invocation: Invocation) => Promise<number>>;
}

const CHOOSING = ["checker", "testName", "enableExternal", "python", "pythonVersion", "config", "preset"] as const;
const CHECKING = [...CHOOSING, "resolution", "upgradeLocks", "isolate", "maxWorkers", "timeout"] as const;
const REPORTING = ["reporter", "outputFile"] as const;
const SCALING = ["shard", "changed", "bail", "shuffle", "passWithNoTests"] as const;

export const COMMANDS: Readonly<Record<string, CommandRow>> = {
  run: {
    args: "[filter...]",
    help: "Run tests. This is the default command",
    examples: [
      ["", "Run all tests"],
      ["tests/typing/area.md:12", "Run the test on that line"],
      ["-c mypy,pyright", "Run the tests on two checkers"],
      ["-u", "Fill in and correct revealed types"],
      ["tests/check_types.py -c mypy", "Check a Python file as a test"],
      ["README.md --preset docs", "Check the examples in a README"],
    ],
    options: [
      ...CHECKING,
      "install",
      "update",
      "updateAll",
      "updateBaseline",
      "baseline",
      "coverage",
      "failUnder",
      "watch",
      "bisect",
      "lsp",
      "stdio",
      "clientProcessId",
      "verbose",
      ...REPORTING,
      ...SCALING,
      "completion",
    ],
    load: async ({ completion }) =>
      completion === undefined
        ? (await import("../commands/run/command.js")).runCommand
        : (await import("../commands/completion.js")).completionCommand,
  },
  list: {
    args: "[filter...]",
    help: "List tests without running them",
    examples: [["list narrowing", "List the tests in files whose path contains `narrowing`"]],
    options: [...CHOOSING, "changed", "passWithNoTests", "reporter"],
    load: async () => (await import("../commands/list.js")).listCommand,
  },
  review: {
    args: "[filter...]",
    help: "Accept or reject each change that --update-all would make",
    examples: [["review -c mypy@2.3.0", "Step through what another mypy release changes"]],
    options: [...CHECKING, "baseline", "verbose"],
    load: async () => (await import("../commands/review.js")).reviewCommand,
  },
  init: {
    args: "[folder]",
    help: "Write mdtest.toml for a Python project, and run its type tests or snapshot its API",
    examples: [
      ["init", "Set up the project in this folder"],
      ["init -c mypy,ty", "Set it up for these checkers"],
    ],
    options: ["checker", "verbose"],
    load: async () => (await import("../commands/init/command.js")).initCommand,
  },
  import: {
    args: "<path...>",
    help: "Convert Python or pytest-mypy-plugins tests to Markdown",
    examples: [["import typesafety --out tests/typing", "Convert every test file in a folder"]],
    options: ["out", "mypyConfig", "extensionHook", "python", "verbose"],
    load: async () => (await import("../commands/import/command.js")).importCommand,
  },
  docs: {
    args: "[filter...]",
    help: "Run tests and build a static site of the results",
    examples: [["docs -c ty,mypy --out site", "Show what two checkers say on each line"]],
    options: [...CHECKING, "baseline", "coverage", "failUnder", "verbose", "out", "title"],
    load: async () => (await import("../commands/docs/command.js")).docsCommand,
  },
  merge: {
    args: "<report...>",
    help: "Combine the JSON reports of --shard runs into one report",
    examples: [["merge reports --reporter junit=junit.xml", "Combine all reports in a folder"]],
    options: ["verbose", ...REPORTING],
    load: async () => (await import("../commands/merge.js")).mergeCommand,
  },
  diff: {
    args: "[filter...]",
    help: "Show what a change to your API breaks, or compare two checkers or configurations",
    examples: [
      ["diff --against v1.2.0", "Compare your package's API with a git revision"],
      ["diff -c mypy@2.3.0 -c mypy@2.5.0", "Compare two releases of a checker on your suites"],
    ],
    options: [...CHECKING, "against", "project", "verbose", ...REPORTING],
    load: async ({ against }) =>
      against === undefined
        ? (await import("../commands/diff/command.js")).diffCommand
        : (await import("../commands/diff/against/command.js")).againstCommand,
  },
  shrink: {
    args: "<file>",
    help: "Reduce a Python file or a test to a minimal example of an error or crash",
    examples: [["shrink big.py --keep crash --out bug.md", "Find the few lines that crash the checker"]],
    options: [...CHECKING, "keep", "timeLimit", "out"],
    load: async () => (await import("../commands/shrink.js")).shrinkCommand,
  },
  fuzz: {
    args: "[filter...]",
    help: "Mutate the code in your suites to find checker crashes, hangs and unstable results",
    examples: [["fuzz -c pyrefly --runs 200", "Check 200 mutants"]],
    options: [...CHECKING, "seed", "runs", "timeLimit", "out"],
    load: async () => (await import("../commands/fuzz/command.js")).fuzzCommand,
  },
  cache: {
    args: "[action]",
    help: "List or empty the cache of checkers and packages",
    examples: [
      ["cache list", "List what is in the cache"],
      ["cache dir", "Print the path of the cache"],
      ["cache clean", "Empty the cache"],
    ],
    options: ["config"],
    load: async () => (await import("../commands/cache.js")).cacheCommand,
  },
};
