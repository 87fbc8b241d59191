import { execFileSync } from "node:child_process";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { activated, FAILURE, FIX, fromManual, write } from "./project.js";

/**
 * @param {import("./project.js").Project} project
 * @returns {Promise<void>}
 */
export async function neovim(project) {
  const init = path.join(project.home, "init.lua");
  write(init, fromManual("lua"));
  const script = fileURLToPath(new URL("neovim.lua", import.meta.url));
  execFileSync("nvim", ["--headless", "-u", init, "-l", script, project.test, FAILURE, FIX], {
    cwd: project.folder,
    env: activated(project),
    stdio: "inherit",
  });
}
