import { createHash } from "node:crypto";
import { accessSync, constants, mkdirSync } from "node:fs";
import path from "node:path";
import { stringify } from "smol-toml";
import type { Checker, Diagnostic, Project, Session, Setup, Table, Tool } from "../../checker.js";
import { CheckerBlocked, CheckerFailure, excerpt } from "../../process/failure.js";
import { checkOnce } from "../../process/once.js";
import {
  checkedSources,
  onDisk,
  SOURCE_ROOT,
  sourceFolder,
  testPaths,
  writeConfiguration,
} from "../../project/disk.js";
import { isAboutProjectFile } from "../../settings/files.js";
import { beyondPlainCheckers } from "../../settings/support.js";
import { layer } from "../../settings/tables.js";
import { compareVersions } from "../../settings/versions.js";
import { hasAmbiguousCallables, UNION_FLAG, withClearCallables } from "./callables.js";
import { inCharacters } from "./columns.js";
import { refuseEntangled } from "./entangled.js";
import type { Run } from "./launch.js";
import { type Launcher, launchExecutable, launchWorker } from "./launch.js";
import { sharedOptions } from "./options.js";
import { readReport, revealedType, unloadedPlugin } from "./output.js";
import { loadsPlugins, ownPlugins, pluginInputs, pluginsOf, searchInputs } from "./paths.js";
import { toolTables } from "./plugin-settings.js";
import { MYPY_FILES, mypyTarget, readMypyFile } from "./settings-file.js";
import { shadowOptions } from "./shadows.js";
import { MYPY_USAGE } from "./usage.js";

const CONFIGURATION = "mypy.toml";
/** Goes up when entries that an earlier mdtest wrote can no longer be trusted. */
const CACHE_FORMAT = 4;

/** Before 2.4 mypy uses Python's own parser, which cannot read the syntax of a target newer than itself. */
function usesNativeParser({ table, pythonVersion }: Setup, { version, installed }: Tool): boolean {
  if (compareVersions(version, "2.0") < 0) return false;
  if (typeof table.native_parser === "boolean") return table.native_parser;
  const targetIsNewer = installed !== undefined && compareVersions(pythonVersion, installed.pythonVersion) > 0;
  return targetIsNewer || compareVersions(version, "2.4") >= 0;
}

function options(project: Project, tool: Tool): Table {
  const { root, setup } = project;
  const shared = sharedOptions(project);
  // What mypy remembers of a library may name a test's module by its path, which must then be the same next time.
  const fromSource = (folder: string): string =>
    folder.startsWith(root + path.sep) ? path.relative(sourceFolder(project), folder) || "." : folder;
  return layer(shared, {
    mypy_path: (shared.mypy_path as string[]).map(fromSource),
    native_parser: usesNativeParser(setup, tool) || setup.table.native_parser,
    plugins: pluginsOf(setup.table, (file) => {
      const own = path.posix.join(SOURCE_ROOT, file);
      const isOwn = !setup.inPlace && project.files.some((candidate) => candidate.path === own.replace(/:\w+$/, ""));
      return isOwn ? onDisk(root, own) : path.resolve(setup.tableBase, file);
    }),
  });
}

/** mypy keeps what it has learnt of typeshed and of libraries. Each setup has its own folder, so none evicts another. */
function cacheFolder({ root, setup }: Project, tool: Tool): string {
  const own = path.join(root, ".mypy_cache");
  // Only the worker can keep a test's modules out of a shared cache.
  if (!tool.installed) return own;
  const { pythonVersion, pythonPlatform, table, extraRules, typeshed, packages, userPaths, env } = setup;
  // Only a relative path ties the settings to their folder.
  const places = [...searchInputs(setup), ...pluginsOf(table, (file) => path.resolve(setup.tableBase, file))];
  const plugins = loadsPlugins(table) ? setup.pluginSettings : undefined;
  const key = JSON.stringify([
    CACHE_FORMAT,
    pythonVersion,
    pythonPlatform,
    table,
    places,
    plugins,
    extraRules,
    typeshed,
    packages,
    userPaths,
    env,
    ...(setup.inPlace ? [setup.inPlace.folder] : []),
  ]);
  const shared = path.join(tool.cache, createHash("sha256").update(key).digest("hex").slice(0, 16));
  try {
    mkdirSync(shared, { recursive: true });
    accessSync(shared, constants.W_OK);
    return shared;
  } catch {
    return own;
  }
}

