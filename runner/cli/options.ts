import { InvalidArgumentError } from "commander";
import { PRESETS } from "../../checker/presets.js";
import { BUILT_IN_CHECKERS } from "../../checker/registry.js";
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
  /** What holds without the flag. A flag without a value is off. */
  readonly default?: string;
  /** The arguments of a whole command. */
  readonly example: string;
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
  return [...new Set([...earlier, ...versions])];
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
    example: '-t "early return"',
  },
  enableExternal: {
    flags: "-e, --enable-external",
    group: "Select tests",
    help: "Also run tests that list dependencies in their own toml block",
    details: "Those tests are skipped without it. Dependencies in `mdtest.toml` are always installed.",
    example: "-e",
  },
  changed: {
    flags: "--changed [ref]",
    group: "Select tests",
    help: "Run only the tests affected by changes since a git revision (HEAD if you give none)",
    details:
      "A suite is affected if anything [that it depends on](../concepts/isolation.md#what-a-result-depends-on) " +
      "differs from the commit where your branch left that revision. The run passes if no suite is affected.",
    example: "--changed origin/main",
  },
  shard: {
    flags: "--shard <i/n>",
    group: "Select tests",
    help: "Split the tests into N parts, and run part I",
    details: "See [Split a large suite](../how-to/ci.md#split-a-large-suite).",
    example: "--shard 2/3",
    parse: shard,
  },
  passWithNoTests: {
    flags: "--pass-with-no-tests",
    group: "Select tests",
    help: "Exit with 0 if no test is found, or if every test is skipped",
    example: "--pass-with-no-tests",
  },
  checker: {
    flags: "-c, --checker <spec>",
    group: "Checkers and environment",
    help: "The checker to run, as NAME, NAME@VERSION or NAME=PATH. Separate several with commas",
    details:
      "VERSION can be [`project` or `latest`](../how-to/releases.md). You can also repeat the flag. A name alone uses the version that `checkers` pins, or else " +
      "[mdtest's default version](checkers.md). `NAME=PATH` runs your own executable.",
    default: "the `checkers` setting, or ty",
    example: "-c ty,mypy@2.3.0",
    values: BUILT_IN_CHECKERS.map(({ name }) => name),
    parse: repeatable,
  },
  python: {
    flags: "--python <path>",
    group: "Checkers and environment",
    help: "A virtual environment or interpreter whose packages the tests can import",
    details: "It overrides the [`python`](settings.md#python) setting, and takes the same values.",
    default: "the `python` setting",
    example: "--python .venv",
  },
  pythonVersion: {
    flags: "--python-version <version>",
    group: "Checkers and environment",
    help: "The Python version to check for. Separate several with commas",
    details: "A section that sets its own version keeps it.",
    default: "the `environment.python-version` setting",
    example: "--python-version 3.11,3.14",
    parse: pythonVersions,
  },
  resolution: {
    flags: "--resolution <which>",
    group: "Checkers and environment",
    help: "Use the lowest or the highest allowed versions of the dependencies, and leave the locks alone",
    details: "See [Test the oldest dependencies](../how-to/releases.md#test-the-oldest-dependencies).",
    example: "--resolution lowest",
    values: RESOLUTIONS,
    parse: resolution,
  },
  install: {
    flags: "--install <path>",
    group: "Checkers and environment",
    help: "Test what this wheel installs, in place of the source. A project's folder is built first",
    details: "See [Test what your users install](../how-to/api.md#test-what-your-users-install).",
    example: "--install dist/shapes-1.0-py3-none-any.whl",
  },
  config: {
    flags: "--config <path>",
    group: "Checkers and environment",
    help: "The mdtest config file to use",
    details: "`diff` and `shrink` take it twice, to compare two configurations.",
    default: "the nearest mdtest.toml, or pyproject.toml with [tool.mdtest]",
    example: "--config strict.toml",
    parse: repeatable,
  },
  preset: {
    flags: "--preset <name>",
    group: "Checkers and environment",
    help: "Ready-made settings for documentation, or for the suites of another tool",
    details: "See [Presets](settings.md#presets).",
    example: "run README.md --preset docs",
    values: Object.keys(PRESETS),
  },
  upgradeLocks: {
    flags: "--upgrade-locks",
    group: "Checkers and environment",
    help: "Resolve the tests' dependencies again, and rewrite their lock files",
    details: "It implies `-e`. See [Lock files](packages.md#lock-files).",
    example: "--upgrade-locks",
  },
  update: {
    flags: "-u, --update",
    group: "Update expectations",
    help: "Fill in and correct revealed types and snapshots",
    details: "It also removes fixed failures from the baseline. See [Update expectations](../how-to/update.md).",
    example: "-u",
  },
  updateAll: {
    flags: "--update-all",
    group: "Update expectations",
    help: "Like -u, and also add, change and remove error assertions",
    example: "--update-all",
  },
  updateBaseline: {
    flags: "--update-baseline",
    group: "Update expectations",
    help: "Record the current failures in mdtest-baseline.toml, so that only new ones fail",
    details: "See [The baseline](../concepts/baseline.md).",
    example: "-c pyright --update-baseline",
  },
  baseline: {
    flags: "--no-baseline",
    group: "Update expectations",
    help: "Ignore the baseline, and report its known failures too",
    example: "--no-baseline",
  },
  watch: {
    flags: "-w, --watch",
    group: "Run",
    help: "Keep running, and run the tests again when a file changes",
    details: "See [Watch mode](#watch-mode).",
    example: "--watch",
  },
  bisect: {
    flags: "--bisect <range>",
    group: "Run",
    help: "Find the release of a checker or a dependency at which a test changes its result, within NAME@OLD..NEW",
    details: "See [Find the release that broke a test](../how-to/releases.md#find-the-release-that-broke-a-test).",
    example: "--bisect mypy@2.3.0..2.5.0",
  },
  bail: {
    flags: "--bail [n]",
    group: "Run",
    help: "Stop after N failed tests (1 if you give no number)",
    example: "--bail 5",
  },
  isolate: {
    flags: "--isolate",
    group: "Run",
    help: "Start a new checker process for each test, which is much slower",
    details: "You [rarely need it](../concepts/isolation.md#when-you-need---isolate).",
    example: "--isolate",
  },
  shuffle: {
    flags: "--shuffle [seed]",
    group: "Run",
    help: "Run the tests in a random order. Give the printed seed to repeat that order",
    example: "--shuffle 1234",
  },
  maxWorkers: {
    flags: "--max-workers <n>",
    group: "Run",
    help: "How many checker processes may run at once",
    default: "the number of CPU cores",
    example: "--max-workers 2",
    parse: count,
  },
  timeout: {
    flags: "--timeout <seconds>",
    group: "Run",
    help: "How long a checker may take for one test",
    details: "It overrides the [`timeout`](settings.md#timeout) setting. For `fuzz`, the default is 10.",
    default: "60, or 300 for a Python file",
    example: "--timeout 120",
    parse: seconds,
  },
  coverage: {
    flags: "--coverage",
    group: "Coverage",
    help: "Show which annotations of your public API the tests protect",
    details: "See [the guide](../how-to/coverage.md). Its reporters are `full`, `json` and `lcov`.",
    example: "--coverage --reporter lcov=coverage.lcov",
  },
  failUnder: {
    flags: "--fail-under <percent>",
    group: "Coverage",
    help: "Measure coverage, and exit with 1 if it is below this percentage",
    example: "--coverage --fail-under 80",
    parse: percent,
  },
  reporter: {
    flags: "--reporter <name>",
    group: "Output",
    help: "The output format. NAME=FILE writes it to a file. Repeat the flag for several",
    details:
      "See [Reporters](reports.md#reporters). `list` takes `json`, and `diff` takes `text`, `markdown` or `json`.",
    default: "full",
    example: "--reporter concise --reporter junit=junit.xml",
    values: Object.keys(reporters),
    parse: repeatable,
  },
  outputFile: {
    flags: "--output-file <path>",
    group: "Output",
    help: "Write the output of the last --reporter to this file",
    example: "--reporter json --output-file report.json",
    parse: repeatable,
  },
  verbose: {
    flags: "--verbose",
    group: "Output",
    help: "Show each program that mdtest starts, and each documentation example that was not checked",
    details: "See [Repeat a check by hand](../troubleshooting.md#repeat-a-check-by-hand).",
    example: "tests/typing/area.md:3 --verbose",
  },
  out: {
    flags: "--out <path>",
    group: "Command options",
    help: "The folder to write to, or for `shrink`, the file",
    details:
      "`import` and `docs` require it. Without it, `fuzz` writes to `fuzz-findings`, and `shrink` prints its result.",
    example: "docs --out site",
  },
  title: {
    flags: "--title <text>",
    group: "Command options",
    help: "The title of the site",
    default: "the title of the suites' README, or Typing tests",
    example: 'docs --title "Types of shapes"',
  },
  mypyConfig: {
    flags: "--mypy-config <file>",
    group: "Command options",
    help: "The mypy config file that the original tests ran with",
    example: "import typesafety --out tests/typing --mypy-config setup.cfg",
  },
  extensionHook: {
    flags: "--extension-hook <name>",
    group: "Command options",
    help: "The pytest-mypy-plugins extension hook that the original tests ran with, as MODULE.FUNCTION",
    details: "mdtest runs this function once for each test case.",
    example: "import typesafety --out tests/typing --extension-hook hooks.set_up",
  },
  against: {
    flags: "--against <old>",
    group: "Command options",
    help: "Compare your package's API with a git revision, or with a release as NAME==VERSION",
    details: "See [Find out what a change breaks](../how-to/api.md#find-out-what-a-change-breaks).",
    example: "diff --against v1.2.0",
  },
  project: {
    flags: "--project <dir>",
    group: "Command options",
    help: "Compare the checkers on this Python project. Repeat the flag for several",
    example: "diff --project ../app -c ty -c mypy",
    parse: repeatable,
  },
  keep: {
    flags: "--keep <what>",
    group: "Command options",
    help: "What the smaller test must still show: an error code, `crash`, or `diff` between two checkers",
    example: "shrink big.py --keep crash",
  },
  timeLimit: {
    flags: "--time-limit <seconds>",
    group: "Command options",
    help: "How long to spend on making a test smaller",
    default: "60",
    example: "shrink big.py --keep crash --time-limit 300",
    parse: seconds,
  },
  seed: {
    flags: "--seed <n>",
    group: "Command options",
    help: "The seed for the mutations. The same seed and suites give the same mutants",
    default: "a random seed",
    example: "fuzz --seed 1",
  },
  runs: {
    flags: "--runs <n>",
    group: "Command options",
    help: "How many mutants to check",
    default: "1000",
    example: "fuzz --runs 50",
    parse: count,
  },
  lsp: {
    flags: "--lsp",
    group: "Editors and shells",
    help: "Run as a language server, on standard input and output",
    details: "See [Use mdtest in your editor](../how-to/editors.md).",
    example: "--lsp",
  },
  stdio: {
    flags: "--stdio",
    group: "Editors and shells",
    help: "Has no effect. It is accepted because some editors add it to --lsp",
    example: "--lsp --stdio",
    hidden: true,
  },
  clientProcessId: {
    flags: "--clientProcessId <pid>",
    group: "Editors and shells",
    help: "With --lsp, exit when this process ends. Some editors add it",
    example: "--lsp --clientProcessId 1234",
    hidden: true,
  },
  completion: {
    flags: "--completion <shell>",
    group: "Editors and shells",
    help: "Print a script that sets up tab completion",
    details: "See [Shell completion](#shell-completion).",
    example: "--completion zsh",
    values: SHELLS,
  },
} as const satisfies Record<keyof Flags, OptionRow>;
