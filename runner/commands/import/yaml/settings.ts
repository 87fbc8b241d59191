import { existsSync } from "node:fs";
import path from "node:path";
import { mypy } from "../../../../checker/adapters/mypy/mypy.js";
import { withoutReserved } from "../../../../checker/adapters/mypy/options.js";
import { pluginsOf, searchPathOf } from "../../../../checker/adapters/mypy/paths.js";
import { fromIni, isIni } from "../../../../checker/adapters/mypy/settings-file.js";
import type { Table } from "../../../../checker/checker.js";
import { expandVariables, isTable, layer, listOf, subtable, without } from "../../../../checker/settings/tables.js";
import { unique } from "../../../collections/collections.js";
import { readDocument } from "../../../config/checker-files.js";
import { parseIni } from "../../../config/ini.js";
import { parseToml } from "../../../config/toml.js";
import { messageOf, SetupError } from "../../../errors/errors.js";
import { displayPath } from "../../../text/paths.js";
import { Untranslatable } from "../untranslatable.js";
import type { YamlCase } from "./cases.js";
import { variablesOf } from "./cases.js";
import { readSkip } from "./skip.js";

/** A configuration file of mypy's: the sections of an INI file, or the tables below `tool`. */
export interface Base {
  readonly format: "ini" | "toml";
  readonly document: Table;
  /** The folder that its paths are relative to. */
  readonly folder: string;
}

/** Where an import comes from and goes to. */
export interface Destination {
  readonly out: string;
  readonly base: Base;
  /** The import roots that every case has. */
  readonly paths: readonly string[];
}

export function readBase(file: string | undefined): Base {
  if (file === undefined) return { format: "ini", document: {}, folder: process.cwd() };
  const [document, folder] = [readDocument(file, mypy.name), path.dirname(path.resolve(file))];
  if (!isIni(file)) {
    // pytest-mypy-plugins passes on only mypy's own table. The others are kept too, because plugins are meant to read
    // theirs.
    const tool = subtable(document, "tool");
    if (!isTable(tool[mypy.name]))
      throw new SetupError(
        "there is no [tool.mypy] table in this file. Give --mypy-config the file that has mypy's settings",
        { file: displayPath(file), line: 1 },
      );
    return { format: "toml", document: tool, folder };
  }
  return { format: "ini", document, folder };
}

function orNothing<Value extends object>(value: Value): Value | undefined {
  return Object.keys(value).length > 0 ? value : undefined;
}

/** mypy's table, and the tables that its plugins may read. In a shared file, those are the ones named like a plugin. */
function split({ format, document }: Base): { table: Table; tool: Table } {
  const { table, others } =
    format === "ini"
      ? fromIni(document)
      : { table: subtable(document, mypy.name), others: without(document, mypy.name) };
  const words = listOf(table.plugins).flatMap((plugin) => plugin.toLowerCase().match(/[a-z\d]{3,}/g) ?? []);
  const isShared = format === "toml" || ["metadata", "options", "flake8", "tool:pytest"].some((name) => name in others);
  const isForPlugin = (name: string): boolean =>
    !isShared || [mypy.name, "plugin", ...words].some((word) => name.toLowerCase().includes(word));
  const kept = Object.keys(others).filter((name) => words.length > 0 && isForPlugin(name));
  return { table: withoutReserved(table), tool: Object.fromEntries(kept.map((name) => [name, others[name]])) };
}

/** A base's tables, with their paths made relative to `out`. Paths to a case's own files are left as they are. */
function relocated(
  base: Base,
  out: string,
  isOwn: (place: string) => boolean = () => false,
): { table: Table; tool: Table; roots: string[] } {
  const { table, tool } = split(base);
  const move = (place: string): string => (isOwn(place) ? place : displayPath(path.resolve(base.folder, place), out));
  const search = searchPathOf(table).map((entry) => expandVariables(entry, { MYPY_CONFIG_FILE_DIR: "." }));
  const moved = layer(without(table, "mypy_path"), {
    plugins: table.plugins && pluginsOf(table, move),
    mypy_path: orNothing(search.filter((entry) => !isOwn(entry)).map(move)),
  });
  // mdtest checks unannotated functions unless told not to, and mypy by itself does not.
  return { table: layer({ check_untyped_defs: table.strict === true }, moved), tool, roots: search.filter(isOwn) };
}

function asSettings(table: Table, tool: Table, environment: Table = {}): Table {
  const target = layer(environment, {
    "python-version": table.python_version?.toString(),
    "python-platform": table.platform,
  });
  return layer({
    environment: orNothing(target),
    [mypy.name]: orNothing(without(table, "python_version", "platform")),
    tool: orNothing(tool),
  });
}

/** The settings that keep the behaviour of pytest-mypy-plugins. */
export function yamlSettings({ base, out, paths }: Destination): Table {
  const { table, tool } = relocated(base, out);
  return layer(
    {
      module: "main",
      "entry-only": true,
      "exact-messages": [mypy.name],
      "exact-types": [mypy.name],
      paths: orNothing(paths),
      "tool-format": base.format === "ini" ? "ini" : undefined,
    },
    asSettings(table, tool),
  );
}

/** A case's `mypy_config` over its base, as pytest-mypy-plugins joins them: key by key. */
function joined({ mypy_config: text, base: other }: YamlCase, common: Base): Base {
  const base = other === undefined ? common : readBase(other);
  const lines = (text ?? "").split("\n");
  try {
    if (base.format === "ini") return { ...base, document: layer(base.document, parseIni(lines, mypy.name)) };
    const own = parseToml(lines);
    return { ...base, document: layer(base.document, subtable(own, "tool"), { [mypy.name]: without(own, "tool") }) };
  } catch (error) {
    throw new Untranslatable(`its \`mypy_config\` is not valid: ${messageOf(error)}`);
  }
}

/** The overrides that turn `base` into `wanted`. */
function difference(base: Table, wanted: Table): Table {
  const entries = Object.entries(wanted).map(([key, value]) => {
    if (isTable(value) && isTable(base[key])) return [key, orNothing(difference(subtable(base, key), value))];
    return [key, JSON.stringify(value) === JSON.stringify(base[key]) ? undefined : value];
  });
  return layer(Object.fromEntries(entries));
}

/** The `toml` fence of a case. */
export function settingsOf(item: YamlCase, { base, out, paths }: Destination): Table {
  const isOwn = (place: string): boolean =>
    (item.files ?? []).some((file) =>
      `${path.posix.normalize(file.path)}/`.startsWith(path.posix.normalize(`${place.replace(/:\w+$/, "")}/`)),
    );
  const [common, own] = [relocated(base, out), relocated(joined(item, base), out, isOwn)];
  const variables = variablesOf(item);
  const roots: string[] = [variables.MYPYPATH, variables.PYTHONPATH]
    .flatMap((list) => list?.split(":") ?? [])
    .filter(Boolean);
  // A root is either among the case's own files or on the real disk. mypy ignores one that does not exist.
  const real = roots
    .filter((root) => !isOwn(root) && existsSync(root))
    .map((root) => displayPath(path.resolve(root), out));
  const { pythonVersion, pythonPlatform } = readSkip(item.skip);
  const environment = {
    "python-version": pythonVersion,
    "python-platform": pythonPlatform,
    "extra-paths": orNothing(unique([...roots.filter(isOwn), ...own.roots])),
  };
  return layer(
    {
      paths: real.length > 0 ? unique([...real, ...paths]) : undefined,
      env: orNothing(without(variables, "MYPYPATH", "PYTHONPATH")),
    },
    asSettings(difference(common.table, own.table), difference(common.tool, own.tool), environment),
  );
}
