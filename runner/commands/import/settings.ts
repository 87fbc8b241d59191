import path from "node:path";
import { stringify } from "smol-toml";
import { mypy } from "../../../checker/adapters/mypy/mypy.js";
import { pluginsOf, searchPathOf } from "../../../checker/adapters/mypy/paths.js";
import type { Table } from "../../../checker/checker.js";
import { layer, without } from "../../../checker/settings/tables.js";
import { iniAsTable } from "../../config/checker-files.js";
import { messageOf } from "../../errors/errors.js";
import { displayPath } from "../../text/paths.js";
import type { YamlCase } from "./cases.js";
import { readSkip } from "./skip.js";
import { Untranslatable } from "./untranslatable.js";

/** Where an import comes from and goes to. */
export interface Destination {
  readonly out: string;
  /** The base configuration, with its paths starting at `out`. */
  readonly base: Table;
}

/** Moves the paths in a mypy table from one starting folder to another. */
export function rebased(table: Table, from: string, to: string): Table {
  const move = (place: string): string => displayPath(path.resolve(from, place), to);
  return layer(without(table, "files", "packages", "modules", "exclude", "cache_dir"), {
    plugins: table.plugins && pluginsOf(table, move),
    mypy_path: table.mypy_path && searchPathOf(table, ":").map(move),
  });
}

function targetOf(table: Table): Table {
  const environment = layer({ "python-version": table.python_version?.toString(), "python-platform": table.platform });
  return Object.keys(environment).length > 0 ? { environment } : {};
}

export function configurationText({ base }: Destination): string {
  // mdtest checks unannotated functions unless told not to, and mypy by itself does not.
  const table = layer(
    base.strict === true ? {} : { check_untyped_defs: false },
    without(base, "python_version", "platform"),
  );
  return `checkers = ["${mypy.name}"]
module = "main"

# The packages and the version of the active environment, as under pytest. Override it with --python.
python = "active"

# As in pytest-mypy-plugins: no extra rules, only main.py is named to the checker, and messages match whole.
extra-rules = false
entry-only = true
exact-messages = ["${mypy.name}"]

${stringify({ ...targetOf(base), [mypy.name]: table }).trim()}
`;
}

function ownTable(ini: string, { base, out }: Destination): Table {
  let table: Table;
  try {
    table = rebased(iniAsTable(ini.split("\n"), mypy.name), process.cwd(), out);
  } catch (error) {
    throw new Untranslatable(`its \`mypy_config\` is not valid: ${messageOf(error)}`);
  }
  const overrides = table.overrides && [base.overrides ?? [], table.overrides].flat();
  return layer(
    table.strict === true && base.check_untyped_defs === undefined ? { check_untyped_defs: true } : {},
    table,
    { overrides },
  );
}

/** The `toml` fence of a case. */
export function settingsOf(item: YamlCase, destination: Destination): Table {
  const table = ownTable(item.mypy_config ?? "", destination);
  const variables = Object.fromEntries(
    (item.env ?? []).map((entry) => [entry.split("=")[0], entry.slice(entry.indexOf("=") + 1)]),
  );
  const roots: string[] = [variables.MYPYPATH, variables.PYTHONPATH]
    .flatMap((list) => list?.split(":") ?? [])
    .filter(Boolean);
  // A root is among the case's own files, or else on the real disk.
  const isOwn = (root: string): boolean =>
    (item.files ?? []).some((file) => path.posix.normalize(file.path).startsWith(path.posix.normalize(`${root}/`)));
  const orNothing = <Value extends object>(value: Value): Value | undefined =>
    Object.keys(value).length > 0 ? value : undefined;
  const environment = layer({
    "python-version": readSkip(item.skip).pythonVersion,
    "extra-paths": orNothing(roots.filter(isOwn)),
  });
  return layer(
    {
      paths: orNothing(
        roots.filter((root) => !isOwn(root)).map((root) => displayPath(path.resolve(root), destination.out)),
      ),
      environment: orNothing(environment),
      env: orNothing(without(variables, "MYPYPATH", "PYTHONPATH")),
      [mypy.name]: orNothing(without(table, "python_version", "platform")),
    },
    targetOf(table),
  );
}
