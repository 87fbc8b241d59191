import { existsSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import type { Project, Tool } from "../../checker.js";
import { crashed, execute, type Output, start, withinTime } from "../../process/process.js";
import { onDisk, packageRoots, SOURCE_ROOT, sourceFolder, sourceRoots } from "../../project/disk.js";
import { listOf } from "../../settings/tables.js";
import { isPluginFile, searchFolders } from "./paths.js";
import { writePluginIni } from "./plugin-settings.js";

/** What the worker knows of a run, besides its output. */
export interface Run extends Output {
  /** Why the plugins could not be loaded. */
  readonly refusal?: string;
  /** The modules that some file imports and that were not found. */
  readonly missing?: readonly string[];
  /** The submodules that were read, but for those that come with their package. */
  readonly loaded?: readonly string[];
  /** Whether a plugin has kept something from the check, or has looked at a test's files. */
  readonly stateful?: boolean;
  /** Whether the next run will find more of the libraries in the cache. */
  readonly warmed?: boolean;
  /** Whether it left the tests unchecked once it was seen to fill the cache, and so is no answer. */
  readonly cutShort?: boolean;
}

/** A way to run mypy with arguments, in `/src`. */
export interface Launcher {
  run(args: readonly string[], project: Project, cache: string): Promise<Run>;
  close(): Promise<void>;
}

const WORKER = fileURLToPath(new URL("./worker.py", import.meta.url));

/** Where plugins are imported from. */
function pluginRoots(project: Project): string[] {
  return [
    ...project.setup.userPaths,
    ...project.setup.pluginPackages,
    ...packageRoots(project),
    ...searchFolders(project.setup),
  ];
}

/** Where a plugin finds the test's own modules. */
function testRoots(project: Project): string[] {
  return [...sourceRoots(project), ...project.setup.extraPaths.map((folder) => onDisk(project.root, folder))];
}

/** The first run may only find out which files the plugins read, and the second then fills the cache. */
const MAX_RUNS = 3;

/**
 * mypy words some things differently for a library that it reads from its cache: it sorts the keys of a TypedDict and
 * the members of an enum, for example. So the answer is always that of a run which found the cache warm.
 */
function whenWarm(
  run: (args: readonly string[], project: Project, cache: string, mayCutShort: boolean) => Promise<Run>,
): Launcher["run"] {
  // Where a library cannot be cached, every run would be cut short in vain.
  let hasPaid = true;
  return async (...request) => {
    for (let count = 1; ; count++) {
      const answer = await run(...request, hasPaid && count < MAX_RUNS);
      if (answer.cutShort && !answer.warmed) hasPaid = false;
      if (!answer.cutShort && (!answer.warmed || count >= MAX_RUNS)) return answer;
    }
  };
}

/** Keeps one Python process, which saves importing mypy again for each project. */
export function launchWorker(first: Project, tool: Tool, { folder, python }: NonNullable<Tool["installed"]>): Launcher {
  const plugins = listOf(first.setup.table.plugins);
  const settings = {
    tool: folder,
    folders: pluginRoots(first),
    root: first.root,
    bytecode: path.join(tool.cache, "bytecode"),
    hasPlugins: plugins.length > 0,
    preload: plugins.filter((plugin) => !isPluginFile(plugin)).map((plugin) => plugin.split(":")[0]),
  };
  const command = [python, "-I", "-S", "-B", "-X", "utf8", WORKER, JSON.stringify(settings)];
  const child = start(command, first, tool, sourceFolder(first));
  const answers = createInterface({ input: child.process.stdout })[Symbol.asyncIterator]();
  return {
    run: whenWarm(async (args, project, cache, mayCutShort) => {
      const request = {
        args,
        cache,
        packages: packageRoots(project),
        roots: testRoots(project),
        pluginFile: writePluginIni(project),
        incremental: project.setup.table.incremental !== false,
        shared: project.shared === true,
        inPlace: project.setup.inPlace !== undefined,
        mayCutShort,
      };
      child.process.stdin.write(`${JSON.stringify(request)}\n`);
      const answer = await withinTime(child, project.timeoutMs, answers.next());
      if (answer.done) throw crashed({ status: await child.ended, stdout: "", stderr: child.stderr() });
      return JSON.parse(answer.value);
    }),
    async close() {
      child.kill();
      await child.ended;
    },
  };
}

/** Removes the test's own modules from a cache that mypy fills by itself. Returns how many entries are left. */
function keepLibraries(cache: string, { files, setup }: Project): number {
  if (!existsSync(cache)) return 0;
  const topName = (file: string): string | undefined => file.replaceAll(path.sep, "/").split(/[/.]|-stubs/)[0];
  const own = new Set(
    [SOURCE_ROOT, ...setup.extraPaths].flatMap((root) =>
      files.flatMap((file) => (file.path.startsWith(`${root}/`) ? topName(file.path.slice(root.length + 1)) : [])),
    ),
  );
  // An entry's path is <Python version>/<module, as folders>.<kind>.<format>
  const entries = readdirSync(cache, { recursive: true, encoding: "utf8" }).filter((name) =>
    /\.(?:ff|json)$/.test(name),
  );
  const removed = entries.filter((entry) => own.has(topName(entry.slice(entry.indexOf(path.sep) + 1))));
  for (const entry of removed) rmSync(path.join(cache, entry));
  return entries.length - removed.length;
}

/** Runs the user's own executable, and shows it the test's packages through an empty virtual environment. */
export function launchExecutable(tool: Tool): Launcher {
  return {
    run: whenWarm(async (args, project, cache) => {
      const known = keepLibraries(cache, project);
      const { setup } = project;
      const packages = packageRoots(project);
      const environment = packages.length > 0 ? ["--python-executable", await interpreterFor(project, tool)] : [];
      const env = { PYTHONPATH: [...pluginRoots(project), ...testRoots(project)].join(path.delimiter), ...setup.env };
      const command = [...tool.command, ...(packages.length > 0 ? environment : ["--no-site-packages"]), ...args];
      const source = sourceFolder(project);
      const readsCache = setup.table.incremental !== false;
      if (!readsCache) command.splice(tool.command.length, 0, "--no-incremental");
      const output = await execute(command, { ...project, setup: { ...setup, env } }, tool, source);
      return { ...output, warmed: readsCache && keepLibraries(cache, project) > known };
    }),
    close: async () => {},
  };
}

async function interpreterFor(project: Project, tool: Tool): Promise<string> {
  const windows = process.platform === "win32";
  const folder = path.join(project.root, ".mypy-environment");
  const python = path.join(folder, windows ? "Scripts/python.exe" : "bin/python");
  if (existsSync(python)) return python;
  const made = await execute([windows ? "python" : "python3", "-m", "venv", "--without-pip", folder], project, tool);
  const site = await execute([python, "-c", "import sysconfig; print(sysconfig.get_path('purelib'))"], project, tool);
  if (site.status !== 0) throw crashed(made, "could not be given an environment");
  writeFileSync(path.join(site.stdout.trim(), "mdtest.pth"), packageRoots(project).join("\n"));
  return python;
}
