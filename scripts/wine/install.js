// Installs Wine 10 and a Windows Python into one folder. Each step is done once, so the folder can be used again.
import { createHash } from "node:crypto";
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import path from "node:path";
import { execa } from "execa";

/** Wine 8, which Debian 12 has, cannot start Node 24 or programs written in Rust. Debian 13 has Wine 10. */
const DEBIAN_RELEASE = "trixie";
const DEBIAN_PACKAGES = ["libwine", "wine64", "libc6", "libz-mingw-w64"];
const DEBIAN_KEYRING = "/usr/share/keyrings/debian-archive-keyring.gpg";
export const PYTHON_VERSION = "3.12";

/**
 * @typedef {object} Layout
 * @property {string} work the folder that holds everything
 * @property {string} unpacked the files of the Debian packages
 * @property {string} loader
 * @property {string} server
 * @property {string} prefix
 * @property {string} driveC
 * @property {string} driveD
 */

/**
 * @param {string} work
 * @returns {Layout}
 */
export function layoutOf(work) {
  const unpacked = path.join(work, "debian");
  const prefix = path.join(work, "prefix");
  return {
    work,
    unpacked,
    loader: path.join(unpacked, "usr/lib/wine/wine64"),
    server: path.join(unpacked, "usr/lib/wine/wineserver64"),
    prefix,
    driveC: path.join(prefix, "drive_c"),
    driveD: path.join(work, "drive_d"),
  };
}

/**
 * @param {Layout} layout
 * @returns {Record<string, string>} the whole environment of Wine's own programs
 */
export function wineEnvironment({ work, loader, server, prefix }) {
  return {
    HOME: work,
    LANG: "C.UTF-8",
    PATH: "/usr/bin:/bin",
    WINEPREFIX: prefix,
    WINELOADER: loader,
    WINESERVER: server,
    WINEDEBUG: "-all",
    // Without these, Wine offers to download .NET and a browser, and opens a debugger after a crash.
    WINEDLLOVERRIDES: "mscoree,mshtml,winedbg.exe=",
  };
}

/**
 * Does a piece of work, unless an earlier run finished it with the same inputs.
 * @param {Layout} layout
 * @param {string} title
 * @param {unknown} inputs
 * @param {() => Promise<void>} work
 * @returns {Promise<void>}
 */
export async function once(layout, title, inputs, work) {
  const marker = path.join(layout.work, "done", title.replaceAll(" ", "-"));
  const digest = createHash("sha256").update(JSON.stringify(inputs)).digest("hex");
  if (existsSync(marker) && readFileSync(marker, "utf8") === digest) return;
  console.log(`Setting up: ${title}`);
  await work();
  mkdirSync(path.dirname(marker), { recursive: true });
  writeFileSync(marker, digest);
}

/** @returns {Promise<string>} the Debian mirror that this machine's apt uses */
async function debianMirror() {
  const { stdout } = await execa("apt-get", ["indextargets", "--format", "$(REPO_URI)", "Label: Debian"]);
  const [mirror] = stdout.split("\n");
  if (!mirror) throw new Error("apt knows no Debian mirror. Run `apt-get update` on a Debian system first");
  return mirror;
}

/**
 * Downloads and unpacks the packages with an apt state of its own, so that the machine's packages do not change.
 * @param {Layout} layout
 * @returns {Promise<void>}
 */
async function unpackWine({ work, unpacked }) {
  const apt = path.join(work, "apt");
  for (const name of ["lists/partial", "cache/archives/partial", "empty", "packages"])
    mkdirSync(path.join(apt, name), { recursive: true });
  const source = `deb [signed-by=${DEBIAN_KEYRING}] ${await debianMirror()} ${DEBIAN_RELEASE} main\n`;
  writeFileSync(path.join(apt, "sources.list"), source);
  writeFileSync(path.join(apt, "status"), "");
  const options = Object.entries({
    "Dir::Etc::sourcelist": "sources.list",
    "Dir::Etc::sourceparts": "empty",
    "Dir::State::lists": "lists",
    "Dir::State::status": "status",
    "Dir::Cache": "cache",
  }).flatMap(([key, name]) => ["-o", `${key}=${path.join(apt, name)}`]);
  const cwd = path.join(apt, "packages");
  await execa("apt-get", [...options, "update"]);
  await execa("apt-get", [...options, "download", ...DEBIAN_PACKAGES], { cwd });
  for (const file of readdirSync(cwd)) await execa("dpkg", ["--extract", file, unpacked], { cwd });
  rmSync(apt, { recursive: true });
}

