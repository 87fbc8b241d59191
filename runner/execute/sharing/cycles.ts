import type { ProjectFile } from "../../../checker/checker.js";
import { importsIn } from "../../../checker/python/imports.js";
import { groupBy, remember, unique } from "../../collections/collections.js";

function lastName(file: string): string {
  return /([^/]+?)(?:\/__init__)?\.\w+$/.exec(file)?.[1] ?? "";
}

/** Whether the files may import one another in a circle. It goes by the names in imports, and errs towards yes. */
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
  // A file is in no circle once all that it imports is known to be in none.
  const settled = [...unsettled].flatMap(([path, count]) => (count === 0 ? [path] : []));
  for (const path of settled) {
    for (const importer of importers.get(path) ?? []) {
      unsettled.set(importer, (unsettled.get(importer) ?? 0) - 1);
      if (unsettled.get(importer) === 0) settled.push(importer);
    }
  }
  return settled.length < unsettled.size;
}
