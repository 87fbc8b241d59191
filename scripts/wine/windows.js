// Runs Windows programs under Wine, and installs mdtest's wheel there as a user would.
import { createHash } from "node:crypto";
import { copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { execa, execaSync } from "execa";
import { parse } from "smol-toml";
import { globSync } from "tinyglobby";
import { ROOT } from "../cli.js";
import { once, PYTHON_VERSION, wineEnvironment } from "./install.js";

/** @typedef {import("./install.js").Layout} Layout */
/** @typedef {{ status: number | undefined, stdout: string, stderr: string }} Result */

const RELAY = fileURLToPath(new URL("./relay.py", import.meta.url));
const FOR_WINDOWS = ["--platform", "win_amd64", "--python-version", PYTHON_VERSION];
const TIME_LIMIT_MS = 15 * 60 * 1000;

// The environment, the cache and the temporary folder all have blanks and non-ASCII letters in their paths.
const HOME = "Zoë's files";
const ENVIRONMENT = `C:\\${HOME}\\venv`;
const VARIABLES = {
  PATH: `${ENVIRONMENT}\\Scripts;C:\\Python;C:\\Python\\Library\\bin;C:\\windows\\system32`,
  TEMP: `C:\\${HOME}\\temp`,
  TMP: `C:\\${HOME}\\temp`,
  MDTEST_CACHE_DIR: `C:\\${HOME}\\cache`,
  UV_FIND_LINKS: "C:\\wheels",
  UV_NO_INDEX: "1",
  UV_OFFLINE: "1",
};

/**
 * Starts a Wine server that stays until this script ends. Its services would otherwise inherit the first program's pipes.
 * @param {Layout} layout
 * @returns {Promise<void>}
 */
export async function startServer(layout) {
  const options = /** @type {const} */ ({ env: wineEnvironment(layout), extendEnv: false, stdio: "ignore" });
  // This ends the processes of this folder's prefix, and no others.
  const stop = () => execaSync(layout.server, ["--kill"], { ...options, reject: false });
  stop();
  process.prependListener("exit", stop);
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => process.exit(130));
  await execa(layout.server, ["--persistent"], options);
  await execa(layout.loader, ["wineboot"], options);
  copyFileSync(RELAY, path.join(layout.driveC, "relay.py"));
  mkdirSync(path.join(layout.driveC, HOME, "temp"), { recursive: true });
}

/**
 * @param {Layout} layout
 * @param {readonly string[]} command
 * @param {string} [cwd] a Windows path
 * @param {Record<string, string>} [env]
 * @returns {Promise<Result>} A program that Wine lost, or that ran out of time, is thrown.
 */
export async function runOnWindows(layout, command, cwd = "C:\\", env = {}) {
  const { stdout } = await execa(layout.loader, ["C:\\Python\\python.exe", "-I", "C:\\relay.py"], {
    cwd: layout.driveC,
    env: { ...wineEnvironment(layout), WINEPATH: VARIABLES.PATH },
    extendEnv: false,
    input: JSON.stringify({ command, cwd, env: { ...VARIABLES, ...env } }),
    stderr: "ignore",
    timeout: TIME_LIMIT_MS,
  });
  return JSON.parse(stdout);
}

/**
 * @param {Layout} layout
 * @param {readonly string[]} args
 * @returns {Promise<void>}
 */
async function downloadWheels({ driveC }, args) {
  const options = ["--quiet", "--only-binary", ":all:", "--dest", path.join(driveC, "wheels")];
  await execa("python3", ["-m", "pip", "download", ...options, ...args]);
}

/**
 * Our suites check for Linux, but mypy's plugins run on the machine, so each locked package is needed for both systems.
 * @returns {string[][]} pip's arguments for each download
 */
function lockedPackages() {
  const linux = ["--platform", "manylinux2014_x86_64", "--platform", "manylinux_2_28_x86_64"];
  const locks = globSync("resources/mdtest/**/*.lock", { cwd: ROOT, absolute: true }).sort();
  const sets = /** @type {import("../../runner/provide/lock-file.js").LockedSet[]} */ (
    locks.flatMap((file) => parse(readFileSync(file, "utf8")).set)
  );
  return sets.flatMap((set) => {
    const pins = ["--no-deps", ...set.package.map(({ name, version }) => `${name}==${version}`)];
    return [
      [...linux, "--python-version", set["python-version"], ...pins],
      [...FOR_WINDOWS, ...pins],
    ];
  });
}

/**
 * Nothing under Wine uses the network, so each wheel that a check installs is downloaded first.
 * @param {Layout} layout
 * @param {readonly string[]} checkers such as `ty==1.5.0`
 * @returns {Promise<void>}
 */
export async function provideWheels(layout, checkers) {
  const { project } = parse(readFileSync(path.join(ROOT, "pyproject.toml"), "utf8"));
  const { dependencies } = /** @type {{ dependencies: string[] }} */ (project);
  // pip reads markers for the system that it runs on, so it does not see that pytest needs colorama on Windows.
  const tools = [...dependencies, "pytest", "pytest-xdist", "colorama", ...checkers];
  const downloads = [[...FOR_WINDOWS, ...tools], ...lockedPackages()];
  await once(layout, "the wheels", downloads, async () => {
    const wheels = path.join(layout.driveC, "wheels");
    rmSync(wheels, { recursive: true, force: true });
    for (const args of downloads) await downloadWheels(layout, args);
    const uv = readdirSync(wheels).find((name) => name.startsWith("uv-")) ?? "";
    await execa("unzip", ["-qjo", path.join(wheels, uv), "*/uv.exe", "-d", layout.driveC]);
  });
}

/**
 * @param {Layout} layout
 * @param {string} wheel mdtest's own
 * @returns {Promise<void>}
 */
export async function installWheel(layout, wheel) {
  await once(layout, "mdtest", createHash("sha256").update(readFileSync(wheel)).digest("hex"), async () => {
    const name = path.basename(wheel);
    copyFileSync(wheel, path.join(layout.driveC, name));
    for (const folder of ["venv", "cache"])
      rmSync(path.join(layout.driveC, HOME, folder), { recursive: true, force: true });
    const commands = [
      ["venv", "--python", "C:\\Python\\python.exe", ENVIRONMENT],
      ["pip", "install", "--no-index", "--python", ENVIRONMENT, `C:\\${name}`, "pytest", "pytest-xdist"],
    ];
    for (const args of commands) {
      const { status, stderr } = await runOnWindows(layout, ["C:\\uv.exe", ...args]);
      if (status !== 0) throw new Error(`uv ${args.join(" ")} failed under Wine:\n${stderr}`);
    }
  });
}
