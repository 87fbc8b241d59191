import path from "node:path";
import type { Project } from "../../checker.js";
import { sourceFolder } from "../../project/disk.js";

/** In ty's patterns, every character but letters, digits, `_`, `-`, `.` and `/` needs a backslash, even a blank. */
function asPattern(folder: string): string {
  const { root } = path.parse(folder);
  const rest = folder.slice(root.length).replaceAll(path.sep, "/");
  return root.replaceAll(path.sep, "/") + rest.replace(/[^\p{L}\p{N}_./-]/gu, "\\$&");
}

/** Rewrites a pattern that starts at `src` to start at the project's real folder, if the tests are in place. */
export function inSourceFolder(project: Project, pattern: string): string {
  if (!project.setup.inPlace) return pattern;
  return pattern.replace(/^(!?)src(?=\/|$)/, (_, negation) => negation + asPattern(sourceFolder(project)));
}
