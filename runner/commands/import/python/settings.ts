// The settings that make a suite be checked the same way as its original file.

import { existsSync } from "node:fs";
import path from "node:path";
import { isDeepStrictEqual } from "node:util";
import { mypy } from "../../../../checker/adapters/mypy/mypy.js";
import type { Table } from "../../../../checker/checker.js";
import { isTable, layer, subtable } from "../../../../checker/settings/tables.js";
import { unique } from "../../../collections/collections.js";
import { readCheckerFile } from "../../../config/checker-files.js";
import type { Case } from "../../../plan/case.js";
import { effectiveSettings } from "../../../plan/conditions.js";
import { displayPath, isWithin } from "../../../text/paths.js";
import { strictnessOf } from "./from-marks.js";
import type { Checked } from "./runs.js";

/** Where a suite goes. */
export interface Destination {
  /** The folder of its configuration. */
  readonly out: string;
  readonly file: string;
  /** The real folder that its `/src` stands for. */
  readonly root: string;
}

export interface SuiteSettings {
  readonly table: Table;
  /** The project's settings for the suite's folder that the file's own folder does not have. */
  readonly extraSettings: readonly string[];
}

const COPIED = ["environment", "rules", "analysis", "env", "tool", "tool-format", "extra-rules", "exact-messages"];
const PATH_KEY = /path|_dir$|^root$|typeshed|^plugins$/i;

/** A checker's table, with its paths made relative to another folder. */
function moved(table: Table, from: string, to: string): Table {
  const move = (key: string, value: unknown): unknown => {
    if (Array.isArray(value)) return value.map((item) => move(key, item));
    if (isTable(value)) return moved(value, from, to);
    if (typeof value !== "string" || !PATH_KEY.test(key) || (key === "plugins" && !value.endsWith(".py"))) return value;
    return existsSync(path.resolve(from, value)) ? displayPath(path.resolve(from, value), to) : value;
  };
  return Object.fromEntries(Object.entries(table).map(([key, value]) => [key, move(key, value)]));
}

/**
 * A config file may have different per-path settings for the suite's folder than for the original file. The suite gets
 * the original's.
 */
function byPath(
  { suite, conditions, rules: { checker } }: Case,
  file: string,
  { out, root, file: target }: Destination,
): SuiteSettings {
  const tableFor = (folder: string, testFolder: string): Table =>
    readCheckerFile(file, checker, { folder, testFolder, workingFolder: path.dirname(file) }, conditions.setup.env)
      ?.table ?? {};
  const [before, after] = [
    tableFor(root, path.dirname(suite.path)),
    tableFor(path.dirname(target), path.dirname(target)),
  ];
  const differing = unique([...Object.keys(before), ...Object.keys(after)]).filter(
    (key) => !isDeepStrictEqual(before[key], after[key]),
  );
  const values = differing.map((key) => [key, before[key] ?? (Array.isArray(after[key]) ? [] : undefined)] as const);
  return {
    table: moved(layer(Object.fromEntries(values)), out, out),
    extraSettings: values.flatMap(([key, value]) =>
      value === undefined ? [`\`${key}\` in ${displayPath(file)}`] : [],
    ),
  };
}

function checkerPart(item: Case, destination: Destination, mypyConfig: string | undefined): SuiteSettings {
  const { name } = item.rules.checker;
  const file = name === mypy.name && mypyConfig ? path.resolve(mypyConfig) : item.conditions.files[0];
  if (file === undefined) return { table: {}, extraSettings: [] };
  const { table, extraSettings } = byPath(item, file, destination);
  const own = Object.keys(table).length > 0 ? table : undefined;
  return { table: { "config-files": { [name]: displayPath(file, destination.out) }, [name]: own }, extraSettings };
}

/** mdtest has mypy check the unannotated functions of a suite unless it is told not to. mypy by itself does not. */
function untypedDefinitions(cases: readonly Case[]): Table {
  const { table = {} } = cases.find(({ rules }) => rules.checker === mypy)?.conditions.setup ?? {};
  return "check_untyped_defs" in table || table.strict === true ? {} : { [mypy.name]: { check_untyped_defs: false } };
}

/** `roots` are the project's folders that the file imports from. */
export function suiteSettings(
  checked: Checked,
  destination: Destination,
  roots: readonly string[],
  mypyConfig?: string,
): SuiteSettings {
  const { suite, test, byChecker, cases } = checked;
  const { out } = destination;
  const { file, folder, known } = suite.config;
  const settings = effectiveSettings(suite, test);
  const inherits = file !== undefined && isWithin(folder, out) && folder !== out;
  const paths = [...(inherits ? [] : (cases[0]?.conditions.setup.userPaths ?? [])), ...roots];
  const tables = [...known.keys()].filter((name) => name in settings);
  const parts = byChecker.map(({ item }) => checkerPart(item, destination, mypyConfig));
  const table = layer(
    Object.fromEntries(COPIED.map((key) => [key, settings[key]])),
    { project: inherits ? undefined : settings.project },
    { paths: paths.length > 0 ? unique(paths).map((root) => displayPath(root, out)) : undefined },
    strictnessOf(test.marks?.tool),
    { "allow-reveals": test.marks?.tool?.checker === undefined || settings["allow-reveals"] === true },
    untypedDefinitions(cases),
    ...parts.map((part) => part.table),
    Object.fromEntries(tables.map((name) => [name, moved(subtable(settings, name), folder, out)])),
  );
  return { table, extraSettings: parts.flatMap(({ extraSettings }) => extraSettings) };
}

/** The settings that are equal in all these tables. */
export function commonPart([first = {}, ...others]: readonly Table[]): Table {
  const entries = Object.entries(first).flatMap(([key, value]) => {
    if (others.every((other) => isDeepStrictEqual(other[key], value))) return [[key, value]];
    const inner = isTable(value) ? commonPart([value, ...others.map((other) => subtable(other, key))]) : {};
    return Object.keys(inner).length > 0 ? [[key, inner]] : [];
  });
  return Object.fromEntries(entries);
}

/** The settings of a table that are not in the common part. */
export function ownPart(table: Table, common: Table): Table {
  const entries = Object.entries(table)
    .filter(([key, value]) => !isDeepStrictEqual(common[key], value))
    .map(([key, value]) => [key, isTable(value) ? ownPart(value, subtable(common, key)) : value]);
  return Object.fromEntries(entries);
}
