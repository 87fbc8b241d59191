// With `--shadow-file`, mypy checks a file under its own path and reads its text from another.

import { createHash, randomUUID } from "node:crypto";
import { existsSync, mkdirSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import type { Project, ProjectFile, Tool } from "../../checker.js";
import { entriesOf, SOURCE_ROOT, sourceFile } from "../../project/disk.js";

/** Shadow files are kept this long, since another run may still be reading them. */
const KEPT_MS = 60 * 60 * 1000;

function hashOf(text: string): string {
  return createHash("sha256").update(text).digest("hex").slice(0, 16);
}

/** The same text gets the same file in every run, since mypy's cache compares that file's time and size. */
function writeShadow(store: string, real: string, { content }: ProjectFile): string {
  // If the sizes are equal, mypy compares its cache with the real file and not with the shadow.
  const text =
    Buffer.byteLength(content) === statSync(real, { throwIfNoEntry: false })?.size ? `${content}\n` : content;
  const folder = path.join(store, "shadows", hashOf(real));
  const shadow = path.join(folder, hashOf(text) + path.extname(real));
  if (existsSync(shadow)) return shadow;
  mkdirSync(folder, { recursive: true });
  for (const old of entriesOf(folder).map((name) => path.join(folder, name))) {
    if (Date.now() - (statSync(old, { throwIfNoEntry: false })?.mtimeMs ?? 0) > KEPT_MS) rmSync(old, { force: true });
  }
  const draft = path.join(folder, randomUUID());
  writeFileSync(draft, text);
  renameSync(draft, shadow);
  return shadow;
}

/** The arguments that give mypy the unsaved texts of files in place. */
export function shadowOptions(project: Project, tool: Tool): string[] {
  return project.files
    .filter(({ unsaved }) => unsaved)
    .flatMap((file) => {
      const real = sourceFile(project, file.path);
      const options = ["--shadow-file", `.${file.path.slice(SOURCE_ROOT.length)}`];
      try {
        return [...options, writeShadow(tool.cache, real, file)];
      } catch {
        // The cache may be read-only.
        return [...options, writeShadow(project.root, real, file)];
      }
    });
}
