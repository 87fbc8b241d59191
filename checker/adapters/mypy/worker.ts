// Talks to worker.py, a Python process that imports mypy once and then serves many calls.

import { createHash } from "node:crypto";
import { accessSync, constants, mkdirSync } from "node:fs";
import path from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import type { Project, Tool } from "../../checker.js";
import { crashed, start, withinTime } from "../../process/process.js";
import { packageRoots, sourceFolder } from "../../project/disk.js";
import { listOf } from "../../settings/tables.js";
import { type Call, isolatedPython, mypyArguments, pluginRoots, type Run, testRoots, writeTomlConfig } from "./call.js";
import { isPluginFile, loadsPlugins, pluginsOf, searchInputs } from "./paths.js";
import { hasIniPluginSettings, writeIniConfig } from "./plugin-settings.js";

export interface WorkerRun extends Run {
  /** Set, to the reason, when mypy's internals are not what the worker expects. The run is then no result. */
  readonly incompatible?: string;
  /** Whether the next run will find more libraries in the cache. */
  readonly warmed?: boolean;
  /** Whether the tests were skipped because the run filled the cache. The run is then no result. */
  readonly cutShort?: boolean;
}

export interface Worker {
  run(call: Call): Promise<WorkerRun>;
  close(): Promise<void>;
}

const SCRIPT = fileURLToPath(new URL("./worker.py", import.meta.url));

/** Increase this when cache entries that an earlier mdtest wrote can no longer be trusted. */
const CACHE_FORMAT = 4;

/** The first run may only find out which files the plugins read. The second then fills the cache. */
const MAX_RUNS = 3;

/** The folder for mypy's cache of typeshed and libraries. Each setup has its own, so that none evicts another. */
function cacheFolder({ root, setup }: Project, tool: Tool): string {
  const { pythonVersion, pythonPlatform, table, extraRules, typeshed, packages, userPaths, env } = setup;
  // The key holds resolved paths and not `tableBase`, so that projects without relative paths share a cache.
  const paths = [...searchInputs(setup), ...pluginsOf(table, (file) => path.resolve(setup.tableBase, file))];
  const plugins = loadsPlugins(table) ? setup.pluginSettings : undefined;
  const key = JSON.stringify([
    ...[CACHE_FORMAT, pythonVersion, pythonPlatform, table, paths, plugins],
    ...[extraRules, typeshed, packages, userPaths, env],
    ...(setup.inPlace ? [setup.inPlace.folder] : []),
  ]);
  const shared = path.join(tool.cache, createHash("sha256").update(key).digest("hex").slice(0, 16));
  try {
    mkdirSync(shared, { recursive: true });
    accessSync(shared, constants.W_OK);
    return shared;
  } catch {
    // mdtest's cache may be read-only.
    return path.join(root, ".mypy_cache");
  }
}

function requestFor(call: Call, tool: Tool): object {
  const { project } = call;
  const { setup } = project;
  const cache = cacheFolder(project, tool);
  return {
    args: mypyArguments(call, writeTomlConfig(call), cache),
    cache,
    packages: packageRoots(project),
    roots: testRoots(project),
    pluginFile: hasIniPluginSettings(setup) ? writeIniConfig(project, setup.table) : undefined,
    incremental: setup.table.incremental !== false,
    shared: project.shared === true,
    inPlace: setup.inPlace !== undefined,
    isSurvey: project.isSurvey === true,
  };
}

export function startWorker(first: Project, tool: Tool, { folder, python }: NonNullable<Tool["installed"]>): Worker {
  const plugins = listOf(first.setup.table.plugins);
  const settings = {
    tool: folder,
    folders: pluginRoots(first),
    root: first.root,
    bytecode: path.join(tool.cache, "bytecode"),
    hasPlugins: plugins.length > 0,
    preload: plugins.filter((plugin) => !isPluginFile(plugin)).map((plugin) => plugin.split(":")[0]),
  };
  const child = start([...isolatedPython(python, SCRIPT), JSON.stringify(settings)], first, tool, sourceFolder(first));
  const answers = createInterface({ input: child.process.stdout })[Symbol.asyncIterator]();
  const send = async (request: object, timeoutMs: number): Promise<WorkerRun> => {
    child.process.stdin.write(`${JSON.stringify(request)}\n`);
    const answer = await withinTime(child, timeoutMs, answers.next());
    if (answer.done) throw crashed({ status: await child.ended, stdout: "", stderr: child.stderr() });
    return JSON.parse(answer.value);
  };
  // If a library cannot be cached, every run would be cut short for nothing.
  let shortcutHelps = true;
  return {
    // mypy words some messages differently for a library that it reads from its cache. For example, it sorts the keys
    // of a TypedDict. To be the same every time, the result is always that of a run with a warm cache.
    async run(call) {
      const request = requestFor(call, tool);
      for (let count = 1; ; count++) {
        const run = await send({ ...request, mayCutShort: shortcutHelps && count < MAX_RUNS }, call.project.timeoutMs);
        if (run.cutShort && !run.warmed) shortcutHelps = false;
        if (!run.cutShort && (!run.warmed || count >= MAX_RUNS)) return run;
      }
    },
    async close() {
      child.kill();
      await child.ended;
    },
  };
}
