import { existsSync } from "node:fs";
import path from "node:path";
import { ancestors, displayPath, isWithin } from "../text/paths.js";

/**
 * Converts a report's paths to what CI services expect: relative to the repository's root. Outside a repository they
 * are unchanged.
 */
export function repositoryPaths(): (file: string) => string {
  const cwd = process.cwd();
  const { GITHUB_WORKSPACE, CI_PROJECT_DIR } = process.env;
  const root =
    [GITHUB_WORKSPACE, CI_PROJECT_DIR].find((folder) => folder && isWithin(folder, cwd)) ??
    ancestors(cwd).find((folder) => existsSync(path.join(folder, ".git")));
  return (file) => displayPath(path.resolve(file), root ?? cwd);
}
