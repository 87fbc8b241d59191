import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { run } from "../runner/index.js";

/** Installs the pinned checkers once, so that tests which run at the same time do not each do it. */
export default async function setup() {
  const cwd = mkdtempSync(path.join(os.tmpdir(), "checkers-"));
  writeFileSync(path.join(cwd, "a.md"), "```py\nx = 1\n```\n");
  await run({ cwd, checkers: ["ty", "mypy", "pyright", "basedpyright", "pyrefly", "zuban", "ruff"] });
  rmSync(cwd, { recursive: true });
}
