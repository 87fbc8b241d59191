// Drives real editors through a failure, its fix, a hover and a completion, with the settings that the manual gives.
// Usage: npm run editors -- [--wheel] [--screenshot FILE] [neovim] [helix] [vscode]
// It needs Linux or macOS, and on PATH: nvim; hx and tmux; code-server and chromium.

import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { ROOT } from "./cli.js";
import { helix } from "./editors/helix.js";
import { neovim } from "./editors/neovim.js";
import { FIXED, fromManual, makeProject, waitFor, write } from "./editors/project.js";
import { vscode } from "./editors/vscode.js";

/** @type {Record<string, (project: import("./editors/project.js").Project, screenshot?: string) => Promise<void>>} */
const EDITORS = { neovim, helix, vscode };

const { values, positionals } = parseArgs({
  options: { wheel: { type: "boolean", default: false }, screenshot: { type: "string" } },
  allowPositionals: true,
});
const unknown = positionals.find((name) => !(name in EDITORS));
if (unknown !== undefined) throw new Error(`no editor ${unknown}: there are ${Object.keys(EDITORS).join(", ")}`);

// A process of its own, since the build reads `--wheel` too.
if (!values.wheel) execFileSync(process.execPath, [path.join(ROOT, "scripts/build.js")], { stdio: "inherit" });
const scratch = realpathSync(mkdtempSync(path.join(os.tmpdir(), "editors-")));
try {
  const project = makeProject(scratch, values.wheel);
  for (const [name, drive] of Object.entries(EDITORS)) {
    if (positionals.length > 0 && !positionals.includes(name)) continue;
    console.log(name);
    write(project.test, fromManual("md"));
    await drive(project, values.screenshot);
    await waitFor("the fix is on disk", () => readFileSync(project.test, "utf8").includes(FIXED));
    const isServers = (/** @type {string} */ entry) => entry.startsWith("mdtest-");
    await waitFor("the server has cleaned up and gone", () => !readdirSync(project.env.TMPDIR ?? "").some(isServers));
  }
} finally {
  rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
}
