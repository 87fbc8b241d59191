// The settings of Sphinx and MkDocs that decide what a page means. Neither file is run.

import { readFileSync } from "node:fs";
import path from "node:path";
import { isScalar, isSeq, parseDocument, visit } from "yaml";
import { stringContent, syntaxTree } from "../../../../checker/python/parser.js";
import { scopeOf } from "../../../../checker/python/scopes.js";

const LANGUAGE_KEY = "highlight_language";

/** Every page of a manual asks about the same file. */
function keepingLast<Result>(read: (text: string) => Result): (file: string) => Result {
  let last: { text: string; result: Result } | undefined;
  return (file) => {
    const text = readFileSync(file, "utf8");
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

/** The folders in which a `mkdocs.yml` has included files looked for. */
export function snippetFolders(file: string): string[] {
  return [...basePaths(file), "."].map((entry) => path.resolve(path.dirname(file), entry));
}
