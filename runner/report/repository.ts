import { existsSync } from "node:fs";
import path from "node:path";
import { ancestors, displayPath, isWithin } from "../text/paths.js";

/** Gives a report's paths as services want them: from the root of the repository, or as they are outside one. */
export function repositoryPaths(): (file: string) => string {
  const cwd = process.cwd();
  const { GITHUB_WORKSPACE, CI_PROJECT_DIR } = process.env;
  const root =
    [GITHUB_WORKSPACE, CI_PROJECT_DIR].find((folder) => folder && isWithin(folder, cwd)) ??
    ancestors(cwd).find((folder) => existsSync(path.join(folder, ".git")));
  return (file) => displayPath(path.resolve(file), root ?? cwd);
}
