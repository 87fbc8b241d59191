// Helix has no scripting, so it runs in a tmux server of its own, which types the keys and reads the screen.
import { execFileSync, spawnSync } from "node:child_process";
import path from "node:path";
import { activated, FAILURE, FIX, FIXED, fromManual, waitFor, write } from "./project.js";

/**
 * @param {import("./project.js").Project} project
 * @returns {Promise<void>}
 */
export async function helix(project) {
  write(path.join(project.folder, ".helix/languages.toml"), fromManual("toml"));
  write(path.join(project.home, "tmux.conf"), "");
  const own = ["-S", path.join(project.home, "tmux"), "-f", path.join(project.home, "tmux.conf")];
  /** @type {(...args: string[]) => string} */
  const tmux = (...args) =>
    execFileSync("tmux", [...own, ...args], { cwd: project.folder, env: activated(project), encoding: "utf8" });
  /** @type {(...keys: string[]) => void} */
  const press = (...keys) => void tmux("send-keys", ...keys);
  /** @type {(text: string) => boolean} */
  const shows = (text) => tmux("capture-pane", "-p").includes(text);

  tmux("new-session", "-d", "-x", "140", "-y", "40", "hx", `${project.test}:7:17`);
  try {
    await waitFor("the failure is shown", () => shows(FAILURE));
    press("Space", "a");
    await waitFor("the fix is offered", () => shows(FIX));
    press("Enter");
    await waitFor("the fix removes the failure", () => shows(FIXED) && !shows(FAILURE));
    press(":write", "Enter");
    await waitFor("the file is saved", () => shows("written"));
    press(":8", "Enter", "g", "s", "Space", "k");
    await waitFor("the hover has the type", () => /(?<!names: )list\[str\]/.test(tmux("capture-pane", "-p")));
    press("o", "names.app");
    await waitFor("the completion has a list's methods", () => shows("append"));
  } catch (error) {
    console.error(tmux("capture-pane", "-p"));
    throw error;
  } finally {
    spawnSync("tmux", [...own, "kill-server"]);
  }
}
