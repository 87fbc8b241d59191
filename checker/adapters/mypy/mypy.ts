import path from "node:path";
import type { Checker, Diagnostic, Project, Session, Setup, Table, Tool } from "../../checker.js";
import { CheckerBlocked } from "../../process/failure.js";
import { checkOnce } from "../../process/once.js";
import { checkedSources, onDisk, SOURCE_ROOT, sourceFolder } from "../../project/disk.js";
import { isAboutProjectFile } from "../../settings/files.js";
import { unsupportedReason } from "../../settings/support.js";
import { layer } from "../../settings/tables.js";
import { compareVersions } from "../../settings/versions.js";
import { rejectedSettings } from "../failures.js";
import type { Run } from "./call.js";
import { hasAmbiguousCallables, UNION_FLAG, withClearCallables } from "./callables.js";
import { inCharacters } from "./columns.js";
import { throwIfEntangled } from "./entangled.js";
import { type Launcher, launch } from "./launch.js";
import { sharedOptions } from "./options.js";
import { pluginFailure, readReport, revealedType } from "./output.js";
import { pluginInputs, pluginsOf, searchInputs } from "./paths.js";
import { MYPY_SETTINGS } from "./settings-file.js";
import { shadowOptions } from "./shadows.js";
import { MYPY_USAGE } from "./usage.js";

/** Before 2.4 mypy uses Python's own parser, which cannot read the syntax of a target newer than itself. */
function usesNativeParser({ table, pythonVersion }: Setup, { version, installed }: Tool): boolean {
  if (compareVersions(version, "2.0") < 0) return false;
  if (typeof table.native_parser === "boolean") return table.native_parser;
  const targetIsNewer = installed !== undefined && compareVersions(pythonVersion, installed.pythonVersion) > 0;
  return targetIsNewer || compareVersions(version, "2.4") >= 0;
}

function options(project: Project, tool: Tool): Table {
  const { root, setup } = project;
  return layer(sharedOptions(project), {
    native_parser: usesNativeParser(setup, tool) || setup.table.native_parser,
    plugins: pluginsOf(setup.table, (file) => {
      const own = path.posix.join(SOURCE_ROOT, file);
      const isOwn = !setup.inPlace && project.files.some((candidate) => candidate.path === own.replace(/:\w+$/, ""));
      return isOwn ? onDisk(root, own) : path.resolve(setup.tableBase, file);
    }),
  });
}

function throwIfSettingsRejected({ pluginError, stderr }: Run, setup: Setup, tool: Tool): void {
  if (pluginError !== undefined) throw pluginFailure(pluginError, tool);
  // mypy only warns about an option that it does not know, and goes on without it.
  const complaints = stderr
    .split("\n")
    .filter((line) => /mypy\.(?:toml|ini): /.test(line) && !line.includes("note:"))
    .filter((line) => !isAboutProjectFile(line.replace(/^.*?\]: /, ""), setup));
  if (complaints.length > 0 || /^mypy: error: /m.test(stderr)) throw rejectedSettings(complaints.join("\n") || stderr);
}

/** mypy reports syntax that its Python cannot parse as the test's mistake, so the user is told of the other cause. */
function warnOfOldParser({ diagnostics }: CheckerBlocked, setup: Setup, tool: Tool): void {
  const host = tool.installed?.pythonVersion;
  if (!host || usesNativeParser(setup, tool) || compareVersions(setup.pythonVersion, host) <= 0) return;
  if (!diagnostics.some(({ code }) => code === "syntax")) return;
  tool.notify?.(
    `mypy ${tool.version} reported a syntax error in a test for a newer Python than the one it runs on, which is ${host}. ` +
      `This mypy cannot parse syntax that Python ${host} lacks. If the code is valid, put a newer Python first on PATH`,
  );
}

/** Checks these files in one call, or in two if mypy prints a type ambiguously. */
async function checkFiles(
  files: readonly string[],
  project: Project,
  tool: Tool,
  launcher: Launcher,
): Promise<{ run: Run; found: Diagnostic[] }> {
  const call = { project, options: options(project, tool), flags: shadowOptions(project, tool), files };
  const read = (run: Run): Diagnostic[] => {
    throwIfSettingsRejected(run, project.setup, tool);
    return readReport(run, files.length, project, sourceFolder(project));
  };
  const run = await launcher.run(call);
  const found = read(run);
  if (!hasAmbiguousCallables(found, tool.version)) return { run, found };
  const withUnions = read(await launcher.run({ ...call, flags: [...call.flags, UNION_FLAG] }));
  return { run, found: withClearCallables(found, withUnions) };
}

async function check(project: Project, tool: Tool, launcher: Launcher): Promise<Diagnostic[]> {
  const isNative = usesNativeParser(project.setup, tool);
  const files = checkedSources(project);
  // mypy rejects a module that it is given twice, so a source file that has a stub gets a call of its own.
  const hasStub = (file: string): boolean => files.includes(`${file}i`);
  const together = files.filter((file) => !hasStub(file));
  try {
    const { run, found } = await checkFiles(together, project, tool, launcher);
    for (const file of files.filter(hasStub)) {
      const alone = await checkFiles([file], project, tool, launcher);
      found.push(...alone.found.filter((diagnostic) => diagnostic.path === SOURCE_ROOT + file.slice(1)));
    }
    const diagnostics = inCharacters(found, project, isNative);
    throwIfEntangled(project, tool, run, diagnostics);
    return diagnostics;
  } catch (error) {
    if (!(error instanceof CheckerBlocked)) throw error;
    warnOfOldParser(error, project.setup, tool);
    throw new CheckerBlocked(inCharacters(error.diagnostics, project, isNative));
  }
}

async function serve(first: Project, tool: Tool): Promise<Session> {
  const launcher = launch(first, tool);
  return { check: (project) => check(project, tool, launcher), close: () => launcher.close() };
}

export const mypy: Checker = {
  name: "mypy",
  distribution: {
    name: "mypy",
    pinned: "2.5.0",
    oldest: "1.15.0",
    withDependencies: true,
    command: (_folder, python) => [python],
  },
  dialect: "mypy",
  spelling: {
    qualifies: true,
    unresolved: "Any",
    bounds: true,
    aliases: true,
    prefix: "module",
    backslashes: "doubled",
    verbatim: revealedType,
  },
  assertsTypes: true,
  readsUnsaved: true,
  ignores: { tools: ["type"], ownsTypeIgnore: true, reportsUnneeded: true },
  sharing: { batches: true, rereadsLibraries: true, checksInSession: true },
  unsupported(setup, version = "") {
    const oldest = compareVersions(version, "2.0") < 0 ? "3.9" : "3.10";
    const isTooOld = compareVersions(setup.pythonVersion, oldest) < 0;
    return isTooOld ? `it targets Python ${oldest} and later, not ${setup.pythonVersion}` : unsupportedReason(setup);
  },
  settings: MYPY_SETTINGS,
  usage: MYPY_USAGE,
  inputs: (setup) => [...searchInputs(setup), ...pluginInputs(setup)],
  check: (project, tool) => checkOnce(serve(project, tool), project),
  serve,
};
