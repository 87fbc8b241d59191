import { existsSync, lstatSync } from "node:fs";
import path from "node:path";
import { globSync } from "tinyglobby";
import { readRegularFile } from "../../../checker/project/read.js";
import { unique } from "../../collections/collections.js";
import { searchableText } from "../../text/encoding.js";
import { commonFolder, toPosix } from "../../text/paths.js";
import { NOT_SOURCE_FOLDERS } from "./sources.js";

/** The tests and documentation that a project already has and mdtest can run. Paths are relative to its folder. */
export interface Existing {
  /** Globs of the suites that need no import. */
  readonly suites: readonly string[];
  /** The arguments that import its type tests in YAML. */
  readonly yamlImport?: readonly string[];
  /** The files and folders of documentation that have examples in Python. */
  readonly documents: readonly string[];
}

/** The flags of `import` for the options that the project gives pytest-mypy-plugins. */
function runnerFlags(folder: string): string[] {
  const files = ["pytest.ini", "pyproject.toml", "tox.ini", "setup.cfg", "pytest.toml"].map((name) =>
    path.join(folder, name),
  );
  const text = files
    .filter(existsSync)
    .map((file) => readRegularFile(file, "utf8"))
    .join("\n");
  const flag = (ours: string, theirs: string): string[] => {
    const value = new RegExp(String.raw`--mypy-(?:${theirs})[=\s"',]+([\w./-]+)`).exec(text)?.[1];
    return value === undefined ? [] : [ours, value];
  };
  return [...flag("--mypy-config", "ini-file|pyproject-toml-file"), ...flag("--extension-hook", "extension-hook")];
}

export function existingTests(folder: string, out: string): Existing {
  const having = (patterns: readonly string[], content: RegExp): string[] =>
    globSync([...patterns], { cwd: folder, ignore: NOT_SOURCE_FOLDERS })
      .filter((file) => content.test(searchableText(readRegularFile(path.join(folder, file)))))
      .sort();
  const yaml = having(["**/test[-_]*.{yml,yaml}"], /^-\s+case:/m);
  const imported = having(["*/**/mdtest.toml"], /^inherit = true/m).map(
    (file) => `${path.posix.dirname(file)}/**/*.md`,
  );
  const pages = having(
    ["README*.{md,rst}", "doc{,s}/**/*.{md,rst}"],
    /^[ \t]*(?:[`~]{3,}[ \t]*\{?\.?py|>>> |\.\. (?:code\S*:: py|doctest::|testcode::))|\{code-block\} py/m,
  );
  const isOriginal = (file: string): boolean => !lstatSync(path.join(folder, file)).isSymbolicLink();
  return {
    documents: unique(pages.filter(isOriginal).map((file) => file.split("/")[0] ?? "")),
    suites: [...imported, ...(having(["**/test_typing_*.md"], /^/).length > 0 ? ["**/test_typing_*.md"] : [])],
    yamlImport:
      yaml.length > 0 && imported.length === 0
        ? [toPosix(commonFolder(yaml) ?? "."), "--out", `${out}/imported`, ...runnerFlags(folder)]
        : undefined,
  };
}
