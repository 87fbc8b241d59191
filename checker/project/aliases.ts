import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import type { Diagnostic, Project } from "../checker.js";
import { onDisk, SOURCE_ROOT } from "./disk.js";

/**
 * Checks a project that has file names which the checker ignores or reads as glob patterns. The checker gets copies
 * with plain names, and its diagnostics are mapped back to the original files.
 */
export async function withPlainNames(
  project: Project,
  isOdd: (name: string) => boolean,
  check: (project: Project) => Promise<Diagnostic[]>,
): Promise<Diagnostic[]> {
  const plain = (name: string): string =>
    isOdd(name)
      ? `mdtest_${name.replace(/\W(?!pyi?$)/g, (mark) => `_${mark.charCodeAt(0)}_`).replace(/\.pyi?$|$/, "_x$&")}`
      : name;
  const originals = new Map<string, string>();
  const files = project.files.map((file) => {
    const alias = file.path.startsWith(`${SOURCE_ROOT}/`) ? file.path.split("/").map(plain).join("/") : file.path;
    if (alias === file.path) return file;
    if (project.setup.inPlace)
      throw new Error(`it ignores ${file.path.slice(SOURCE_ROOT.length + 1)} because of its name. Rename the file`);
    originals.set(alias, file.path);
    mkdirSync(path.dirname(onDisk(project.root, alias)), { recursive: true });
    writeFileSync(onDisk(project.root, alias), file.content);
    return { ...file, path: alias };
  });
  if (originals.size === 0) return check(project);
  try {
    return (await check({ ...project, files })).map((found) => ({
      ...found,
      path: originals.get(found.path) ?? found.path,
    }));
  } finally {
    for (const alias of originals.keys()) rmSync(onDisk(project.root, alias));
  }
}
