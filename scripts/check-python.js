// Lints all Python files and type-checks the helpers.
import { execFileSync } from "node:child_process";
import { globSync } from "tinyglobby";
import { ROOT } from "./cli.js";
import { environmentWith } from "./environments.js";

const python = environmentWith(["ruff==0.17.8", "mypy==2.5.0"]);
const helpers = globSync("{runner,checker}/**/*.py", { cwd: ROOT });
const commands = [
  ["ruff", "check", "--no-cache", "--line-length", "120", ...helpers, ...globSync("tests/**/*.py", { cwd: ROOT })],
  [
    "mypy",
    "--strict",
    "--no-incremental",
    "--cache-dir",
    process.platform === "win32" ? "nul" : "/dev/null",
    ...helpers,
  ],
];
for (const command of commands) execFileSync(python, ["-m", ...command], { cwd: ROOT, stdio: "inherit" });
