// Reads the settings of MkDocs that affect how a page is read.

import path from "node:path";
import { isScalar, isSeq, parseDocument, visit } from "yaml";
import { readRegularFile } from "../../../../checker/project/read.js";

/** Caches the last result, because every page of a manual reads the same configuration file. */
export function keepingLast<Result>(read: (text: string) => Result): (file: string) => Result {
  let last: { text: string; result: Result } | undefined;
  return (file) => {
    const text = readRegularFile(file, "utf8");
    if (last?.text !== text) last = { text, result: read(text) };
    return last.result;
  };
}

const basePaths = keepingLast((text): string[] => {
  const found: string[] = [];
  visit(parseDocument(text.includes("base_path") ? text : "", { logLevel: "silent" }), {
    Pair(_, { key, value }) {
      if (!isScalar(key) || key.value !== "base_path") return;
      for (const item of isSeq(value) ? value.items : [value]) if (isScalar(item)) found.push(String(item.value));
    },
  });
  return found;
});

/** The folders in which MkDocs looks for included files, according to this `mkdocs.yml`. */
export function snippetFolders(file: string): string[] {
  return [...basePaths(file), "."].map((entry) => path.resolve(path.dirname(file), entry));
}
