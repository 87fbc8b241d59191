import { existsSync } from "node:fs";
import path from "node:path";
import { stringify } from "smol-toml";
import type {
  Checker,
  Diagnostic,
  Documents,
  Project,
  ProjectConfig,
  ProjectSettings,
  Session,
  SettingsReader,
  SettingsSource,
  Table,
  Tool,
} from "../checker.js";
import { serveOverLsp } from "../lsp/session.js";
import { execute } from "../process/process.js";
import { withPlainNames } from "../project/aliases.js";
import {
  checkedFiles,
  executable,
  fallbackRoots,
  importRoots,
  onDisk,
  searchRoots,
  writeConfiguration,
} from "../project/disk.js";
import { hollowEnvironment } from "../project/environment.js";
import { overridden, ownTableOf, rootOf, targetFlags } from "../settings/documents.js";
import { unsupportedReason } from "../settings/support.js";
import { layer, subtable, without } from "../settings/tables.js";
import { escapeGlob, escapeVariables } from "./escapes.js";
import { sharedOptions, withoutReserved } from "./mypy/options.js";
import { isOnceARun, readReport, revealComplaint, revealedType } from "./mypy/output.js";
import { searchFolders, searchInputs } from "./mypy/paths.js";
import { changeMypyTables, isIni, MYPY_SETTINGS, readMypyFile } from "./mypy/settings-file.js";
import { MYPY_USAGE } from "./mypy/usage.js";

/** The mypy settings that mdtest reads or changes, and so moves to zuban's own table. */
const MOVED_KEYS = [
  "mypy_path",
  "check_untyped_defs",
  "enable_error_code",
  "disable_error_code",
  "python_version",
  "platform",
  "python_executable",
];

const INI_FILES = MYPY_SETTINGS.files.filter(isIni);

/** `[tool.zuban]` goes on top of mypy's settings, which may be in another file of its folder. */
function mypyPart(source: SettingsSource, hasOwn: boolean): Table | undefined {
  const { file, isPassed } = source;
  const here = isIni(file) || "tool" in source.read(file) ? readMypyFile(source)?.table : undefined;
  if (here || !hasOwn || isPassed) return here;
  const others = INI_FILES.map((name) => path.join(path.dirname(file), name)).filter(existsSync);
  return others.map((other) => readMypyFile({ ...source, file: other })?.table).find(Boolean);
}

/** zuban ignores unknown settings in mypy's table but rejects them in its own, so the two tables are kept apart. */
function readSettings(source: SettingsSource): ProjectSettings | undefined {
  const own = readMypyFile(source, "zuban")?.table;
  const mypy = mypyPart(source, own !== undefined);
  if (!mypy) return own && { table: own };
  const moved = Object.fromEntries(MOVED_KEYS.map((key) => [key, mypy[key]]));
  return { table: layer(moved, { mypy: without(mypy, ...MOVED_KEYS) }, own ?? {}) };
}

/** mdtest's table goes into `[tool.zuban]`, unless zuban is given an INI file and reads nothing else. */
function withOverrides({ setup }: Project, config: ProjectConfig): Documents {
  const documents = overridden(config, SETTINGS, withoutReserved);
  const own = withoutReserved(ownTableOf(setup));
  if (Object.keys(own).length === 0) return documents;
  const file = (config.isPassed && config.file) || path.join(rootOf(config), "pyproject.toml");
  const placed = layer(own, { mypy_path: own.mypy_path && searchFolders(setup) });
  const { [file]: document = {} } = documents;
  const changed = isIni(file)
    ? SETTINGS.change(file, document, (table) => layer(table, placed))
    : layer(document, { tool: { zuban: placed } });
  return { ...documents, [file]: changed };
}

const SETTINGS: SettingsReader = {
  files: ["pyproject.toml", ...INI_FILES],
  read: readSettings,
  change: changeMypyTables("mypy", "zuban"),
  target: MYPY_SETTINGS.target,
  switchedOn: (table, isOwn) => ({
    ...MYPY_SETTINGS.switchedOn(table, isOwn),
    ...("mypy" in table && { mypy: MYPY_SETTINGS.switchedOn(subtable(table, "mypy"), isOwn) }),
  }),
  withOverrides,
};

