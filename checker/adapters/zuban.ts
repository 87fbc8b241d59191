import path from "node:path";
import { stringify } from "smol-toml";
import type { Checker, Diagnostic, Project, ProjectSettings, Session, SettingsSource, Tool } from "../checker.js";
import { serveOverLsp } from "../lsp/session.js";
import { execute } from "../process/process.js";
import { withPlainNames } from "../project/aliases.js";
import { checkedFiles, executable, searchRoots, writeConfiguration } from "../project/disk.js";
import { hollowEnvironment } from "../project/environment.js";
import { unsupportedReason } from "../settings/support.js";
import { layer, subtable, without } from "../settings/tables.js";
import { escapeGlob, escapeVariables } from "./escapes.js";
import { sharedOptions, withoutReserved } from "./mypy/options.js";
import { isOnceARun, readReport, revealComplaint, revealedType } from "./mypy/output.js";
import { searchFolders, searchInputs } from "./mypy/paths.js";
import { isIni, MYPY_FILES, mypySwitchedOn, mypyTarget, readMypyFile } from "./mypy/settings-file.js";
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

/** zuban ignores unknown settings in mypy's table but rejects them in its own, so the two tables are kept apart. */
function readSettings(source: SettingsSource): ProjectSettings | undefined {
  const own = readMypyFile(source, "zuban")?.table;
  const mypy = isIni(source.file) || "tool" in source.read(source.file) ? readMypyFile(source)?.table : undefined;
  if (!mypy) return own && { table: own };
  const moved = Object.fromEntries(MOVED_KEYS.map((key) => [key, mypy[key]]));
  return { table: layer(moved, { mypy: without(mypy, ...MOVED_KEYS) }, own ?? {}) };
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
  const options = ["check", "--config-file", configure(project), "--show-error-end", "--show-error-codes"];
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
  batches: true,
  checksInPlace: "saved",
  ignores: { tools: ["type", "zuban"], ownsTypeIgnore: true, coverNextLine: true },
  // Its server still treats a deleted folder as a package.
  reuse: "single-files",
  unsupported: unsupportedReason,
  settingsFiles: MYPY_FILES,
  readSettings,
  target: mypyTarget,
  switchedOn: (table, isOwn) => ({
    ...mypySwitchedOn(table, isOwn),
    ...("mypy" in table && { mypy: mypySwitchedOn(subtable(table, "mypy"), isOwn) }),
  }),
  usage: { ...MYPY_USAGE, subcommand: "check", api: undefined },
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
