import type { Table } from "../../../checker/checker.js";
import { isTable } from "../../../checker/settings/tables.js";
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

function keyText(key: string): string {
  return /^[\w-]+$/.test(key) ? key : JSON.stringify(key);
}

function valueText(value: unknown): string {
  if (isTable(value)) return `{ ${dotted(value).join(", ")} }`;
  if (!Array.isArray(value)) return JSON.stringify(value);
  const items = value.map(valueText);
  return items.join(", ").length > 80 ? `[\n${items.map((item) => `  ${item},\n`).join("")}]` : `[${items.join(", ")}]`;
}

function dotted(table: Table): string[] {
  return Object.entries(table).flatMap(([key, value]) => {
    if (value === undefined) return [];
    return isTable(value)
      ? dotted(value).map((line) => `${keyText(key)}.${line}`)
      : `${keyText(key)} = ${valueText(value)}`;
  });
}

/** The file has no table headers, so a setting from the manual can be added on any line. */
function block(comment: string, table: Table): string[] {
  const lines = dotted(table);
  return lines.length > 0 ? [[...(comment ? [`# ${comment}`] : []), ...lines].join("\n")] : [];
}

export function configurationText(draft: Draft, folder: string): string {
  const { include, checkers, roots, pythonVersion, environment, dependencies, configFiles, typedPackages = [] } = draft;
  const inFolder = (places: readonly string[]): string[] | undefined =>
    places.length > 0 ? places.map((place) => displayPath(place, folder)) : undefined;
  const blocks = [
    block("", { include, checkers }),
    block("Folders with your own code. The tests can import it without installing it.", { paths: inFolder(roots) }),
    block(
      "The run fails if one of these packages has no py.typed file. Without it, your users' checkers may ignore its types.",
      { "typed-packages": inFolder(typedPackages) },
    ),
    block("Run each checker with its default rules, without the extra ones that mdtest can turn on.", {
      "extra-rules": false,
    }),
    block(
      "Accept any spelling of a type, such as `Optional[int]` for `int | None`. Checkers listed here must match exactly.",
      { "exact-types": [] },
    ),
    block("The tests can import the packages that are installed in this environment.", { python: environment }),
    block("The Python version to check for. Give a list to run each test once for each version.", {
      environment: { "python-version": pythonVersion },
    }),
    block(
      "Packages to install for all tests. Their versions come from your uv.lock or pylock.toml, or else from mdtest.lock.",
      { project: { dependencies: !environment && dependencies.length > 0 ? dependencies : undefined } },
    ),
    block("Your checkers' config files, which apply to the tests too.", { "config-files": configFiles }),
    block("Files that each checker skips, because your project does not run it on them.", {
      "exclude-for": draft.excludeFor,
    }),
    block("The tool that comments such as `# E: text` in these files were written for.", {
      format: { marks: draft.marks },
    }),
    block("Extra settings for each checker. They override those in its config file.", draft.tables),
  ];
  return `${blocks.flat().join("\n\n")}\n`;
}
