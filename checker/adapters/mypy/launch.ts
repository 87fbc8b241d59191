import { existsSync, writeFileSync } from "node:fs";
import path from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import type { Project, Tool } from "../../checker.js";
import { crashed, execute, type Output, start, withinTime } from "../../process/process.js";
import { onDisk, packageRoots, SOURCE_ROOT } from "../../project/disk.js";

/** A way to run mypy with arguments, in `/src`. */
export interface Launcher {
  run(args: readonly string[], project: Project, cache: string): Promise<Output>;
  close(): Promise<void>;
}

const WORKER = fileURLToPath(new URL("./worker.py", import.meta.url));

/** Where plugins are imported from. */
function pluginRoots(project: Project): string[] {
  return [...project.setup.userPaths, ...project.setup.pluginPackages, ...packageRoots(project)];
}

function ownModules(project: Project): string[] {
  // Any folder above a file may be an import root, so any part of its path may be a top-level module.
  return [...new Set(project.files.flatMap((file) => file.path.split("/").map((part) => part.split(".")[0] ?? "")))];
}

/** Keeps one Python process, which saves importing mypy again for each project. */
export function launchWorker(first: Project, tool: Tool, { folder, python }: NonNullable<Tool["installed"]>): Launcher {
  const command = [python, "-I", "-S", "-B", "-X", "utf8", WORKER, folder, ...pluginRoots(first)];
  const child = start(command, first, tool, onDisk(first.root, SOURCE_ROOT));
  const answers = createInterface({ input: child.process.stdout })[Symbol.asyncIterator]();
  return {
    async run(args, project, cache) {
      const request = { args, cache, packages: packageRoots(project), modules: ownModules(project) };
      child.process.stdin.write(`${JSON.stringify(request)}\n`);
      const answer = await withinTime(child, project.timeoutMs, answers.next());
      if (answer.done) throw crashed({ status: await child.ended, stdout: "", stderr: child.stderr() });
      return JSON.parse(answer.value);
    },
    async close() {
      child.kill();
      await child.ended;
    },
  };
}

/** Runs the user's own executable, and shows it the test's packages through an empty virtual environment. */
export function launchExecutable(tool: Tool): Launcher {
  return {
    async run(args, project) {
      const { setup } = project;
      const packages = packageRoots(project);
      const environment = packages.length > 0 ? ["--python-executable", await interpreterFor(project, tool)] : [];
      const env = { PYTHONPATH: pluginRoots(project).join(path.delimiter), ...setup.env };
      const command = [...tool.command, ...(packages.length > 0 ? environment : ["--no-site-packages"]), ...args];
      return execute(command, { ...project, setup: { ...setup, env } }, tool, onDisk(project.root, SOURCE_ROOT));
    },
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
