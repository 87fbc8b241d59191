import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { execa } from "execa";
import { expect, onTestFinished } from "vitest";
import { ty } from "../checker/adapters/ty/ty.js";
import { run } from "../runner/index.js";
import { run as runSteps } from "../runner/pipeline.js";
import { provideTool } from "../runner/provide/tools.js";
import { Uv } from "../runner/provide/uv.js";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));
export const CLI = path.join(ROOT, "dist/cli.js");
export const TYPE_CHECKERS = ["ty", "mypy", "pyright", "pyrefly", "zuban"];
export const POSIX = process.platform !== "win32";
export const uv = new Uv(
  process.env.MDTEST_CACHE_DIR ?? path.join(ROOT, "external-deps-cache"),
  (_, work) => work(),
  new AbortController().signal,
  ROOT,
);

/** The machine's own CI settings must not change what a test sees. */
export const QUIET = { CI: "", GITHUB_ACTIONS: "", FORCE_COLOR: "", NO_COLOR: "", npm_lifecycle_event: "" };

export const fence = (info, code) => `\`\`\`${info}\n${code}\n\`\`\`\n`;
export const py = (code) => fence("py", code);
export const named = (name, code, info = name.split(".").at(-1)) => `\`${name}\`:\n\n${fence(info, code)}`;
export const section = (title, ...blocks) => `## ${title}\n\n${blocks.join("\n")}\n`;

/** A temporary folder with these files, in which mdtest can be run. */
export function folder(files = {}, name = "work") {
  const top = realpathSync.native(mkdtempSync(path.join(os.tmpdir(), "suite-")));
  onTestFinished(() => rmSync(top, { recursive: true, force: true }));
  const cwd = path.join(top, name);
  const self = {
    cwd,
    path: (file) => path.join(cwd, file),
    read: (file) => readFileSync(self.path(file), "utf8"),
    list: (inside = ".") => readdirSync(self.path(inside)).sort(),
    write(file, content) {
      mkdirSync(path.dirname(self.path(file)), { recursive: true });
      writeFileSync(self.path(file), content);
    },
    run: (options = {}) => run({ cwd, ...options }),
    /** With the options of each step, which reach further than the library's. */
    runSteps: (options) => runSteps({ ...options, config: { cwd, ...options.config } }),
    cli: (args = [], options = {}) =>
      execa(process.execPath, [CLI, ...args], {
        cwd,
        reject: false,
        all: true,
        ...options,
        env: { ...QUIET, ...options.env },
      }),
  };
  mkdirSync(cwd, { recursive: true });
  for (const [file, content] of Object.entries(files)) self.write(file, content);
  return self;
}

export const check = (markdown, options = {}) => folder({ "a.md": markdown }).run(options);
export const failures = (report) => report.tests.flatMap((test) => test.failures);
export const kinds = (report) => failures(report).map(({ kind, line }) => `${kind}@${line}`);
export const statuses = (report) => report.tests.map(({ status }) => status);

export function expectPassed(report, count) {
  expect(
    report.tests.flatMap(({ checker, failures }) =>
      failures.map(({ line, message }) => `${checker} ${line}: ${message}`),
    ),
  ).toEqual([]);
  expect(report.summary).toEqual({ passed: count, failed: 0, skipped: 0 });
}

/**
 * A script that runs the real ty, but first runs `misbehave`, which sees the checked files' `text`.
 * It has no language server. Each call is logged to `calls.log` beside it.
 */
export async function fakeTy(misbehave = "") {
  const [real] = (await provideTool({ checker: ty, spec: "ty" }, uv)).command;
  return `const fs = require("node:fs");
const args = process.argv.slice(2);
if (args[0] === "server") process.exit(2);
const text = args.filter((arg) => /\\.pyi?$/.test(arg)).map((file) => fs.readFileSync(file, "utf8")).join("\\n");
if (args[0] === "check") fs.appendFileSync(__dirname + "/calls.log", process.pid + "\\n");
const crash = (words) => { fs.writeSync(2, words); process.exit(1); };
const wait = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
if (args[0] === "check") { ${misbehave} }
process.exit(require("node:child_process").spawnSync(${JSON.stringify(real)}, args, { stdio: "inherit" }).status);
`;
}

export function isAlive(pid) {
  try {
    process.kill(Number(pid), 0);
    // A process that has ended may wait a moment for init to collect it.
    return process.platform !== "linux" || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

export const eventually = (read) => expect.poll(read, { timeout: 60_000, interval: 25 });

/** Copies the working tree into a repository of its own, so that building it leaves this checkout's dist/ alone. */
export async function repository(cwd) {
  const { stdout } = await execa("git", ["ls-files", "--cached", "--others", "--exclude-standard", "-z"], {
    cwd: ROOT,
  });
  for (const file of stdout.split("\0").filter((name) => name && existsSync(path.join(ROOT, name))))
    cpSync(path.join(ROOT, file), path.join(cwd, file));
  await commitAll(cwd);
  return cwd;
}

export const GIT_IDENTITY = ["-c", "user.name=test", "-c", "user.email=test@example.com"];

/** Commits every file of a folder, in a new repository if it has none. */
export async function commitAll(cwd) {
  for (const args of [["init"], ["add", "."], [...GIT_IDENTITY, "commit", "-m", "all"]])
    await execa("git", args, { cwd });
}
