import { stringify } from "smol-toml";
import type { Table } from "../../../checker/checker.js";
import { displayPath } from "../../text/paths.js";

/** What goes into a new `mdtest.toml`. */
export interface Draft {
  readonly include: readonly string[];
  readonly checkers: readonly string[];
  /** The import roots. */
  readonly roots: readonly string[];
  /** The folders of the packages that have a `py.typed` file. */
  readonly typedPackages?: readonly string[];
  readonly pythonVersion?: string | readonly string[];
  readonly environment?: string;
  readonly dependencies: readonly string[];
  /** For each checker that has one, the project's own configuration file. */
  readonly configFiles: Readonly<Record<string, string>>;
  readonly excludeFor?: Readonly<Record<string, readonly string[]>>;
  readonly marks?: Readonly<Record<string, readonly string[] | undefined>>;
  /** For each checker, the settings that the project needs and its configuration file lacks. */
  readonly tables: Readonly<Record<string, Table>>;
}

function list(items: readonly string[]): string {
  const quoted = items.map((item) => JSON.stringify(item));
  return quoted.join(", ").length > 80
    ? `[\n${quoted.map((item) => `  ${item},\n`).join("")}]`
    : `[${quoted.join(", ")}]`;
}

function tables(comment: string, content: Table): string | false {
  const isFilled = Object.values(content).some((inner) => Object.keys(inner as Table).length > 0);
  return isFilled && `# ${comment}\n${stringify(content).trim()}`;
}

export function configurationText(draft: Draft, folder: string): string {
  const { include, checkers, roots, pythonVersion, environment, dependencies, configFiles, typedPackages = [] } = draft;
  const skipped = Object.entries(draft.excludeFor ?? {}).map(([name, globs]) => `${name} = ${list(globs)}`);
  const blocks = [
    `include = ${list(include)}\ncheckers = ${list(checkers)}`,
    roots.length > 0 &&
      `# Folders with your own code. The tests can import it without installing it.\npaths = ${list(roots.map((root) => displayPath(root, folder)))}`,
    typedPackages.length > 0 &&
      `# The run fails if one of these packages has no py.typed file. Without it, your users' checkers may ignore its types.\ntyped-packages = ${list(typedPackages.map((one) => displayPath(one, folder)))}`,
    "# Run each checker with its default rules, without the extra ones that mdtest can turn on.\nextra-rules = false\n# Accept any spelling of a type, such as `Optional[int]` for `int | None`. Checkers listed here must match exactly.\nexact-types = []",
    environment &&
      `# The tests can import the packages that are installed in this environment.\npython = "${environment}"`,
    pythonVersion &&
      `# The Python version to check for. Give a list to run each test once for each version.\n[environment]\npython-version = ${typeof pythonVersion === "string" ? `"${pythonVersion}"` : list(pythonVersion)}`,
    !environment &&
      dependencies.length > 0 &&
      `# Packages to install for all tests. Their versions come from your uv.lock or pylock.toml, or else from mdtest.lock.\n[project]\ndependencies = ${list(dependencies)}`,
    tables("Your checkers' config files, which apply to the tests too.", { "config-files": configFiles }),
    skipped.length > 0 &&
      `# Files that each checker skips, because your project does not run it on them.\n[exclude-for]\n${skipped.join("\n")}`,
    Object.keys(draft.marks ?? {}).length > 0 &&
      tables("The tool that comments such as `# E: text` in these files were written for.", {
        format: { marks: draft.marks },
      }),
    tables("Extra settings for each checker. They override those in its config file.", draft.tables),
  ];
  return `${blocks.filter(Boolean).join("\n\n")}\n`;
}