function flagsInPlace(project: Project, { file, isPassed }: ProjectConfig): string[] {
  const { root, setup } = project;
  return [
    ...(isPassed && file ? ["--config-file", file] : []),
    ...targetFlags(setup, "--python-version", "--platform"),
    ...["--python-executable", executable(hollowEnvironment(project), "python")],
    ...[...importRoots(project), ...fallbackRoots(project)].flatMap((folder) => ["--extra-search-path", folder]),
    ...(setup.typeshed ? ["--custom-typeshed-dir", onDisk(root, setup.typeshed)] : []),
    ...(setup.extraRules ? ["--enable-error-code", "possibly-undefined"] : []),
  ];
}

function configure(project: Project): string {
  const { setup } = project;
  const shared = sharedOptions(project);
  const paths = {
    mypy_path: setup.inPlace ? [...searchRoots(project), ...searchFolders(setup)] : shared.mypy_path,
    python_executable: executable(hollowEnvironment(project), "python"),
  };
  const zuban = { ...without(shared, "mypy"), ...escapeVariables(paths) };
  return writeConfiguration(
    project,
    "pyproject.toml",
    stringify({ tool: { mypy: withoutReserved(subtable(setup.table, "mypy")), zuban } }),
  );
}

async function check(project: Project, tool: Tool): Promise<Diagnostic[]> {
  // zuban joins each argument to the working folder, and then reads the whole path as a pattern.
  const files = checkedFiles(project).map((file) => escapeVariables(escapeGlob(path.resolve(project.root, file))));
  const config = project.setup.inPlace?.config;
  const settings = config ? flagsInPlace(project, config) : ["--config-file", configure(project)];
  const options = ["check", ...settings, "--show-error-end", "--show-error-codes"];
  const output = await execute([...tool.command, ...options, ...files], project, tool);
  return readReport(output, files.length, project);
}

/** Splits off the notes, which the server appends to the message before them. */
function translate(diagnostics: Diagnostic[]): Diagnostic[] {
  return diagnostics.flatMap((diagnostic): Diagnostic[] => {
    const revealed = revealedType(diagnostic.message);
    if (revealed !== undefined) return [{ ...diagnostic, code: undefined, revealed }];
    const lines = diagnostic.message.split("\n").filter((message) => !isOnceARun(message));
    return lines.map((message, index) => ({
      ...diagnostic,
      message,
      ...(index > 0 || diagnostic.severity === "info"
        ? { severity: "note", code: undefined }
        : revealComplaint(diagnostic.code)),
    }));
  });
}

function languageServer(project: Project, tool: Tool): string[] {
  configure(project);
  return [...tool.command, "server"];
}

function serve(first: Project, tool: Tool): Promise<Session> {
  return serveOverLsp({ command: languageServer(first, tool), translate }, first, tool);
}

export const zuban: Checker = {
  name: "zuban",
  distribution: {
    name: "zuban",
    pinned: "0.11.1",
    oldest: "0.10.0",
    command: (folder) => [executable(folder, "zuban")],
  },
  dialect: "zuban",
  spelling: { qualifies: true, bounds: true, unresolved: "Any", aliases: true, prefix: "module" },
  assertsTypes: true,
  awaitsAtTop: false,
  ignores: { tools: ["type", "zuban"], ownsTypeIgnore: true, coverNextLine: true },
  // Its server still treats a deleted folder as a package.
  sharing: { batches: true, reuse: "single-files", infersInOrder: true },
  unsupported: unsupportedReason,
  settings: SETTINGS,
  usage: { ...MYPY_USAGE, subcommands: { check: {}, mypy: { mode: "mypy" } }, api: undefined, ownPlugins: undefined },
  inputs: searchInputs,
  check: (project, tool) =>
    withPlainNames(
      project,
      (name) => /[[\]*?]/.test(name),
      (plain) => check(plain, tool),
    ),
  serve,
  languageServer,
};
