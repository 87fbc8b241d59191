/** A TOML table. */
export type Table = { readonly [key: string]: unknown };

/** Lines and columns count from 1. A column is a Unicode code point. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** A `note` is the only severity that needs no assertion. */
export type Severity = "error" | "warning" | "info" | "note";

/** Replaces a range of a file. The end is exclusive. */
export interface TextEdit {
  readonly path: string;
  readonly start: Position;
  readonly end: Position;
  readonly content: string;
}

/** A change that a checker offers for a diagnostic. */
export interface Fix {
  readonly title?: string;
  readonly edits: readonly TextEdit[];
}

export interface Diagnostic {
  /** A path on the test's own disk, such as `/src/a.py`. */
  readonly path: string;
  /** In a notebook, the cell (from 1) in which the positions count. */
  readonly cell?: number;
  readonly start: Position;
  /** Exclusive. */
  readonly end?: Position;
  readonly severity: Severity;
  readonly code?: string;
  /** A second name that an assertion may use for the code. */
  readonly alias?: string;
  readonly message: string;
  /** The type, when this is the answer to a `reveal_type`. */
  readonly revealed?: string;
  /** Set on the error that `reveal_type` was not imported. A `# revealed:` assertion covers that error too. */
  readonly unimportedReveal?: boolean;
  /** The text for a snapshot, ending in a newline. Without it the runner draws a code frame. */
  readonly rendered?: string;
  /** The fixes that the checker would apply. One that makes valid Python invalid fails the test. */
  readonly fixes?: readonly Fix[];
  /** Set by mdtest, to the syntax error that one of the fixes causes. */
  readonly errorAfterFix?: string;
  /** Set if this is no finding in the file, but a warning that a rule which the settings select has no effect. */
  readonly isAboutSettings?: boolean;
}

export interface ProjectFile {
  /** A path on the test's own disk, such as `/src/a.py`. */
  readonly path: string;
  readonly content: string;
  /** Whether the checker reports on this file. Other files are only there to be imported or read. */
  readonly checked: boolean;
  /** Replaces the setup's rules. It is set on all files or on none, and only if `rulesByFile` allows it. */
  readonly rules?: Setup["rules"];
  /** For a checker that `readsUnsaved`: set on a file in place whose content differs from the file on disk. */
  readonly unsaved?: boolean;
}

export interface PluginSettings {
  readonly format: "ini" | "toml";
  /** The tables by their INI section's name, or by their name below `tool`. */
  readonly tables: Table;
}

/** What a project's own configuration file says. No path in it is relative. */
export interface ProjectSettings {
  readonly table: Table;
  readonly pluginSettings?: PluginSettings;
}

/** How an adapter reads a project's own configuration file. Each function throws an error that names the file. */
export interface SettingsSource {
  readonly file: string;
  /** Per-path settings apply as if the tests were files in this real folder. */
  readonly folder: string;
  /** For a test in place, the folder that it is really in. It is `folder` or a subfolder. */
  readonly testFolder?: string;
  /** The folder from which the project runs the checker. */
  readonly workingFolder: string;
  /** Set if the checker would be told of the file by a flag, and so would look at no other. */
  readonly isPassed?: boolean;
  /** Set if the settings that turn the checker off for some files are going to be used. */
  readonly asWritten?: boolean;
  /** A TOML or JSON file as its table, or an INI file as a table of sections whose values are strings. */
  read(file: string): Table;
  /** Expands the variables in a path that is written in a file, and resolves it from `base` or the file's folder. */
  place(written: string, file: string, variables?: Readonly<Record<string, string>>, base?: string): string;
  refuse(reason: string): never;
}

/** The target Python according to a checker's own settings. It applies unless mdtest's settings name one. */
export interface Target {
  readonly version?: unknown;
  readonly platform?: unknown;
  /** An interpreter or an environment. */
  readonly python?: unknown;
}

/** The contents of config files, by their paths. An INI file is a table of sections. */
export type Documents = Readonly<Record<string, Table>>;

/** The config files around a test in place, among which the checker finds its own. */
export interface ProjectConfig {
  /** The folder from which the project runs the checker. */
  readonly workingFolder: string;
  /** Every file in that folder and above it that the checker may read, and the files that those extend. */
  readonly documents: Documents;
  /** The nearest one that has settings for the checker, or the one that `config-files` names. */
  readonly file?: string;
  /** Set if the checker would not find `file` by itself. */
  readonly isPassed?: boolean;
  /** If there is no `file`, the settings of another checker that this one will use. No path in them is relative. */
  readonly borrowed?: Table;
  /** Whether the files decide the Python version, and the platform. Otherwise the checker must be told the setup's. */
  readonly setsVersion: boolean;
  readonly setsPlatform: boolean;
}

