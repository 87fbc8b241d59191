// mypy words some messages differently for a library that it reads from its cache. The worker always reports that
// wording, so the command line checks the tests again once the libraries are cached. mypy would take the tests from its
// cache too, so it is given copies with added blank lines through `--shadow-file`.

import { writeFileSync } from "node:fs";
import path from "node:path";
import type { Project, ProjectFile } from "../../checker.js";
import { onDisk, SOURCE_ROOT, sourceFolder } from "../../project/disk.js";
import { readRegularFile } from "../../project/read.js";
import { wordsIn } from "../../python/lexer.js";
import type { Run } from "./call.js";

function moduleFiles({ files }: Project): ProjectFile[] {
  return files.filter((file) => /\.pyi?$/.test(file.path));
}

/**
 * Whether a run has cached more than the tests' own modules. `entries` are the new files of the cache. If mypy ever
 * names them differently, the answer is yes, which only costs time.
 */
export function needsRerun(project: Project, entries: readonly string[]): boolean {
  const own = moduleFiles(project).map((file) =>
    path.normalize(file.path.slice(SOURCE_ROOT.length).replace(/pyi?$/, "")),
  );
  // An entry's path is <Python version>/<module, as folders>.<kind>.<format>
  const isOwn = (entry: string): boolean => own.some((name) => entry.startsWith(name, entry.indexOf(path.sep)));
  return project.setup.inPlace !== undefined || !entries.every(isOwn);
}

/**
 * The tests in place that may import another of these. The worker caches tests in place like libraries, so such a test
 * is checked once more after the one that it imports. There are none if that would never end.
 */
function importersAmong(files: readonly ProjectFile[]): ProjectFile[] {
  const importers = files.filter((file) => {
    const words = wordsIn(file.content);
    return files.some((other) => other !== file && words.has(path.posix.parse(other.path).name));
  });
  return importers.length < files.length ? importers : [];
}

/** The path under which mypy, running in `/src`, is given a file. */
function argumentFor({ root }: Project, { path: file }: ProjectFile): string {
  return file.startsWith(`${SOURCE_ROOT}/`) ? `.${file.slice(SOURCE_ROOT.length)}` : onDisk(root, file);
}

function writePadded(project: Project, file: ProjectFile, blankLines: number, target: string): void {
  const real = path.resolve(sourceFolder(project), argumentFor(project, file));
  // A saved file keeps its own bytes, since it may not be in UTF-8.
  const bytes = file.unsaved ? Buffer.from(file.content) : readRegularFile(real);
  writeFileSync(target, Buffer.concat([bytes, Buffer.from("\n".repeat(blankLines))]));
}

/** Checks the tests again with the cache that the first run has filled. `folder` is for temporary files. */
export async function rerunWarm(
  project: Project,
  folder: string,
  run: (flags: readonly string[]) => Promise<Run>,
): Promise<Run> {
  const all = moduleFiles(project);
  const shadowOf = (file: ProjectFile): string =>
    path.join(folder, `padded-${all.indexOf(file)}${path.extname(file.path)}`);
  // A large batch has too many flags for a command line, so mypy reads them from a file.
  const flagFile = path.join(folder, "arguments");
  writeFileSync(
    flagFile,
    all.flatMap((file) => ["--shadow-file", argumentFor(project, file), shadowOf(file)]).join("\n"),
  );
  let pending = all;
  // The count starts at two, since the first run may have read an unsaved text with one blank line added.
  for (let blankLines = 2; ; blankLines++) {
    for (const file of pending) writePadded(project, file, blankLines, shadowOf(file));
    const result = await run([`@${flagFile}`]);
    pending = project.setup.inPlace ? importersAmong(pending) : [];
    if (pending.length === 0) return result;
  }
}
