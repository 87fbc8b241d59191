import * as z from "zod/mini";

function about<Schema extends z.ZodMiniType>(description: string, schema: Schema): z.ZodMiniOptional<Schema> {
  const optional = z.optional(schema);
  z.globalRegistry.add(optional, { description });
  return optional;
}

function compiles(pattern: string): boolean {
  try {
    return new RegExp(pattern) instanceof RegExp;
  } catch {
    return false;
  }
}

const PLATFORM =
  /^(?:all|linux\d?|darwin|win32|cygwin|msys|android|ios|tvos|watchos|visionos|emscripten|wasi|vxworks|java|zos|os400|(?:aix|sunos|(?:free|open|net)bsd|dragonfly|gnu\w*|haiku)\d*)$/;
const VERSION_FORM = 'expected a version in quotes, such as "3.12"';
const strings = z.array(z.string());
const table = z.record(z.string(), z.unknown());
const version = z.string(VERSION_FORM).check(z.regex(/^3\.\d{1,2}$/, VERSION_FORM));
const pattern = z.string().check(z.refine(compiles, "this is no valid regular expression"));
// uv would read a leading dash as a flag, and a path or a URL would tie the lock to one machine or host.
export const REQUIREMENT =
  /^[A-Za-z0-9][\w.-]*(?<!\.whl|\.zip|\.gz) *(\[[\w., -]*\])? *([(<>=!~][\w.*+!<>=~,() -]*)?(;[\w.<>=!~,()'" -]*)?$/;
const requirement = z
  .string()
  .check(
    z.regex(
      REQUIREMENT,
      'expected a package from an index, such as "attrs==25.4.0". For local code, use `paths` or `python`',
    ),
  );

const PLATFORM_FORM = "expected a value of sys.platform, such as linux, darwin or win32, or all";
const platform = z.string().check(z.regex(PLATFORM, PLATFORM_FORM));

/** What a section's `toml` fence and the configuration file both take. */
const settings = {
  environment: about(
    "The Python that the tests are checked for",
    z.strictObject({
      "python-version": about(
        "The target version. A list runs each test once for each",
        z.union([version, z.array(version).check(z.minLength(1))], VERSION_FORM),
      ),
      "python-platform": about(
        "A value of sys.platform, or all. A list runs each test once for each",
        z.union([platform, z.array(platform).check(z.minLength(1))], PLATFORM_FORM),
      ),
      typeshed: about("A folder with a stdlib/ of stubs, in place of the checker's own", z.string()),
      "extra-paths": about("More import roots", strings),
      python: about("A virtual environment or prefix", z.string()),
    }),
  ),
  rules: about("Levels of ty's rules", z.record(z.string(), z.enum(["error", "warn", "ignore"]))),
  analysis: about("ty's analysis table", table),
  project: about(
    "The project around the tests",
    z.strictObject({ dependencies: about("Packages to install with uv", z.array(requirement)) }),
  ),
  verbose: about("Run ty with -v", z.boolean()),
  log: about("Accepted for ty's suites; no effect", z.union([z.boolean(), z.string()])),
  system: about("Accepted for ty's suites; tests always run on a real disk", z.enum(["os", "in-memory"])),
  module: about(
    "The module name of the unnamed file",
    z.string().check(z.regex(/^[A-Za-z_]\w*$/, "expected a module name, such as main")),
  ),
  paths: about("Folders with your own code, which tests import uninstalled", strings),
  python: about("An interpreter or environment whose packages every test sees, or active", z.string()),
  env: about("Environment variables for the checker and its plugins", z.record(z.string(), z.string())),
  prelude: about("Code that begins every unnamed file, and is never shown", z.string()),
  "extra-rules": about("Turn on the few off-by-default rules that ty's own suites use", z.boolean()),
  "entry-only": about("Name only the unnamed file to the checker, and let it follow imports", z.boolean()),
  "exact-messages": about("Checkers whose types and texts must match whole, and whose notes need assertions", strings),
  "exact-types": about("Checkers that must print a plain assertion's type to the letter", strings),
  "allow-reveals": about("Let a reveal_type go without an assertion", z.boolean()),
  "claim-repeats": about(
    "Let an assertion claim every error of its code on its line, as an ignore comment does",
    z.boolean(),
  ),
  tool: about("Tables that a checker's plugins read from its configuration file", z.record(z.string(), table)),
  "tool-format": about("The form in which plugins get those tables", z.enum(["toml", "ini"])),
  "config-files": about(
    "For each checker, an existing configuration file to start from",
    z.record(z.string(), z.string()),
  ),
};

const definition = z
  .strictObject({
    command: z.array(z.string()).check(z.minLength(1)),
    format: z.enum(["lsp", "sarif", "gitlab", "lines"]),
    pattern: about("For lines: a regular expression with the groups file, line and message", pattern),
    summary: about("A regular expression that the output of a complete run matches", pattern),
    reveal: about("A regular expression for a reveal's message, with the group type", pattern),
    diagnostics: about("For lsp: how the server reports", z.enum(["pull", "publish"])),
    "exit-codes": about("The exit statuses that are no crash", z.array(z.int())),
    batch: about("Whether tests may be checked together, as modules of one project", z.boolean()),
  })
  .check(
    z.refine(
      ({ format, pattern = "" }) =>
        format !== "lines" || ["file", "line"].every((name) => pattern.includes(`(?<${name}>`)),
      "the format `lines` needs a `pattern` with the groups (?<file>…) and (?<line>…)",
    ),
  );

/** What only the configuration file takes. */
const fileOnly = {
  include: about("Globs of the suites", strings),
  exclude: about("Globs of files that are no suites", strings),
  "exclude-for": about("For each checker, globs of the suites that it skips", z.record(z.string(), strings)),
  "typed-packages": about("Folders of packages that must have a py.typed file", strings),
  checkers: about("The checkers to run: NAME, NAME@VERSION or NAME=PATH", strings.check(z.minLength(1))),
  preset: about("A named set of settings under this file's", z.string()),
  inherit: about("Also use the code and the packages of the configuration above this one", z.boolean()),
  "cache-dir": about("Where checkers and dependencies are installed", z.string()),
  timeout: about("Seconds that a checker may take for one test", z.number().check(z.positive())),
  "allow-builds": about("Let uv build dependencies that have no wheel, which runs their code", z.boolean()),
  checker: about("Checkers of your own", z.record(z.string().check(z.regex(/^[a-z][a-z0-9_-]*$/)), definition)),
  format: about(
    "Variations of the Markdown format",
    z.strictObject({
      document: about("Each file is a page of documentation, and one program", z.boolean()),
      "python-directives": about("Directives of Sphinx extensions whose content is Python", strings),
      "nested-tests": about("A section with code may have child sections", z.boolean()),
      "python-fences-only": about("Fences that are not Python are prose", z.boolean()),
      "unquoted-messages": about("The text of an error assertion needs no quotes", z.boolean()),
      "toml-fence": about("The checker whose table a section's toml fence is", z.string()),
      "rule-from-file-name": about("The suite's name is a rule, which is on and is the default code", z.boolean()),
    }),
  ),
};

export type Settings = z.infer<z.ZodMiniObject<typeof settings>>;
export type FileSettings = z.infer<z.ZodMiniObject<typeof settings & typeof fileOnly>>;

export const RESERVED_NAMES: readonly string[] = Object.keys({ ...settings, ...fileOnly }).filter(
  // These keys stay free as names, since a stored configuration may have a checker that is called so.
  (name) =>
    ![
      "tool",
      "tool-format",
      "inherit",
      "exact-types",
      "prelude",
      "allow-reveals",
      "claim-repeats",
      "exclude-for",
      "typed-packages",
    ].includes(name),
);

/** The one schema: it validates, and the JSON schema is made from it. Each checker adds a table of its name. */
export function schemaFor(place: "file" | "fence", checkers: readonly string[]): z.ZodMiniObject {
  const tables = Object.fromEntries(checkers.map((name) => [name, about(`Passed to ${name}`, table)]));
  return z.strictObject({ ...settings, ...(place === "file" && fileOnly), ...tables });
}
