import { existsSync } from "node:fs";
import path from "node:path";
import type { Table } from "../../../checker/checker.js";
import { readRegularFile } from "../../../checker/project/read.js";
import { isTable, listOf, subtable } from "../../../checker/settings/tables.js";
import { readPyproject } from "../../config/pyproject.js";
import { fromPoetry, poetryRequirements, requirementsIn } from "./requirement-lists.js";
import { at, readIfThere, texts } from "./values.js";

/** An extra, a dependency group or an environment. */
export interface RequirementGroup {
  readonly name: string;
  readonly requirements: readonly string[];
}

/** The metadata of one distribution, from any build system. None of its code is run. */
export interface Metadata {
  readonly folder: string;
  readonly name: string;
  readonly requiresPython?: string;
  /** Missing if they are computed by the build. */
  readonly dependencies?: readonly string[];
  /** The files from which the dependencies were read. */
  readonly requirementsFiles: readonly string[];
  readonly groups: readonly RequirementGroup[];
  /** Requirements that only say which release or location to use, if the package is needed. */
  readonly overrides: readonly string[];
  /** The folders in which it says that its packages are. */
  readonly roots: readonly string[];
  /** The names that it gives for its top-level modules. */
  readonly modules: readonly string[];
}

/** The literal that `setup.py` gives to an argument, directly or through a variable. */
function literalIn(script: string, argument: string): string[] | undefined {
  const value = (name: string): string | undefined =>
    new RegExp(
      String.raw`\b${name}\s*=\s*([[(](?:"[^"]*"|'[^']*'|#.*\n|[\s,])*[\])]|"[^"]*"|'[^']*'|\w+(?=\s*[,)]))`,
    ).exec(script)?.[1];
  const direct = value(argument);
  const literal = direct !== undefined && /^\w/.test(direct) ? value(`(?<=^|\\n)${direct}`) : direct;
  if (literal === undefined || /^\w/.test(literal)) return undefined;
  return [...literal.matchAll(/"([^"]*)"|'([^']*)'|#.*/g)].flatMap(([, double, single]) => double ?? single ?? []);
}

type Dependencies = Pick<Metadata, "dependencies" | "requirementsFiles">;

