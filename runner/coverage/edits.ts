// The changes that coverage makes to its copy of the library.

import type { TypeExpression } from "../../checker/python/annotations.js";
import { EditedText } from "../text/edited.js";

/** A private name that the text does not use, so it shadows nothing and `import *` does not pass it on. */
function unusedName(text: string): string {
  let name = "_MdtestAny";
  while (text.includes(name)) name += "_";
  return name;
}

/**
 * The text with these types replaced by `Any`. No line moves: the import goes at the end of the file, and each
 * replacement is quoted so that it can refer to that import.
 */
export function withAny(text: string, types: readonly TypeExpression[]): string {
  const name = unusedName(text);
  const edits = types.map(({ start: at, end, isQuoted }) => {
    const breaks = text.slice(at, end).replace(/[^\n]/g, "");
    const any = isQuoted ? name : `"${name}"`;
    return { at, length: end - at, text: breaks === "" ? any : `(${any}${breaks})` };
  });
  return `${new EditedText(text, edits).content}\nfrom typing import Any as ${name}\n`;
}

/** The text with a comment that lets mypy skip its function bodies, as it does for an installed package. */
export function asLibrary(text: string): string {
  return `${text}\n# mypy: ignore-errors\n`;
}

const MARKER = "MdtestMarker";

/** Code that shows whether a checker reads a certain copy of a module. */
export const marker = {
  addTo: (text: string): string => `${text}\nclass ${MARKER}: ...\n`,
  probe: (module: string): string => `from ${module} import ${MARKER} as marker\n\nreveal_type(marker())\n`,
  isRevealedBy: (type: string): boolean => type.includes(MARKER),
};
