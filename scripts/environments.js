// Python environments for the scripts, kept in the checkout's cache.
import { execFileSync, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { globSync } from "tinyglobby";
import { mdtest } from "./cli.js";

const WINDOWS = process.platform === "win32";

/** What the imported reference suites need. */
export const LIBRARIES = ["mypy==2.3.0", "attrs==26.1.0", "returns==0.29.0", "hypothesis", "pytest", "anyio"];

/** @returns {string} */
export function cacheFolder() {
  return mdtest(["cache", "dir"]).trim();
}

/**
 * @param {string} name a tool that mdtest has installed, such as `ty-0.0.74`
 * @returns {string | undefined} its executable
 */
export function installedTool(name) {
  const program = name.split("-")[0] + (WINDOWS ? ".exe" : "");
  return globSync(`tools/${name}-*/bin/${program}`, { cwd: cacheFolder(), absolute: true })[0];
}

/**
 * @param {readonly string[]} requirements
 * @param {boolean} [precompiled] for an environment whose programs are timed
 * @param {string} [place] for one that is not to be kept
 * @returns {string} the Python of a virtual environment that has them
 */
export function environmentWith(requirements, precompiled = false, place = undefined) {
  const key = createHash("sha256").update(`${requirements}${precompiled}`).digest("hex").slice(0, 12);
  const folder = place ?? path.join(cacheFolder(), "environments", key);
  const python = path.join(folder, WINDOWS ? "Scripts/python.exe" : "bin/python");
  const done = path.join(folder, "complete");
  if (existsSync(done) && existsSync(python)) return python;
  rmSync(folder, { recursive: true, force: true });
  const uv = spawnSync("uv", ["--version"]).status === 0 ? "uv" : installedTool("uv");
  const bare = uv ? ["--without-pip"] : [];
  execFileSync(WINDOWS ? "python" : "python3", ["-m", "venv", ...bare, folder], { stdio: "inherit" });
  const [program, ...args] = uv
    ? [uv, "pip", "install", ...(precompiled ? ["--compile-bytecode"] : []), "--python", python]
    : [python, "-m", "pip", "install"];
  execFileSync(program, [...args, "--quiet", ...requirements], { stdio: "inherit" });
  writeFileSync(done, "");
  return python;
}