/** The location of tests that are checked in their own project, and not copied to a temporary folder. */
export interface InPlace {
  /** The real folder that is `/src`. */
  readonly folder: string;
  /** The folder above the tests' outermost package, relative to `folder` and with `/` as the separator. */
  readonly importRoot: string;
  /** Whether `# type: ignore` is meant for this checker, although the comment is not its own. */
  readonly heedsTypeIgnore: boolean;
  /** Ignore comments are what is tested, so only the project's own settings make an unneeded one an error. */
  readonly testsIgnores?: boolean;
  /** The files are a library's modules, and have the names under which they are imported from `importRoot`. */
  readonly isLibrary?: boolean;
  /** With `config`: set if the tests are in a package, or import their neighbours. */
  readonly needsImportRoot?: boolean;
  /** Set if the checker finds its own settings. `table` then only says what mdtest expects it to find. */
  readonly config?: ProjectConfig;
}

/** Another build or version of the user's packages, which the tests get in place of the source. */
export interface Replacement {
  /** The real folder that holds it. It is among the setup's `userPaths` or `packages`. */
  readonly root: string;
  /** The dotted names of the packages and modules that must be found nowhere else. */
  readonly names: readonly string[];
  /** Set if its code must never be run. These real folders have the source from which a checker's plugins are loaded. */
  readonly pluginRoots?: readonly string[];
}

/** Everything but the files that decides a checker's answer. Tests with equal setups can share a process. */
export interface Setup {
  readonly pythonVersion: string;
  readonly pythonPlatform: string;
  /** A path on the test's disk, or a `file:` URL for a real folder. */
  readonly typeshed?: string;
  /** More import roots, on the test's disk. */
  readonly extraPaths: readonly string[];
  /** A virtual environment or prefix on the test's disk. */
  readonly environment?: string;
  /** Real folders with the user's own code. */
  readonly userPaths: readonly string[];
  /** Real folders with installed packages. */
  readonly packages: readonly string[];
  /** Real folders with those packages built for the Python that runs the checker, for its plugins. */
  readonly pluginPackages: readonly string[];
  readonly replacement?: Replacement;
  readonly rules: Readonly<Record<string, string>>;
  readonly analysis: Table;
  /** Turn on the few off-by-default rules that the format expects. */
  readonly extraRules: boolean;
  /** With `extraRules`: turn on those that the checker's own test harness does, in the release that runs. */
  readonly hasHarnessDefaults?: boolean;
  readonly verbose: boolean;
  /** The table named after the checker. */
  readonly table: Table;
  /** Set when `table` includes a project's own config file. It is the part that comes from mdtest's settings. */
  readonly ownTable?: Table;
  /** Tables that the checker's plugins read from its configuration file. */
  readonly pluginSettings?: PluginSettings;
  /** The real folder at which relative paths in `table` start. */
  readonly tableBase: string;
  /** Environment variables for the checker. */
  readonly env: Readonly<Record<string, string>>;
  /** Set for tests in place. The checker must then report its ignore comments that are not needed. */
  readonly inPlace?: InPlace;
}

/** One or more tests, already written to disk. */
export interface Project {
  /** The real folder that is `/` of the test's disk. An adapter may put its configuration here. */
  readonly root: string;
  readonly files: readonly ProjectFile[];
  readonly setup: Setup;
  /** Whether a snapshot or a note assertion needs the long form of the diagnostics. */
  readonly detailed: boolean;
  readonly timeoutMs: number;
  /** Set when the files are those of several tests. */
  readonly shared?: boolean;
  /** Set if the files are changed copies of tests that are also checked as they are. */
  readonly isSurvey?: boolean;
  /** The real files of libraries that have been edited since the session's last check. */
  readonly editedLibraryFiles?: readonly string[];
}

/** A checker that is ready to run. */
export interface Tool {
  readonly command: readonly string[];
  readonly version: string;
  /** The folder that mdtest installed it into, and the Python it was installed for. */
  readonly installed?: { readonly folder: string; readonly python: string; readonly pythonVersion: string };
  /** A folder for what the checker may keep between runs. It may be read-only. */
  readonly cache: string;
  readonly signal: AbortSignal;
  /** Adds a notice to the run's report. Equal notices are shown once. */
  notify?(notice: string): void;
}

