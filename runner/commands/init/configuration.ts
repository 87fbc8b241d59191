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
      `# Your own code, which the tests import without installing it.\npaths = ${list(roots.map((root) => displayPath(root, folder)))}`,
    typedPackages.length > 0 &&
      `# The run fails if one of these loses its py.typed file, which users of the installed package need.\ntyped-packages = ${list(typedPackages.map((one) => displayPath(one, folder)))}`,
    "# Each checker runs with its own default rules, and may spell a type in its own way.\nextra-rules = false\nexact-types = []",
    environment && `# The tests see the packages of this environment.\npython = "${environment}"`,
    pythonVersion &&
      `# A list runs each test once for each version.\n[environment]\npython-version = ${typeof pythonVersion === "string" ? `"${pythonVersion}"` : list(pythonVersion)}`,
    !environment &&
      dependencies.length > 0 &&
      `# Installed for all tests, as locked in mdtest.lock.\n[project]\ndependencies = ${list(dependencies)}`,
    tables("The tests are checked under your own settings.", { "config-files": configFiles }),
    skipped.length > 0 &&
      `# Your own runs of these checkers leave these files out.\n[exclude-for]\n${skipped.join("\n")}`,
    tables("What your project needs besides the settings in its config files.", draft.tables),
  ];
  return `${blocks.filter(Boolean).join("\n\n")}\n`;
}
