import type { ProjectFile } from "../../../checker/checker.js";
import { importsIn } from "../../../checker/python/imports.js";
import { groupBy, remember, unique } from "../../collections/collections.js";

function lastName(file: string): string {
  return /(?<![^/])([^/]+?)(?:\/__init__)?\.\w+$/.exec(file)?.[1] ?? "";
}

/** Whether the files may form an import cycle. It only compares names, so it can report a cycle that does not exist. */
export function mayImportInCircle(files: readonly ProjectFile[]): boolean {
  const byName = groupBy(files, ({ path }) => lastName(path));
  const importers = new Map<string, string[]>();
  const unsettled = new Map<string, number>();
  for (const { path, content } of new Map(files.map((file) => [file.path, file])).values()) {
    const imports = importsIn(content);
    const parents = imports.some(({ module }) => module.startsWith(".")) ? path.split("/").slice(0, -1) : [];
    const words = imports.flatMap(({ module, names }) => [...module.split("."), ...names]);
    const named = unique([...words, ...parents]).flatMap((name) => byName.get(name) ?? []);
    const others = unique(named.map((file) => file.path)).filter((other) => other !== path);
    for (const other of others) remember(importers, other, () => []).push(path);
    unsettled.set(path, others.length);
  }
  // A file is outside every cycle if all the files that it imports are.
  const settled = [...unsettled].flatMap(([path, count]) => (count === 0 ? [path] : []));
  for (const path of settled) {
    for (const importer of importers.get(path) ?? []) {
      unsettled.set(importer, (unsettled.get(importer) ?? 0) - 1);
      if (unsettled.get(importer) === 0) settled.push(importer);
    }
  }
  return settled.length < unsettled.size;
}