function dependenciesOf(folder: string, pyproject: Table, setupCfg: Table, script: string): Dependencies {
  const listed = (dependencies?: string[]): Dependencies => ({ dependencies, requirementsFiles: [] });
  const inFiles = (names: readonly string[]): Dependencies => {
    const requirementsFiles = names.map((name) => path.resolve(folder, name));
    return { dependencies: requirementsFiles.flatMap(requirementsIn), requirementsFiles };
  };
  const declared = at(pyproject, "project.dependencies") ?? at(pyproject, "tool.flit.metadata.requires");
  if (declared !== undefined) return listed(texts(declared));
  const files = [
    "tool.setuptools.dynamic.dependencies.file",
    "tool.hatch.metadata.hooks.requirements_txt.files",
  ].flatMap((key) => texts(at(pyproject, key)));
  if (files.length > 0) return inFiles(files);
  const poetry = at(pyproject, "tool.poetry.dependencies");
  if (isTable(poetry)) return listed(poetryRequirements(poetry));
  const [configured] = texts(at(setupCfg, "options.install_requires"));
  if (configured !== undefined) {
    if (configured.startsWith("file:")) return inFiles(listOf(configured.slice("file:".length)));
    return listed(configured.split(configured.includes("\n") ? "\n" : /;(?!\s*\w+\s*(?:[<>=!~]+|in )\s*["'])/));
  }
  const isComputed =
    /\binstall_requires\b/.test(script) || texts(at(pyproject, "project.dynamic")).includes("dependencies");
  const named = /["'](?=[\w./-]*requirements)([\w./-]*\.(?:txt|in))["']/.exec(script)?.[1];
  const literal = isComputed ? literalIn(script, "install_requires") : [];
  return literal === undefined && named !== undefined ? inFiles([named]) : listed(literal);
}

function groupsOf(pyproject: Table, setupCfg: Table): RequirementGroup[] {
  const each = (table: unknown, read: (value: unknown, name: string) => string[] = texts): RequirementGroup[] =>
    Object.entries(isTable(table) ? table : {}).map(([name, value]) => ({ name, requirements: read(value, name) }));
  const groups = subtable(pyproject, "dependency-groups");
  const members = (name: string, seen: readonly string[]): string[] =>
    (seen.includes(name) ? [] : [groups[name]].flat()).flatMap((item) =>
      isTable(item) ? members(String(item["include-group"]), [...seen, name]) : texts(item),
    );
  const ofPoetry = (table: unknown): string[] => (isTable(table) ? poetryRequirements(table) : []);
  const field = (table: unknown, key: string): unknown => (isTable(table) ? table[key] : undefined);
  return [
    ...each(at(pyproject, "project.optional-dependencies")),
    ...each(groups, (_, name) => members(name, [])),
    ...each(at(pyproject, "tool.pdm.dev-dependencies")),
    ...each({ dev: at(pyproject, "tool.uv.dev-dependencies") }),
    ...each(at(pyproject, "tool.hatch.envs"), (env) =>
      ["dependencies", "extra-dependencies"].flatMap((key) => texts(field(env, key))),
    ),
    ...each(at(pyproject, "tool.poetry.group"), (group) => ofPoetry(field(group, "dependencies"))),
    ...each({ dev: at(pyproject, "tool.poetry.dev-dependencies") }, ofPoetry),
    ...each(setupCfg["options.extras_require"], (list) => texts(list).flatMap((text) => text.split("\n"))),
  ];
}

const ROOT_KEYS = [
  ...["maturin.python-source", "setuptools.package-dir.", "setuptools.packages.find.where", "pdm.build.package-dir"],
  ...["uv.build-backend.module-root", "hatch.build.sources", "hatch.build.targets.wheel.sources"],
];
const PACKAGE_KEYS = ["hatch.build.targets.wheel.packages", "hatch.build.packages", "scikit-build.wheel.packages"];
const MODULE_KEYS = [
  "maturin.module-name",
  "uv.build-backend.module-name",
  "flit.module.name",
  "flit.metadata.module",
  "setuptools.py-modules",
];

export function readMetadata(folder: string): Metadata {
  const [pyproject, setupCfg] = [readPyproject(folder), readIfThere(folder, "setup.cfg")];
  const script = existsSync(path.join(folder, "setup.py"))
    ? readRegularFile(path.join(folder, "setup.py"), "utf8")
    : "";
  const ofTools = (keys: readonly string[]): string[] => keys.flatMap((key) => texts(at(pyproject, `tool.${key}`)));
  const poetry = [at(pyproject, "tool.poetry.packages")].flat().filter(isTable);
  const packages = [
    ...ofTools(PACKAGE_KEYS),
    ...poetry.map(({ from = ".", include }) => `${from}/${String(include).split("/")[0]}`),
    ...Object.entries(subtable(subtable(subtable(pyproject, "tool"), "setuptools"), "package-dir")).flatMap(
      ([name, place]) => (name === "" ? [] : texts(place)),
    ),
  ];
  const [name = path.basename(folder)] = [
    ...["project.name", "tool.poetry.name"].flatMap((key) => texts(at(pyproject, key))),
    ...texts(at(setupCfg, "metadata.name")),
    ...(literalIn(script, "name") ?? []),
  ];
  const [requiresPython] = [
    ...["project.requires-python", "tool.flit.metadata.requires-python"].flatMap((key) => texts(at(pyproject, key))),
    ...texts(at(pyproject, "tool.poetry.dependencies.python")).map(fromPoetry),
    ...texts(at(setupCfg, "options.python_requires")),
    ...(literalIn(script, "python_requires") ?? []),
  ];
  const roots = [
    ...ofTools(ROOT_KEYS),
    ...packages.map((place) => path.posix.dirname(place)),
    ...texts(at(setupCfg, "options.package_dir")).flatMap((text) => /^\s*=\s*(\S+)/m.exec(text)?.[1] ?? []),
    ...texts(subtable(setupCfg, "options.packages.find").where),
    ...(/package_dir\s*=\s*\{\s*(?:""|'')\s*:\s*["'](.*?)["']/.exec(script)?.slice(1) ?? []),
  ];
  const modules = [...ofTools(MODULE_KEYS), ...packages.map((place) => path.posix.basename(place))];
  const dependencies = dependenciesOf(folder, pyproject, setupCfg, script);
  const overrides = [
    ...ofTools(["uv.override-dependencies", "uv.constraint-dependencies"]),
    ...(literalIn(script, "dependency_links") ?? []),
  ];
  const groups = groupsOf(pyproject, setupCfg);
  return { folder, name, requiresPython, ...dependencies, groups, overrides, roots, modules };
}
