// Reads the settings of Sphinx and MkDocs that affect how a page is read. Neither configuration file is executed.

import path from "node:path";
import { isScalar, isSeq, parseDocument, visit } from "yaml";
import { readRegularFile } from "../../../../checker/project/read.js";
import { stringContent, syntaxTree } from "../../../../checker/python/parser.js";
import { scopeOf } from "../../../../checker/python/scopes.js";

const LANGUAGE_KEY = "highlight_language";

/** Caches the last result, because every page of a manual reads the same configuration file. */
function keepingLast<Result>(read: (text: string) => Result): (file: string) => Result {
  let last: { text: string; result: Result } | undefined;
  return (file) => {
    const text = readRegularFile(file, "utf8");
    if (last?.text !== text) last = { text, result: read(text) };
    return last.result;
  };
}

export const sphinxLanguage = keepingLast((text): string | undefined => {
  const bindings = text.includes(LANGUAGE_KEY) ? scopeOf([syntaxTree(text)]).bindings : [];
  return stringContent(bindings.findLast(({ name }) => name === LANGUAGE_KEY)?.value)?.toLowerCase();
});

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
