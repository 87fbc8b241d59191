import * as z from "zod/mini";
import { documented, setting } from "./documented.js";

function compiles(pattern: string): boolean {
  try {
    return new RegExp(pattern) instanceof RegExp;
  } catch {
    return false;
  }
}

const PLATFORM =
  /^(?:all|linux\d?|darwin|win32|cygwin|msys|android|ios|tvos|watchos|visionos|emscripten|wasi|vxworks|java|zos|os400|(?:aix|sunos|(?:free|open|net)bsd|dragonfly|haiku)\d*|gnu\w*)$/;
const VERSION_FORM = 'expected a version in quotes, such as "3.12"';
const strings = z.array(z.string());
const table = z.record(z.string(), z.unknown());
const version = z.string(VERSION_FORM).check(z.regex(/^3\.\d{1,2}$/, VERSION_FORM));
const pattern = z.string().check(z.refine(compiles, "this is not a valid regular expression"));
// uv would read a leading dash as a flag, and a path or a URL would tie the lock to one machine or host.
export const REQUIREMENT =
  /^[A-Za-z0-9][\w.-]*(?<!\.whl|\.zip|\.gz) *(\[[\w., -]*\] *)?([(<>=!~][\w.*+!<>=~,() -]*)?(;[\w.<>=!~,()'" -]*)?$/;
const requirement = z
  .string()
  .check(
    z.regex(
      REQUIREMENT,
      'expected a package from an index, such as "attrs==25.4.0". For local code, use `paths` or `python`',
    ),
  );

const CHECKER_FORM: { error(issue: { code: string }): string | undefined } = {
  error: ({ code }) =>
    code === "invalid_type" ? "expected a table that defines your own checker. Did you mean `checkers`?" : undefined,
};
const MODE_FORM: typeof CHECKER_FORM = {
  error: ({ code }) =>
    code === "invalid_key"
      ? "a mode needs a name in lower case, such as `strict`, that is not the name of a checker"
      : "expected a table for each mode, such as [modes.strict]",
};
const PLATFORM_FORM = "expected a value of sys.platform, such as linux, darwin or win32, or all";
const platform = z.string().check(z.regex(PLATFORM, PLATFORM_FORM));

/** The settings that are valid both in the config file and in a section's `toml` block. */
const settings = {
  paths: setting(strings, {
    description:
      "Folders that hold your own code. Tests import from them directly, so you do not have to install your " +
      "package. Each folder must exist. A `NAME-stubs` folder in one of them wins over an installed copy.",
    default: "none",
    example: 'paths = ["src"]',
  }),
  python: setting(z.string(), {
    description:
      "A virtual environment or interpreter whose packages the tests can import, including editable " +
      'installs. `"active"` means `VIRTUAL_ENV`, or else the Python on PATH. If that Python is not in a ' +
      "virtual environment, mdtest prints a notice that names it.",
    default: "none, so the tests see no installed packages",
    example: 'python = ".venv"',
  }),
  project: z.optional(
    z.strictObject({
      dependencies: setting(z.array(requirement), {
        description:
          "Packages that mdtest installs for the tests, and [locks](packages.md#lock-files). Give names and " +
          "versions, not paths or URLs. Those in `mdtest.toml` are installed for all tests. Those in a `toml` " +
          "block are added to them, and that test runs only with `-e`.",
        default: "none",
        example: 'project.dependencies = ["attrs==25.4.0"]',
      }),
    }),
  ),
  environment: z.optional(
    z.strictObject({
      "python-version": setting(z.union([version, z.array(version).check(z.minLength(1))], VERSION_FORM), {
        description:
          "The Python version that the checkers check the code for. It does not have to be installed. With a " +
          "list, each test runs once for each version. See [Test several Python " +
          "versions](../how-to/python-versions.md).",
        default: 'the version in the checker\'s own settings, or else that of `python`, or else `"3.10"`',
        example: 'environment.python-version = ["3.11", "3.14"]',
      }),
      "python-platform": setting(z.union([platform, z.array(platform).check(z.minLength(1))], PLATFORM_FORM), {
        description:
          'The value of `sys.platform` that the checkers assume, or `"all"`. With a list, each test runs once ' +
          "for each platform, on each Python version.",
        default: 'the platform in the checker\'s own settings, or else `"linux"`',
        example: 'environment.python-platform = ["linux", "win32"]',
      }),
      typeshed: setting(z.string(), {
        description:
          "A custom typeshed: a folder that contains `stdlib/`. In a `toml` block, it is a folder among the " +
          "test's own files, and mdtest generates `stdlib/VERSIONS` if the test has none.",
        default: "the checker's own typeshed",
        example: 'environment.typeshed = "vendor/typeshed"',
      }),
      "extra-paths": setting(strings, {
        description:
          "More folders to import from. In a `toml` block, they are folders among the test's own files. In " +
          "`mdtest.toml`, they are added to `paths`.",
        default: "none",
        example: 'environment.extra-paths = ["/vendor"]',
      }),
      python: setting(z.string(), {
        description:
          "In a `toml` block, a virtual environment or prefix that the test builds from its own files. In " +
          "`mdtest.toml`, it is the same as `python`.",
        default: "none",
        example: 'environment.python = "/.venv"',
      }),
    }),
  ),
  "config-files": setting(z.record(z.string(), z.string()), {
    description:
      "For each checker, the path of your existing config file. Settings in a table such as `[mypy]` " +
      "override it. See [Use your checker's config file](../how-to/checker-config.md).",
    default: "none for Markdown. A Python test uses the nearest config file of each checker",
    example: 'config-files = { mypy = "mypy.ini", pyright = "pyproject.toml" }',
  }),
  env: setting(z.record(z.string(), z.string()), {
    description:
      "Environment variables for the checker and its plugins. Checkers do not see the variables of your " +
      "shell, apart from a few such as `PATH` and `HOME`. In a value, `{config-dir}` is the config file's folder.",
    default: "none",
    example: 'env = { DJANGO_SETTINGS_MODULE = "app.settings" }',
  }),
  prelude: setting(z.string(), {
    description:
      "Code that is put at the start of the main file of every Markdown test, and of every page of documentation. " +
      "Python tests and notebooks in a suite do not get it. Reports never show it. An error in it fails the test.",
    default: "none",
    example: 'prelude = "from shapes import Circle, area"',
  }),
  module: setting(z.string().check(z.regex(/^[A-Za-z_]\w*$/, "expected a module name, such as main")), {
    description: "The module name of a test's main file, which is the code that has no file name.",
    default: '`"mdtest_snippet"`',
    example: 'module = "main"',
  }),
  "extra-rules": setting(z.boolean(), {
    description:
      "Turns on [a few rules that checkers leave off by default](checkers.md#default-settings), as ty's own " +
      "suites expect.",
    default: "`true` for suites, `false` for Python tests and documentation",
    example: "extra-rules = false",
  }),
  "allow-reveals": setting(z.boolean(), {
    description: "Allows a `reveal_type` that has no `# revealed:` assertion.",
    default: "`false`",
    example: "allow-reveals = true",
  }),
  "exact-types": setting(strings, {
    description:
      "The checkers that must print a `# revealed:` type exactly as it is written. The others may [spell it " +
      "differently](../concepts/types.md).",
    default: '`["ty"]`',
    example: "exact-types = []",
  }),
  "exact-messages": setting(strings, {
    description:
      "The checkers that are matched strictly. Their types must match exactly, a quoted text must be the " +
      "whole message, and each of their notes needs a `# note:` assertion.",
    default: "none",
    example: 'exact-messages = ["mypy"]',
  }),
  "claim-repeats": setting(z.boolean(), {
    description: "Lets one error assertion match every error with its code on that line, as an ignore comment does.",
    default: "`false`",
    example: "claim-repeats = true",
  }),
  "entry-only": setting(z.boolean(), {
    description:
      "Passes only a test's main file to the checker. The test's other files are checked only if the " +
      "checker follows an import to them and reports on them.",
    default: "`false`",
    example: "entry-only = true",
  }),
  tool: setting(z.record(z.string(), table), {
    description:
      "Settings for a mypy plugin, which the plugin would read from mypy's config file. See [Test a " +
      "plugin](../how-to/plugins-and-stubs.md#test-a-mypy-plugin).",
    default: "none",
    example: "[tool.pydantic-mypy]\ninit_typed = true",
  }),
  "tool-format": setting(z.enum(["toml", "ini"]), {
    description:
      'The format in which plugins get the `tool` tables. With `"ini"`, they are the sections `[NAME]` and ' +
      "`[mypy.plugins.NAME]`. A mypy that you give as `mypy=PATH` always gets TOML.",
    default: 'the format of the file in `config-files`, or else `"toml"`',
    example: 'tool-format = "ini"',
  }),
  rules: setting(z.record(z.string(), z.enum(["error", "warn", "ignore"])), {
    description:
      "The levels of ty's rules. Other checkers skip a test whose `toml` block has this table; write " +
      "`[ty.rules]` if they should run it. A file with a PEP 723 header uses the `[tool.ty]` table of that " +
      "header instead.",
    default: "ty's defaults",
    example: 'rules.unused-ignore-comment = "error"',
  }),
  analysis: setting(table, {
    description: "ty's `analysis` table. Other checkers and PEP 723 headers are treated as for `rules`.",
    default: "ty's defaults",
    example: "analysis.respect-type-ignore-comments = false",
  }),
  verbose: setting(z.boolean(), {
    description:
      "Runs ty with `-v`, which adds detail to some of its messages. It is unrelated to mdtest's " + "`--verbose`.",
    default: "`false`",
    example: "verbose = true",
  }),
  log: setting(z.union([z.boolean(), z.string()]), {
    description: "Has no effect. It is accepted because ty's own suites use it.",
    default: "none",
    example: "log = true",
  }),
  system: setting(z.enum(["os", "in-memory"]), {
    description: "Has no effect, since tests always use real files. It is accepted because ty's own suites use it.",
    default: "none",
    example: 'system = "os"',
  }),
};

const NAME = /^[a-z][a-z0-9_-]*$/;
const language = z
  .string()
  .check(z.regex(/^(?!(?:text|ignore|snapshot)$)[a-z][a-z0-9]*$/, "expected a language or an extension, such as sql"));

const definition = z
  .strictObject({
    command: documented(z.array(z.string()).check(z.minLength(1)), {
      description:
        "The program and its arguments. It runs in the test's temporary folder. mdtest replaces `{files}` " +
        "(which otherwise come last), `{root}`, `{config}`, `{config-dir}`, `{python-version}`, " +
        "`{python-platform}` and `{environment}`. The last is a virtual environment that has the test's packages " +
        "and import paths, but no interpreter.",
      default: "none; it is required",
      example: 'command = ["mylint", "--target", "{python-version}", "{files}"]',
    }),
    format: documented(z.enum(["lsp", "sarif", "gitlab", "lines"]), {
      description:
        "How mdtest gets the diagnostics. `lsp` is for a language server on standard input and output. The " +
        "others name what the command prints: SARIF, GitLab Code Quality, or one diagnostic on each line.",
      default: "none; it is required",
      example: 'format = "sarif"',
    }),
    env: setting(z.record(z.string(), z.string()), {
      description: "Environment variables for this checker alone, with the same placeholders as `command`.",
      default: "none",
      example: 'env = { PYTHONPATH = "{config-dir}/src" }',
    }),
    "config-file": setting(z.string().check(z.regex(/^\.?\w[\w.-]*$/, "expected a file name without a folder")), {
      description:
        "The file to which mdtest writes the table that is named after the checker, such as `[mylint]`. It is in " +
        "the folder in which the checker runs, and `{config}` is its path. It is TOML or JSON if its extension says " +
        "so, and otherwise INI. A language server without such a file gets the table as its settings.",
      default: "`NAME.toml` if `{config}` is used, and otherwise none",
      example: 'config-file = ".flake8"',
    }),
    "config-section": setting(z.string(), {
      description: "The section of that file, or of a language server's settings, in which the table goes.",
      default: "the checker's name in an INI file, and otherwise the top level",
      example: 'config-section = "tool.mylint"',
    }),
    languages: setting(
      z.union(
        [z.array(language), z.record(language, language)],
        "expected a list of languages, or a table of extensions",
      ),
      {
        description:
          "The languages of the code blocks that it checks. Each is also the extension of its files, unless you " +
          'write a table such as `{ cython = "pyx" }`. Assertions are `#` comments in every language.',
        default: '`["py", "pyi"]`',
        example: 'languages = ["py", "yaml"]',
      },
    ),
    pattern: setting(pattern, {
      description:
        "For `lines`: a regular expression for one diagnostic. It needs the named groups `file` and `line`, " +
        "and may have `column`, `severity`, `code` and `message`. A snapshot also shows the lines directly below " +
        "it that are indented, or that start with a word such as `help:`.",
      default: "none; `lines` requires it",
      example: "pattern = '^(?<file>.+?):(?<line>\\d+): (?<message>.*)'",
    }),
    summary: setting(pattern, {
      description:
        "A regular expression that the output of every complete run matches. Set it for `lines`: without it, " +
        "a checker that stops without any output looks like one that found no errors.",
      default: "none",
      example: 'summary = "^Checked "',
    }),
    reveal: setting(pattern, {
      description: "A regular expression for the message of a `reveal_type`, with the named group `type`.",
      default: "none, so the checker is treated as a linter",
      example: "reveal = '^Revealed type: (?<type>.*)'",
    }),
    diagnostics: setting(z.enum(["pull", "publish"]), {
      description:
        "For `lsp`: how the server reports diagnostics. With `publish`, mdtest waits until the server has " +
        "been quiet for 0.3 seconds.",
      default: '`"pull"`',
      example: 'diagnostics = "publish"',
    }),
    "keep-running": setting(z.boolean(), {
      description:
        "For `lsp`: lets one server check one test after another, which is several times faster. Set it only if the " +
        "server forgets a file that is changed or deleted.",
      default: "`false`",
      example: "keep-running = true",
    }),
    "exit-codes": setting(z.array(z.int()), {
      description: "The exit statuses of a normal run. Any other is a crash.",
      default: "`[0, 1]`",
      example: "exit-codes = [0, 1, 2]",
    }),
    batch: setting(z.boolean(), {
      description: "Lets mdtest check many tests in one run, as separate modules of one project.",
      default: "`false`",
      example: "batch = true",
    }),
  })
  .check(
    z.refine(
      ({ format, pattern = "" }) =>
        format !== "lines" || ["file", "line"].every((name) => pattern.includes(`(?<${name}>`)),
      "the format `lines` needs a `pattern` with the groups (?<file>…) and (?<line>…)",
    ),
  );

const markedFiles = z.strictObject({
  "pytest-mypy-testing": z.optional(strings),
  "pytest-pyright": z.optional(strings),
  script: z.optional(strings),
  conformance: z.optional(strings),
});

export type MarkedFiles = z.infer<typeof markedFiles>;

/** The settings that are valid only in the config file. */
const fileOnly = {
  include: setting(strings, {
    description:
      "Glob patterns for the test files. A pattern that ends in `.py`, `.pyi` or `.{py,pyi}` makes those " +
      "[Python files tests](python-files.md). `mdtest` uses the `include` and `exclude` of the working " +
      "folder, or of a folder that you give it. It does not use those of config files in subfolders. " +
      "Wildcards do not enter hidden folders, `node_modules` or `site-packages`. A pattern that matches no test " +
      "file is an error. The exception is the folder for suites that `init` adds next to patterns for Python " +
      "tests: `tests/typing/**/*.md` or `tests/types/**/*.md`.",
    default: '`["**/*.md"]`. With the `docs` preset, the other formats of documentation too',
    example: 'include = ["tests/typing/**/*.md", "tests/typing/*.py"]',
  }),
  exclude: setting(strings, {
    description: "Glob patterns for files that are not tests, even if `include` matches them.",
    default: "none",
    example: 'exclude = ["CHANGELOG.md"]',
  }),
  "exclude-for": setting(z.record(z.string(), strings), {
    description: "For each checker, glob patterns for the test files that it skips.",
    default: "none",
    example: 'exclude-for.pyright = ["tests/plugin/**"]',
  }),
  checkers: setting(strings.check(z.minLength(1)), {
    description:
      "The checkers to run, each as `NAME`, `NAME@VERSION` or `NAME=PATH`. The version can be [`project` or " +
      "`latest`](../how-to/releases.md). `-c` overrides the list, but `-c " +
      "mypy` still uses the version that is pinned here.",
    default: '`["ty"]`',
    example: 'checkers = ["ty", "mypy@2.5.0", "pyright"]',
  }),
  preset: setting(z.string(), {
    description: "The name of a [preset](#presets). The other settings in the file override it.",
    default: "none",
    example: 'preset = "docs"',
  }),
  inherit: setting(z.boolean(), {
    description:
      "Also uses the `paths`, `project.dependencies` and `allow-builds` of the next config file above this " +
      'one. That file\'s `python` is used too, if this one has none or has `"active"`.',
    default: "`false`",
    example: "inherit = true",
  }),
  "typed-packages": setting(strings, {
    description:
      "Package folders that must have a `py.typed` file. Checkers do not require that file for code in " +
      "`paths`, so without this setting no test would notice if it were deleted.",
    default: "none",
    example: 'typed-packages = ["src/shapes"]',
  }),
  timeout: setting(z.number().check(z.positive()), {
    description: "How many seconds a checker may take for one test.",
    default: "`60`, or `300` for a Python test",
    example: "timeout = 120",
  }),
  "cache-dir": setting(z.string(), {
    description: "The folder of [the cache](packages.md#the-cache). `MDTEST_CACHE_DIR` overrides it.",
    default: "a folder in your user's cache",
    example: 'cache-dir = ".mdtest-cache"',
  }),
  "allow-builds": setting(z.boolean(), {
    description: "Lets uv build dependencies that have no wheel. Building a package runs its code.",
    default: "`false`",
    example: "allow-builds = true",
  }),
  checker: z.optional(z.record(z.string().check(z.regex(NAME)), definition, CHECKER_FORM)),
  format: z.optional(
    z.strictObject({
      document: setting(z.boolean(), {
        description:
          "Reads each file as [a page of documentation](documentation.md), and not as a suite. The `docs` " +
          "preset sets it.",
        default: "`false`",
        example: "format.document = true",
      }),
      marks: setting(markedFiles, {
        description:
          "For each tool, glob patterns for the Python tests whose [marks](marks.md), such as `# E: text`, were " +
          "written for it. The tools are `pytest-mypy-testing`, `pytest-pyright`, `script` and `conformance`. If " +
          "several match a file, the first applies.",
        default: "[what the file shows](marks.md#say-which-tool-a-file-is-for)",
        example: 'format.marks.conformance = ["conformance/tests/**"]',
      }),
      "python-directives": setting(strings, {
        description: "For documentation: the directives of Sphinx extensions whose content is Python.",
        default: "none",
        example: 'format.python-directives = ["click:example"]',
      }),
      "nested-tests": setting(z.boolean(), {
        description: "Allows subsections in a section that has code.",
        default: "`false`",
        example: "format.nested-tests = true",
      }),
      "python-fences-only": setting(z.boolean(), {
        description: "Ignores `toml` and `text` code blocks, which are otherwise settings and files.",
        default: "`false`",
        example: "format.python-fences-only = true",
      }),
      "unquoted-messages": setting(z.boolean(), {
        description: "Reads the text of an error assertion without quotes, up to the next `#`.",
        default: "`false`",
        example: "format.unquoted-messages = true",
      }),
      "toml-fence": setting(z.string(), {
        description:
          "Passes each section's `toml` block to this checker as its settings. The block then holds no mdtest " +
          "settings.",
        default: "none",
        example: 'format.toml-fence = "ruff"',
      }),
      "modes-when-named": setting(z.boolean(), {
        description: "Runs a test in the modes only if it names one of them. Any other test runs once, without a mode.",
        default: "`false`",
        example: "format.modes-when-named = true",
      }),
      "harness-defaults": setting(z.boolean(), {
        description:
          "Uses [the defaults of ty's own test harness](checkers.md#the-defaults-of-tys-harness), for the release " +
          "that runs. The `ty` preset sets it.",
        default: "`false`",
        example: "format.harness-defaults = true",
      }),
      "rule-from-file-name": setting(z.boolean(), {
        description:
          "Reads the suite's file name as the name of a ty rule. That rule is turned on, and an error assertion " +
          "without a code expects it.",
        default: "`false`",
        example: "format.rule-from-file-name = true",
      }),
    }),
  ),
};

/** Tables that ty's own suites have, and that only ty's own test harness can pass to it. */
export const HARNESS_TABLES: readonly string[] = ["dependency-metadata"];

export type ModeSettings = z.infer<z.ZodMiniObject<typeof settings>>;
export type Settings = ModeSettings & { readonly modes?: Readonly<Record<string, ModeSettings>> };
export type FileSettings = Settings & z.infer<z.ZodMiniObject<typeof fileOnly>>;

export const RESERVED_NAMES: readonly string[] = [...Object.keys({ ...settings, ...fileOnly }), "modes", "mode"];

function checkerTable(name: string): z.ZodMiniType {
  return setting(table, {
    description: `Settings for ${name}, as in its own config file.`,
    default: "none",
    example: `[${name}]`,
  });
}

/** The schema that validates settings. The JSON schema and the reference are made from it too. */
export function schemaFor(place: "file" | "fence", checkers: readonly string[]): z.ZodMiniObject {
  const tables = Object.fromEntries(checkers.map((name) => [name, checkerTable(name)]));
  const modeName = z.string().check(z.refine((name) => NAME.test(name) && !checkers.includes(name)));
  const modes = setting(z.record(modeName, z.strictObject({ ...settings, ...tables }), MODE_FORM), {
    description:
      "Named groups of settings. Each test runs once in each mode, whose settings override the others. See [Test " +
      "in several modes](../how-to/modes.md).",
    default: "none",
    example: '[modes.default]\n\n[modes.strict]\nrules.all = "error"',
  });
  const ofHarness = Object.fromEntries(
    HARNESS_TABLES.map((name) => [
      name,
      setting(table, { description: "Skips the test.", default: "none", example: `[${name}]` }),
    ]),
  );
  return z.strictObject({ ...settings, modes, ...(place === "file" ? fileOnly : ofHarness), ...tables });
}

/** Applies a change to some settings, and to those of each of their modes. */
export function withModesChanged<Own extends Settings>(
  own: Own,
  change: <Part extends ModeSettings>(part: Part, keys: readonly string[]) => Part,
): Own {
  const modes = Object.entries(own.modes ?? {}).map(([name, part]) => [name, change(part, ["modes", name])]);
  return { ...change(own, []), ...(own.modes && { modes: Object.fromEntries(modes) }) };
}
