import { InvalidArgumentError } from "commander";
import { PRESETS } from "../../checker/presets.js";
import { BUILT_IN_CHECKERS } from "../../checker/registry.js";
import { unique } from "../collections/collections.js";
import { reporters } from "../report/reporters.js";
import { type Flags, SHELLS } from "../terminal/invocation.js";

/** The headings of `--help`, in their order. */
export const GROUPS = [
  "Select tests",
  "Checkers and environment",
  "Update expectations",
  "Run",
  "Coverage",
  "Output",
  "Command options",
  "Editors and shells",
] as const;

export interface OptionRow {
  readonly flags: string;
  readonly group: (typeof GROUPS)[number];
  /** One sentence, for `--help` and the reference. */
  readonly help: string;
  /** More Markdown, for the reference only. */
  readonly details?: string;
  /** A link from the reference to the page that explains the flag. */
  readonly page?: string;
  /** What holds without the flag. A flag without a value is off. */
  readonly default?: string;
  /** The usual values, for `--help` and completion. Other values may be valid too. */
  readonly values?: readonly string[];
  /** Set for a flag that only programs pass, which `--help` and completion leave out. */
  readonly hidden?: boolean;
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

function percent(value: string): number {
  if (!/^\d+(\.\d+)?$/.test(value) || Number(value) > 100)
    throw new InvalidArgumentError("Expected a number from 0 to 100.");
  return Number(value);
}

function pythonVersions(value: string, earlier: readonly string[] = []): string[] {
  const versions = value.split(/, */);
  if (!versions.every((one) => /^3\.\d{1,2}$/.test(one)))
    throw new InvalidArgumentError("Expected a version such as 3.12.");
  return unique([...earlier, ...versions]);
}

const RESOLUTIONS: readonly string[] = ["lowest", "highest"];

function resolution(value: string): string {
  if (!RESOLUTIONS.includes(value)) throw new InvalidArgumentError("Expected lowest or highest.");
  return value;
}

function shard(value: string): Flags["shard"] {
  const [index = 0, total = 0] = /^\d+\/\d+$/.test(value) ? value.split("/").map(Number) : [];
  if (index < 1 || index > total) throw new InvalidArgumentError("Expected I/N with I from 1 to N, such as 2/3.");
  return { index, count: total };
}

/** Every flag. The parser, `--help`, shell completion and `docs/reference/cli.md` are all made from this table. */
export const OPTIONS = {
  testName: {
    flags: "-t, --test-name <text>",
    group: "Select tests",
    help: "Run only the tests whose name contains this text",
    details: "A test's name is its file's name and its headings, as `mdtest list` prints it.",
  },
  enableExternal: {
    flags: "-e, --enable-external",
    group: "Select tests",
    help: "Also run tests that list dependencies in their own toml block",
    details: "They are otherwise skipped.",
  },
  changed: {
    flags: "--changed [ref]",
    group: "Select tests",
    help: "Run only the tests affected by changes since a git revision (HEAD if you give none)",
    details: "The run passes if there are none.",
    page: "../how-to/ci.md#run-only-what-changed",
  },
  shard: {
    flags: "--shard <i/n>",
    group: "Select tests",
    help: "Split the tests into N parts, and run part I",
    page: "../how-to/ci.md#split-a-large-suite",
    parse: shard,
  },
  passWithNoTests: {
    flags: "--pass-with-no-tests",
    group: "Select tests",
    help: "Exit with 0 if no test is found, or if every test is skipped",
  },
  checker: {
    flags: "-c, --checker <spec>",
    group: "Checkers and environment",
    help: "The checker to run, as NAME, NAME@VERSION or NAME=PATH. Separate several with commas",
    details: "A name alone uses the version that `checkers` pins.",
    page: "../how-to/releases.md",
    default: "the `checkers` setting, or ty",
    values: BUILT_IN_CHECKERS.map(({ name }) => name),
    parse: repeatable,
  },
  python: {
    flags: "--python <path>",
    group: "Checkers and environment",
    help: "A virtual environment or interpreter whose packages the tests can import",
    page: "settings.md#python",
    default: "the `python` setting",
  },
  pythonVersion: {
    flags: "--python-version <version>",
    group: "Checkers and environment",
    help: "The Python version to check for. Separate several with commas",
    details: "A section that sets its own version keeps it.",
    default: "the `environment.python-version` setting",
    parse: pythonVersions,
  },
  resolution: {
    flags: "--resolution <which>",
    group: "Checkers and environment",
    help: "Use the lowest or the highest allowed versions of the dependencies, and leave the locks alone",
    page: "../how-to/releases.md#test-the-oldest-dependencies",
    values: RESOLUTIONS,
    parse: resolution,
  },
  install: {
    flags: "--install <path>",
    group: "Checkers and environment",
    help: "Test what this wheel installs, in place of the source. A project's folder is built first",
    page: "../how-to/api.md#test-what-your-users-install",
  },
  config: {
    flags: "--config <path>",
    group: "Checkers and environment",
    help: "The mdtest config file to use",
    details: "`diff` and `shrink` take it twice, to compare two configurations.",
    default: "the nearest mdtest.toml, or pyproject.toml with [tool.mdtest]",
    parse: repeatable,
  },
  preset: {
    flags: "--preset <name>",
    group: "Checkers and environment",
    help: "Ready-made settings for documentation, or for the suites of another tool",
    page: "settings.md#presets",
    values: Object.keys(PRESETS),
  },
  upgradeLocks: {
    flags: "--upgrade-locks",
    group: "Checkers and environment",
    help: "Resolve the tests' dependencies again, and rewrite their lock files",
    details: "It implies `-e`.",
    page: "packages.md#lock-files",
  },
  update: {
    flags: "-u, --update",
    group: "Update expectations",
    help: "Fill in and correct revealed types and snapshots",
    details: "It also removes fixed failures from the baseline.",
    page: "../how-to/update.md",
  },
  updateAll: {
    flags: "--update-all",
    group: "Update expectations",
    help: "Like -u, and also add, change and remove error assertions",
  },
  updateBaseline: {
    flags: "--update-baseline",
    group: "Update expectations",
    help: "Record the current failures in mdtest-baseline.toml, so that only new ones fail",
    page: "../concepts/baseline.md",
  },
  baseline: {
    flags: "--no-baseline",
    group: "Update expectations",
    help: "Ignore the baseline, and report its known failures too",
  },
  watch: {
    flags: "-w, --watch",
    group: "Run",
    help: "Keep running, and run the tests again when a file changes",
    page: "#watch-mode",
  },
  bisect: {
    flags: "--bisect <range>",
    group: "Run",
    help: "Find the release of a checker or a dependency at which a test changes its result, within NAME@OLD..NEW",
    page: "../how-to/releases.md#find-the-release-that-broke-a-test",
  },
  bail: {
    flags: "--bail [n]",
    group: "Run",
    help: "Stop after N failed tests (1 if you give no number)",
  },
  isolate: {
    flags: "--isolate",
    group: "Run",
    help: "Start a new checker process for each test, which is much slower",
    page: "../concepts/isolation.md#when-you-need---isolate",
  },
  shuffle: {
    flags: "--shuffle [seed]",
    group: "Run",
    help: "Run the tests in a random order. Give the printed seed to repeat that order",
  },
  maxWorkers: {
    flags: "--max-workers <n>",
    group: "Run",
    help: "How many checker processes may run at once",
    default: "the number of CPU cores",
    parse: count,
  },
  timeout: {
    flags: "--timeout <seconds>",
    group: "Run",
    help: "How long a checker may take for one test",
    details: "For `fuzz`, it is 10.",
    default: "60, or 300 for a Python file",
    parse: seconds,
  },
  coverage: {
    flags: "--coverage",
    group: "Coverage",
    help: "Show which annotations of your public API the tests protect",

    page: "../how-to/coverage.md",
  },
  failUnder: {
    flags: "--fail-under <percent>",
    group: "Coverage",
    help: "Measure coverage, and exit with 1 if it is below this percentage",
    parse: percent,
  },
  reporter: {
    flags: "--reporter <name>",
    group: "Output",
    help: "The output format. NAME=FILE writes it to a file. Repeat the flag for several",
    details: "`list` takes `json`, and `diff` takes `text`, `markdown` or `json`.",
    page: "reports.md#reporters",
    default: "full",
    values: Object.keys(reporters),
    parse: repeatable,
  },
  outputFile: {
    flags: "--output-file <path>",
    group: "Output",
    help: "Write the output of the last --reporter to this file",
    parse: repeatable,
  },
  verbose: {
    flags: "--verbose",
    group: "Output",
    help: "Show each program that mdtest starts, and each documentation example that was not checked",
    page: "../troubleshooting.md#repeat-a-check-by-hand",
  },
  out: {
    flags: "--out <path>",
    group: "Command options",
    help: "The folder to write to, or for `shrink`, the file",
    details:
      "`import` and `docs` require it. Without it, `fuzz` writes to `fuzz-findings`, and `shrink` prints its result.",
  },
  title: {
    flags: "--title <text>",
    group: "Command options",
    help: "The title of the site",
    default: "the title of the suites' README, or Typing tests",
  },
  mypyConfig: {
    flags: "--mypy-config <file>",
    group: "Command options",
    help: "The mypy config file that the original tests ran with",
  },
  extensionHook: {
    flags: "--extension-hook <name>",
    group: "Command options",
    help: "The pytest-mypy-plugins extension hook that the original tests ran with, as MODULE.FUNCTION",
  },
  against: {
    flags: "--against <old>",
    group: "Command options",
    help: "Compare your package's API with a git revision, or with a release as NAME==VERSION",
    page: "../how-to/api.md#find-out-what-a-change-breaks",
  },
  project: {
    flags: "--project <dir>",
    group: "Command options",
    help: "Compare the checkers on this Python project. Repeat the flag for several",
    parse: repeatable,
  },
  keep: {
    flags: "--keep <what>",
    group: "Command options",
    help: "What the smaller test must still show: an error code, `crash`, or `diff` between two checkers",
  },
  timeLimit: {
    flags: "--time-limit <seconds>",
    group: "Command options",
    help: "How long to spend on making a test smaller",
    default: "60",
    parse: seconds,
  },
  seed: {
    flags: "--seed <n>",
    group: "Command options",
    help: "The seed for the mutations. The same seed and suites give the same mutants",
    default: "a random seed",
  },
  runs: {
    flags: "--runs <n>",
    group: "Command options",
    help: "How many mutants to check",
    default: "1000",
    parse: count,
  },
  lsp: {
    flags: "--lsp",
    group: "Editors and shells",
    help: "Run as a language server, on standard input and output",
    page: "../how-to/editors.md",
  },
  stdio: {
    flags: "--stdio",
    group: "Editors and shells",
    help: "Has no effect. It is accepted because some editors add it to --lsp",
    hidden: true,
  },
  clientProcessId: {
    flags: "--clientProcessId <pid>",
    group: "Editors and shells",
    help: "With --lsp, exit when this process ends. Some editors add it",
    hidden: true,
  },
  completion: {
    flags: "--completion <shell>",
    group: "Editors and shells",
    help: "Print a script that sets up tab completion",
    page: "#shell-completion",
    values: SHELLS,
  },
} as const satisfies Record<keyof Flags, OptionRow>;
