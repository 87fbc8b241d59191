import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { globSync } from "tinyglobby";
import type { Table } from "../../../checker/checker.js";
import { isTable, listOf, subtable } from "../../../checker/settings/tables.js";
import { unique } from "../../collections/collections.js";
import { readPyproject } from "../../config/pyproject.js";
import { isFolder } from "../../text/paths.js";
import { fromPoetry, poetryRequirements, requirementsIn } from "./requirement-lists.js";
import { at, readIfThere, tablesAt, texts } from "./values.js";

/** The metadata of one distribution, from any build system. None of its code is run. */
export interface Metadata {
  readonly folder: string;
  readonly name: string;
  readonly requiresPython?: string;
  /** Missing if they are computed by the build. */
  readonly dependencies?: readonly string[];
  /** The requirements of each of its extras and groups. */
  readonly groups: readonly (readonly string[])[];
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

function dependenciesOf(folder: string, pyproject: Table, setupCfg: Table, script: string): string[] | undefined {
  const inFiles = (files: readonly string[]): string[] =>
    files.flatMap((file) => requirementsIn(path.resolve(folder, file)));
  const declared = at(pyproject, "project.dependencies") ?? at(pyproject, "tool.flit.metadata.requires");
  if (declared !== undefined) return texts(declared);
  const files = [
    "tool.setuptools.dynamic.dependencies.file",
    "tool.hatch.metadata.hooks.requirements_txt.files",
  ].flatMap((key) => texts(at(pyproject, key)));
  if (files.length > 0) return inFiles(files);
  const poetry = at(pyproject, "tool.poetry.dependencies");
  if (isTable(poetry)) return poetryRequirements(poetry);
  const [configured] = texts(at(setupCfg, "options.install_requires"));
  if (configured !== undefined) {
    if (configured.startsWith("file:")) return inFiles(listOf(configured.slice("file:".length)));
    return configured.split(configured.includes("\n") ? "\n" : /;(?!\s*\w+\s*(?:[<>=!~]+|in )\s*["'])/);
  }
  const isComputed =
    /\binstall_requires\b/.test(script) || texts(at(pyproject, "project.dynamic")).includes("dependencies");
  const named = /["']([\w./-]*requirements[\w./-]*\.(?:txt|in))["']/.exec(script)?.[1];
  return isComputed
    ? (literalIn(script, "install_requires") ?? (named === undefined ? undefined : inFiles([named])))
    : [];
}

function groupsOf(pyproject: Table, setupCfg: Table): string[][] {
  const lists = (table: unknown): string[][] => Object.values(isTable(table) ? table : {}).map(texts);
  const groups = subtable(pyproject, "dependency-groups");
  const members = (name: string, seen: readonly string[]): string[] =>
    (seen.includes(name) ? [] : [groups[name]].flat()).flatMap((item) =>
      isTable(item) ? members(String(item["include-group"]), [...seen, name]) : texts(item),
    );
  const ofPoetry = tablesAt(pyproject, "tool.poetry.group").map(({ dependencies }) => dependencies);
  return [
    ...lists(at(pyproject, "project.optional-dependencies")),
    ...Object.keys(groups).map((name) => members(name, [])),
    ...lists(at(pyproject, "tool.pdm.dev-dependencies")),
    texts(at(pyproject, "tool.uv.dev-dependencies")),
    ...tablesAt(pyproject, "tool.hatch.envs").map((env) => texts([env.dependencies, env["extra-dependencies"]].flat())),
    ...[...ofPoetry, at(pyproject, "tool.poetry.dev-dependencies")].filter(isTable).map(poetryRequirements),
    ...lists(setupCfg["options.extras_require"]).map((list) => list.flatMap((text) => text.split("\n"))),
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

function readMetadata(folder: string): Metadata {
  const [pyproject, setupCfg] = [readPyproject(folder), readIfThere(folder, "setup.cfg")];
  const script = existsSync(path.join(folder, "setup.py")) ? readFileSync(path.join(folder, "setup.py"), "utf8") : "";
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
  return { folder, name, requiresPython, dependencies, groups: groupsOf(pyproject, setupCfg), roots, modules };
}

/** The distributions in a folder: its own, the members of its workspace, and those that it depends on by path. */
export function distributionsIn(folder: string): Metadata[] {
  const pyproject = readPyproject(folder);
  const patterns = (key: string): string[] =>
    texts(at(pyproject, `tool.uv.workspace.${key}`)).map((glob) => `${glob}/pyproject.toml`);
  const members = globSync(patterns("members"), { cwd: folder, ignore: patterns("exclude"), absolute: true }).sort();
  const local = ["tool.uv.sources", "tool.poetry.dependencies"]
    .flatMap((key) => Object.values({ ...(at(pyproject, key) as object) }).filter(isTable))
    .flatMap((source) => texts(source.path).map((place) => path.resolve(folder, place)))
    .filter(isFolder);
  return unique([folder, ...members.map((file) => path.resolve(file, "..")), ...local]).map(readMetadata);
}