/** A running checker that is asked again after the files under one root have changed. */
export interface Session {
  check(project: Project): Promise<Diagnostic[]>;
  close(): Promise<void>;
}

/** How to install a checker from the Python package index. */
export interface Distribution {
  readonly name: string;
  readonly pinned: string;
  readonly oldest?: string;
  readonly withDependencies?: boolean;
  command(folder: string, python: string): string[];
}

/** Describes a checker's flags and settings, so that `init` can read how a project runs it. Keys are dotted paths. */
export interface Usage {
  /** The words after the program's name in a command that checks files, each with the settings that it implies. */
  readonly subcommands?: Readonly<Record<string, Table>>;
  /** Flags that make a command do something other than check files. */
  readonly otherJobs?: readonly string[];
  /** The flags that name a configuration file, and those that name a Python version. */
  readonly configFlags: readonly string[];
  readonly versionFlags: readonly string[];
  /** The flag for its strictest rules. */
  readonly strictFlag?: string;
  /** The module through which a Python program runs it. */
  readonly api?: string;
  /** The setting that lists the files to check, and those that list files to leave out. */
  readonly includeKey: string;
  readonly excludeKeys: readonly string[];
  readonly versionKey: string;
  readonly typeshedKey: string;
  /** The settings that equal the flags of these commands. They override the project's table. */
  settingsOf?(commands: readonly (readonly string[])[], table: Table): Table;
  /** The other flags that need no setting, such as those for the output format. */
  readonly harmlessFlags: RegExp;
  /** The table that loads the plugins which a package has for this checker, if it has any. */
  ownPlugins?(root: string, module: string): Table | undefined;
  /** The codes for unused ignore comments that mdtest turns on for tests in place, and that this table leaves off. */
  addedCodes(table: Table): readonly string[];
}

/** How to read the types that a checker prints. */
export interface Spelling {
  /** It prints the module of every class except the builtins, so a bare `bool` is the builtin. */
  readonly qualifies?: boolean;
  /** It may print `List` for `list`. */
  readonly aliases?: boolean;
  /**
   * What stands before the last dot of a class's name: all of its `module`, or its `scope`, which is the functions and
   * classes around it, with or without all of the module. Default: any end of those.
   */
  readonly prefix?: "module" | "scope";
  /** What it prints for a name that it could not resolve. Default: `Unknown`. */
  readonly unresolved?: "Any";
  /** It prints every bound, so a type parameter that it prints without one has none. */
  readonly bounds?: boolean;
  /** What a bare `type` is short for. Default: `type[Any]`. */
  readonly bareType?: "object";
  /** How a backslash in bytes differs from Python's: each is `doubled` once more, or it is left `unescaped`. */
  readonly backslashes?: "doubled" | "unescaped";
  /** The type in a reveal's message, where the adapter may put a clearer text into `revealed`. */
  verbatim?(message: string): string | undefined;
  /** Rewrites an expected text into what a released build prints. */
  asReleased?(expected: string): string;
}

/** How a checker treats comments such as `# type: ignore`. */
export interface IgnoreComments {
  /** Those that it obeys, each by the word before its colon. */
  readonly tools: readonly string[];
  /** Whether `# type: ignore` is its own comment. */
  readonly ownsTypeIgnore?: boolean;
  /** Whether its own comment, alone on a line, covers the next one. */
  readonly coverNextLine?: boolean;
  /** Whether it reports every unneeded comment in the code that it checks, if it reports any. */
  readonly reportsUnneeded?: boolean;
}

/** Which tests can use one process of a checker, and still get the result that they get alone. */
export interface Sharing {
  /** Whether tests may be checked together, as modules of one project. Default: false. */
  readonly batches?: boolean;
  /** Set if it starts quickly and needs little memory. It then takes large batches, and a process for each idle core. */
  readonly isFast?: boolean;
  /** Whether a test with this setup may be in a batch with others that differ in `rules`. Default: false. */
  rulesByFile?(setup: Setup): boolean;
  /**
   * Which tests may follow one another in a session: `any` (the default), `plain` ones (with no import cycle, stub
   * package or unchecked file), `single-files`, or `none`. The stages of one test always share a session.
   */
  readonly reuse?: "any" | "plain" | "single-files" | "none";
  /**
   * Set when a session answers as a new process would, even after a library's files have been edited. The session must
   * also take tests in place, saved or not.
   */
  readonly rereadsLibraries?: boolean;
  /** Set if the return types that it infers for functions that call each other depend on which it meets first. */
  readonly infersInOrder?: boolean;
  /** Set if `check` is itself a session with one question. Its slow start can then come before the question. */
  readonly checksInSession?: boolean;
  /** Set when a session cannot give the long form of diagnostics. */
  readonly detailsNeedCheck?: boolean;
}

