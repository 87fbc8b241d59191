// Runs mypy as a new process for each call, with nothing but its documented flags. This serves the user's own
// executable, and an installed mypy whose internals the worker does not know.
//
// mypy trusts a cache entry if the file's size and its time in whole seconds are unchanged, which two tests can easily
// share. So each call starts from a copy of a cache that holds only the builtins, and no call sees another's entries.

import { cpSync, existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import type { Project, Tool } from "../../checker.js";
import { crashed, execute, type Output } from "../../process/process.js";
import { traceProgram } from "../../process/trace.js";
import { packageRoots, sourceFolder } from "../../project/disk.js";
import { listOf, without } from "../../settings/tables.js";
import { type Call, isolatedPython, mypyArguments, pluginRoots, type Run, testRoots, writeTomlConfig } from "./call.js";
import { isFinding } from "./output.js";
import { loadsPlugins } from "./paths.js";
import { hasIniPluginSettings, writeIniConfig } from "./plugin-settings.js";
import { needsRerun, rerunWarm } from "./warm-rerun.js";

const SCRIPT = fileURLToPath(new URL("./command_line.py", import.meta.url));

function workPath({ root }: Project, name: string): string {
  return path.join(root, ".mypy-command-line", name);
}

/** mypy finds installed packages only by asking an interpreter, so it gets an empty environment that points to them. */
async function packageFlags(project: Project, tool: Tool): Promise<string[]> {
  const packages = packageRoots(project);
  if (packages.length === 0 || project.setup.table.no_site_packages === true) return ["--no-site-packages"];
  const windows = process.platform === "win32";
  const folder = workPath(project, "environment");
  const python = path.join(folder, windows ? "Scripts/python.exe" : "bin/python");
  const runPython = async (program: string, ...args: string[]): Promise<string> => {
    const output = await execute([program, "-I", "-X", "utf8", ...args], project, tool);
    if (output.status === 0) return output.stdout.trim();
    throw crashed(output, "needs a virtual environment to see the test's packages, and `python -m venv` failed");
  };
  const host = tool.installed?.python ?? (windows ? "python" : "python3");
  if (!existsSync(python)) await runPython(host, "-m", "venv", "--without-pip", folder);
  const sitePackages = await runPython(python, "-c", "import sysconfig; print(sysconfig.get_path('purelib'))");
  writeFileSync(path.join(sitePackages, "mdtest.pth"), packages.join("\n"));
  return ["--python-executable", python];
}

/** The program, and the environment variables, with which mypy can import its plugins. */
function programFor(project: Project, { installed, command }: Tool): { program: readonly string[]; env?: object } {
  const folders = loadsPlugins(project.setup.table) ? [...pluginRoots(project), ...testRoots(project)] : [];
  if (!installed) return { program: command, env: { PYTHONPATH: folders.join(path.delimiter) } };
  return { program: [...isolatedPython(installed.python, SCRIPT), JSON.stringify([installed.folder, ...folders])] };
}

/** Plugins read their settings from mypy's own configuration file, so it must be an INI file if theirs was one. */
function configFor(call: Call): { file: string; env?: object } {
  const { project, options } = call;
  if (!loadsPlugins(options) || !hasIniPluginSettings(project.setup)) return { file: writeTomlConfig(call) };
  // In an INI file mypy splits `mypy_path` at commas and colons, which would break a path with a drive letter.
  const env = {
    MYPYPATH: [...listOf(project.setup.env.MYPYPATH), ...(options.mypy_path as string[])].join(path.delimiter),
  };
  return { file: writeIniConfig(project, without(options, "mypy_path")), env };
}

/** The command line prints some errors that stop it on standard error. The worker has them in its report. */
function asRun(output: Output, config: string): Run {
  if (output.status !== 2) return output;
  const findings = output.stderr.split(/\r?\n/).filter((line) => isFinding(line) && !line.startsWith("mypy: "));
  const stdout = [...findings, output.stdout].join("\n");
  const isAboutPlugin = (line: string): boolean =>
    line.includes(`${path.basename(config)}:`) && /^(?=(.*?error: ))\1.*plugin/i.test(line);
  return { ...output, stdout, pluginError: stdout.split(/\r?\n/).find(isAboutPlugin) };
}

function filesIn(folder: string): string[] {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  return entries.map((entry) => path.relative(folder, path.join(entry.parentPath, entry.name)));
}

/** The errors and revealed types of a report, apart from the order of keys and members, which the cache changes. */
function substanceOf({ stdout }: Run): string {
  const lines = stdout.split("\n").filter((line) => !line.includes(": note: ") || line.includes("Revealed type"));
  return lines.map((line) => [...line].sort().join("")).join("\n");
}

/** mypy's program with this call's settings and environment. */
interface Prepared {
  readonly project: Project;
  readonly config: string;
  command(args: Pick<Call, "flags" | "files">, cache: string): string[];
}

async function prepare(call: Call, tool: Tool): Promise<Prepared> {
  const { project } = call;
  const { program, env } = programFor(project, tool);
  const config = configFor(call);
  const packages = await packageFlags(project, tool);
  return {
    project: { ...project, setup: { ...project.setup, env: { ...env, ...project.setup.env, ...config.env } } },
    config: config.file,
    command: (args, cache) => [...program, ...packages, ...mypyArguments(args, config.file, cache)],
  };
}

/** Shows `--verbose` the command that repeats a call of the worker. It has its own cache, to keep the shared one clean. */
export async function traceEquivalent(call: Call, tool: Tool): Promise<void> {
  // A failure to prepare this command must not change the test's result.
  const mypy = await prepare(call, tool).catch(() => undefined);
  if (!mypy) return;
  const { project } = mypy;
  const command = mypy.command(call, workPath(project, "by-hand"));
  traceProgram({ command, cwd: sourceFolder(project), project, isEquivalent: true });
}

export async function runCommandLine(call: Call, tool: Tool): Promise<Run> {
  const { project, files } = call;
  const [builtins, cache, empty] = [
    workPath(project, "builtins"),
    workPath(project, "cache"),
    workPath(project, "cwd"),
  ];
  mkdirSync(empty, { recursive: true });
  rmSync(cache, { recursive: true, force: true });
  const prepared = await prepare(call, tool);
  const mypy = async (args: Pick<Call, "flags" | "files">, cacheFolder: string, cwd: string): Promise<Run> =>
    asRun(await execute(prepared.command(args, cacheFolder), prepared.project, tool, cwd), prepared.config);
  const check = (flags: readonly string[]): Promise<Run> =>
    mypy({ flags: [...call.flags, ...flags], files }, cache, sourceFolder(project));
  if (project.setup.table.incremental === false) return check(["--no-incremental"]);

  if (!existsSync(builtins)) {
    mkdirSync(builtins);
    // If this run fails, so does the next, which reports the reason.
    await mypy({ flags: ["-c", "pass"], files: [] }, builtins, empty);
  }
  // mypy compares the times of its cache files with those that it has recorded.
  cpSync(builtins, cache, { recursive: true, preserveTimestamps: true });
  const before = new Set(filesIn(cache));
  const cold = await check([]);
  const added = filesIn(cache).filter((entry) => !before.has(entry));
  if ((cold.status !== 0 && cold.status !== 1) || !needsRerun(project, added)) return cold;
  const warm = await rerunWarm(project, workPath(project, "."), check);
  // A plugin is not called for a cached library. If that changes the result, the plugin needs to see the library.
  return loadsPlugins(call.options) && substanceOf(warm) !== substanceOf(cold) ? cold : warm;
}