async function check(project: Project, tool: Tool, launcher: Launcher): Promise<Diagnostic[]> {
  const { setup } = project;
  const configuration = writeConfiguration(
    project,
    CONFIGURATION,
    stringify({ tool: { ...toolTables(setup), mypy: options(project, tool) } }),
  );
  const cache = cacheFolder(project, tool);
  const files = checkedSources(project);
  // mypy refuses to be given a module twice, and reads the stub in place of the source.
  const unshadowed = files.filter((file) => !files.includes(`${file}i`));
  const args = [
    ...["--config-file", configuration, "--cache-dir", cache, "--no-sqlite-cache", "--scripts-are-modules"],
    ...["--show-error-end", "--no-color-output", "--soft-error-limit=-1"],
    ...shadowOptions(project, tool),
  ];
  const runs: Run[] = [];
  const askWith = async (flags: readonly string[], asked: readonly string[]): Promise<Diagnostic[]> => {
    const output = await launcher.run([...args, ...flags, ...asked], project, cache);
    runs.push(output);
    if (output.refusal !== undefined) throw unloadedPlugin(output.refusal, tool);
    // mypy only warns of an option that it does not know, and goes on without it.
    const complaints = output.stderr.split("\n").filter((line) => line.includes(`${CONFIGURATION}: `));
    const refused = complaints
      .filter((line) => !line.includes("note:") && !isAboutProjectFile(line.replace(/.*?\]: /, ""), setup))
      .join("\n");
    if (refused !== "" || /^mypy: error: /m.test(output.stderr)) {
      throw new CheckerFailure("setup", `refused its configuration: ${excerpt(refused || output.stderr)}`);
    }
    return readReport(output, asked.length, testPaths(project, sourceFolder(project)));
  };
  const ask = async (asked: readonly string[]): Promise<Diagnostic[]> => {
    const found = await askWith([], asked);
    return hasAmbiguousCallables(found, tool.version)
      ? withClearCallables(found, await askWith([UNION_FLAG], asked))
      : found;
  };
  try {
    const found = await ask(unshadowed);
    for (const file of files.filter((name) => !unshadowed.includes(name))) {
      found.push(...(await ask([file])).filter((diagnostic) => diagnostic.path === SOURCE_ROOT + file.slice(1)));
    }
    const diagnostics = inCharacters(found, project, usesNativeParser(setup, tool));
    if (runs[0]) refuseEntangled(project, tool, runs[0], diagnostics);
    return diagnostics;
  } catch (error) {
    if (!(error instanceof CheckerBlocked)) throw error;
    throw new CheckerBlocked(inCharacters(error.diagnostics, project, usesNativeParser(setup, tool)));
  }
}

async function serve(first: Project, tool: Tool): Promise<Session> {
  const launcher = tool.installed ? launchWorker(first, tool, tool.installed) : launchExecutable(tool);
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
  spelling: { qualifies: true, aliases: true, prefix: "module", backslashes: "doubled", verbatim: revealedType },
  assertsTypes: true,
  batches: true,
  checksInPlace: "unsaved",
  ownsTypeIgnore: true,
  unsupported(setup, version = "") {
    const oldest = compareVersions(version, "2.0") < 0 ? "3.9" : "3.10";
    const isTooOld = compareVersions(setup.pythonVersion, oldest) < 0;
    return isTooOld ? `it targets Python ${oldest} and later, not ${setup.pythonVersion}` : beyondPlainCheckers(setup);
  },
  settingsFiles: MYPY_FILES,
  readSettings: (source) => readMypyFile(source),
  target: mypyTarget,
  usage: MYPY_USAGE,
  inputs: (setup) => [...searchInputs(setup), ...pluginInputs(setup)],
  ownPlugins,
  loadsPlugins,
  check: (project, tool) => checkOnce(serve(project, tool), project),
  serve,
};