/** What mdtest knows of a checker's config files. */
export interface SettingsReader {
  /** The names of the files in which it looks for its settings, in its own order. */
  readonly files: readonly string[];
  /** Set if it does not look above the root of a repository. */
  readonly stopsAtRepository?: boolean;
  /** The checkers whose settings it uses if it finds none of its own. */
  readonly borrows?: readonly SettingsReader[];
  /** Set if its default Python version is the lowest that the project's `requires-python` allows. */
  readonly readsRequiresPython?: boolean;
  /** Set if by default it checks the code for every platform, and not for that of the machine. */
  readonly checksAllPlatforms?: boolean;
  /** Returns undefined if the file has no settings for this checker. */
  read(source: SettingsSource): ProjectSettings | undefined;
  /** A file's content after a change to each table that it has for this checker. */
  change(file: string, document: Table, change: (table: Table) => Table): Table;
  target(table: Table): Target;
  /**
   * A project's table without the settings that turn the checker off for whole files, or that make it take one of the
   * project's own packages for `Any`.
   */
  switchedOn(table: Table, isOwnModule: (name: string) => boolean): Table;
  /** Whether this table makes the checker import Python packages. */
  loadsPlugins?(table: Table): boolean;
  /** With it, the checker finds its own settings for tests in place. Returns the config files with mdtest's overrides. */
  withOverrides?(project: Project, config: ProjectConfig): Documents;
}

export interface Checker {
  readonly name: string;
  readonly distribution?: Distribution;
  /** The command of a checker that is not installed by mdtest. */
  readonly command?: readonly string[];
  /** Its column in the table of code families. */
  readonly dialect?: string;
  /** Marks the checker that defines the format. Plain assertions and snapshots use its spelling. */
  readonly reference?: boolean;
  /** Default: it may leave out any module, and may print aliases. */
  readonly spelling?: Spelling;
  /** Whether it reports an `assert_type` that fails. mdtest then makes sure that it evaluates each. Default: false. */
  readonly assertsTypes?: boolean;
  /** The keyword arguments with which a `reveal_type` asserts its own type. mdtest makes sure that it evaluates each. */
  readonly revealKeywords?: readonly string[];
  /** False if it finds no type for an `await` outside a function. Default: true. */
  readonly awaitsAtTop?: boolean;
  /** False for a linter, to which `# revealed:` does not apply. Default: true. */
  readonly reveals?: boolean;
  /** File extensions that it is asked about. Default: `.py` and `.pyi`. */
  readonly extensions?: readonly string[];
  /** Set if it names its own languages for code blocks. Each has the extension of its files, without the dot. */
  readonly languages?: Readonly<Record<string, string>>;
  /** Ends each of a suite's files with a newline. In ty's format, they have none. */
  readonly wantsFinalNewline?: boolean;
  /** The Python version for which a release's own test harness checks code by default. */
  harnessPython?(release: string | undefined): string;
  /** Without it, mdtest leaves the ignore comments of a Python test to the checker. */
  readonly ignores?: IgnoreComments;
  /** Set if it can check changed texts in the real project. Any other checker gets a mirror of the project. */
  readonly readsUnsaved?: boolean;
  /** Without it, tests share a process only through `serve`. */
  readonly sharing?: Sharing;
  /** Without it, `config-files` gives the checker the table with its name. */
  readonly settings?: SettingsReader;
  /** Why the checker cannot honour this setup, if it cannot. */
  unsupported?(setup: Setup, version?: string): string | undefined;
  /** Without it, `init` does not look for the checker in a project. */
  readonly usage?: Usage;
  /** The real files and folders that this setup makes the checker read, besides those that it lists itself. */
  inputs?(setup: Setup): string[];
  /** Checks the project in a new process. Throws unless the checker read every checked file. */
  check(project: Project, tool: Tool): Promise<Diagnostic[]>;
  /** Starts a session for this project's root and setup. */
  serve?(project: Project, tool: Tool): Promise<Session>;
  /** Configures the checker for this project, and returns the command of a server that gives hover and completion. */
  languageServer?(project: Project, tool: Tool): string[];
}
