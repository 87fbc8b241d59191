// A Python file is checked in place, in its own project. Updates and probes need to check a changed text, and the user's
// folder is never written to. If a checker can only read files from disk, it gets a temporary stand-in for the project.

import { copyFileSync, mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import type { Checker, InPlace, Project, ProjectFile } from "../../checker/checker.js";
import { onDisk, SOURCE_ROOT, sourceFile } from "../../checker/project/disk.js";
import { linkOrCopy } from "../../checker/project/links.js";
import { isPackage } from "../../checker/project/modules.js";
import { mapStrings } from "../../checker/settings/tables.js";
import { unique } from "../collections/collections.js";
import { isPythonFile } from "../suite/places.js";
import { readText } from "../text/encoding.js";
import { splitLines } from "../text/lines.js";
import { ancestorsUpTo } from "../text/paths.js";

function isSaved(project: Project, { path: file, content }: ProjectFile): boolean {
  try {
    return splitLines(readText(sourceFile(project, file)).text).join("\n") === content;
  } catch {
    return false;
  }
}

/** Files are copied, because a checker would follow a link to a module back into the real project. */
function addEntry(real: string, place: string): void {
  const stats = statSync(real, { throwIfNoEntry: false });
  if (stats?.isDirectory()) linkOrCopy(real, place);
  else if (stats?.isFile() && (isPythonFile(real) || path.basename(real) === "py.typed")) copyFileSync(real, place);
}

/** A folder and the folders of code inside it. */
function foldersIn(folder: string): string[] {
  const entries = readdirSync(folder, { withFileTypes: true });
  const inner = entries.filter((entry) => entry.isDirectory() && /^(?!__pycache__)[\w-]+$/.test(entry.name));
  return [folder, ...inner.flatMap(({ name }) => foldersIn(path.join(folder, name)))];
}

/**
 * Creates the folders that lead to the tests, and links all other folders. A package that holds a test is copied whole,
 * since a relative import in a linked folder would lead to the real package, and its classes would then exist twice.
 */
function standIn(project: Project, inPlace: InPlace): Project {
  const { root, setup, files } = project;
  const top = onDisk(root, SOURCE_ROOT);
  const texts = new Map(files.map((file) => [sourceFile(project, file.path), file.content]));
  const onTheWay = unique([...texts.keys()].flatMap((file) => ancestorsUpTo(path.dirname(file), inPlace.folder)));
  const packages = onTheWay.filter((one) => one !== inPlace.folder && isPackage(one) && !isPackage(path.dirname(one)));
  const folders = new Set([...onTheWay, ...packages.flatMap(foldersIn)]);
  const moved = (real: string): string => path.join(top, path.relative(inPlace.folder, real));
  rmSync(top, { recursive: true, force: true });
  for (const folder of folders) {
    mkdirSync(moved(folder), { recursive: true });
    const entries = readdirSync(folder)
      .filter((name) => !name.startsWith("."))
      .map((name) => path.join(folder, name));
    for (const real of entries) if (!folders.has(real) && !texts.has(real)) addEntry(real, moved(real));
  }
  for (const [real, text] of texts) writeFileSync(moved(real), text);
  const move = (folder: string): string => (folders.has(folder) ? moved(folder) : folder);
  const [userPaths, table] = [setup.userPaths.map(move), mapStrings(setup.table, move)];
  return { ...project, setup: { ...setup, userPaths, table, inPlace: { ...inPlace, folder: top } } };
}

/** The project that a checker gets for tests in place. If it is `served`, it is sent their texts, saved or not. */
export function projectInPlace(
  project: Project,
  inPlace: InPlace,
  { checksInPlace }: Checker,
  served: boolean = false,
): Project {
  mkdirSync(project.root, { recursive: true });
  const files = project.files.map((file) => ({ ...file, unsaved: !isSaved(project, file) }));
  // A checker's settings may name the tests only by a relative path, and none leads to another drive.
  const isOnSameDrive = !path.isAbsolute(path.relative(project.root, inPlace.folder));
  const getsTexts = served || !files.some(({ unsaved }) => unsaved);
  const isReal = checksInPlace === "unsaved" || (checksInPlace === "saved" && isOnSameDrive && getsTexts);
  return isReal ? { ...project, files } : standIn(project, inPlace);
}