/**
 * Makes the unpacked Wine run from where it is.
 * @param {Layout} layout
 * @returns {Promise<void>}
 */
async function relocateWine({ work, unpacked, loader, server }) {
  const libraries = path.join(unpacked, "usr/lib/x86_64-linux-gnu");
  const tools = path.join(work, "patchelf");
  await execa("python3", ["-m", "pip", "install", "--quiet", "--upgrade", "--target", tools, "patchelf"]);
  // Both programs need the C library of their own Debian release.
  const interpreter = ["--set-interpreter", path.join(libraries, "ld-linux-x86-64.so.2")];
  for (const program of [loader, server])
    await execa(path.join(tools, "bin/patchelf"), [...interpreter, "--force-rpath", "--set-rpath", libraries, program]);
  const alias = path.join(path.dirname(server), "wineserver");
  rmSync(alias, { force: true });
  symlinkSync(server, alias);
  // Wine takes a DLL for one of its own if it has this signature after the DOS header. Installing the package adds it.
  const zlib = readFileSync(path.join(unpacked, "usr/x86_64-w64-mingw32/lib/zlib1.dll"));
  zlib.fill(0, 64, 96).write("Wine builtin DLL", 64);
  writeFileSync(path.join(libraries, "wine/x86_64-windows/zlib1.dll"), zlib);
}

/**
 * @param {Layout} layout
 * @returns {Promise<void>}
 */
async function createPrefix(layout) {
  const options = /** @type {const} */ ({ env: wineEnvironment(layout), extendEnv: false, stdio: "ignore" });
  mkdirSync(layout.prefix, { recursive: true });
  await execa(layout.loader, ["wineboot", "--init"], options);
  await execa(layout.server, ["--wait"], options);
  const drive = path.join(layout.prefix, "dosdevices/d:");
  mkdirSync(layout.driveD, { recursive: true });
  rmSync(drive, { force: true });
  symlinkSync(layout.driveD, drive);
}

/**
 * @param {Layout} layout
 * @returns {Promise<void>}
 */
async function installPython({ work, driveC }) {
  const [mamba, staging, python] = [path.join(work, "mamba"), path.join(work, "python"), path.join(driveC, "Python")];
  for (const folder of [staging, python]) rmSync(folder, { recursive: true, force: true });
  const source = ["--platform", "win-64", "--override-channels", "--channel", "conda-forge"];
  const places = ["--root-prefix", mamba, "--prefix", staging];
  await execa("micromamba", ["create", "--yes", ...places, ...source, `python=${PYTHON_VERSION}`]);
  // micromamba adds a Unix `lib`, which Windows cannot tell from `Lib`. Python can hang when it queries Wine's WMI.
  for (const name of ["lib", "bin", "DLLs/_wmi.pyd"])
    rmSync(path.join(staging, name), { recursive: true, force: true });
  renameSync(staging, python);
  rmSync(mamba, { recursive: true, force: true });
}

/**
 * @param {Layout} layout
 * @returns {Promise<void>}
 */
export async function installWine(layout) {
  mkdirSync(layout.work, { recursive: true });
  await once(layout, "Wine", [DEBIAN_RELEASE, DEBIAN_PACKAGES], async () => {
    await unpackWine(layout);
    await relocateWine(layout);
  });
  await once(layout, "the Wine prefix", DEBIAN_RELEASE, () => createPrefix(layout));
  await once(layout, "Python for Windows", PYTHON_VERSION, () => installPython(layout));
}
