// Recognizes IPython's magics and shell commands, and replaces them with Python.

import { isUnfinished } from "./lexer.js";

/** What to check in place of a line: the statement from `start` on, or another `text`. */
export type Replacement = { readonly start: number } | { readonly text: string };

/** The magics that run the Python after them, with their options. */
const RUNS_PYTHON = /^\s*%(?:time|timeit|prun)\s+(?:-[nrplsTD]\s*\S+\s+|-\w+\s+)*(?=\S)/;
const RUNS_CELL = ["time", "timeit", "prun", "capture", "debug", "python", "python3"];
const COMMAND = /^\s*(?:%%?[A-Za-z]|!!?\s*[\w./~$])/;
const HELP = /^\s*(?:\?\??[\w.*%]*|[\w.*]+\?\??)\s*$/;
const CAPTURE = /^(\s*[\w.]+(?:\s*,\s*[\w.]+)*\s*=\s*)(?:!|%[A-Za-z])/;
const CAPTURED_CELL = /^%%capture\s+(?:--\S+\s+)*(\w+)\s*$/;
/** An expression of an unknown type. */
const ANYTHING = 'eval("")';

/** The magic, such as `%%bash`, that makes a cell something other than Python. */
export function foreignCellMagic(lines: readonly string[]): string | undefined {
  const name = /^%%(\w+)/.exec(lines.find((text) => /^\s*[^\s#]/.test(text)) ?? "")?.[1];
  return name === undefined || RUNS_CELL.includes(name) ? undefined : `%%${name}`;
}

/** The file to which `%%writefile` saves a cell, and the index of the magic's line. */
export function writtenFile(lines: readonly string[]): { path: string; appends: boolean; index: number } | undefined {
  const index = lines.findIndex((text) => /^\s*[^\s#]/.test(text));
  const [magic, ...words] = lines[index]?.match(/"[^"]*"|'[^']*'|\S+/g) ?? [];
  const path = words.find((word) => !word.startsWith("-"))?.replace(/^(["'])(.*)\1$/, "$2");
  if (path === undefined || (magic !== "%%writefile" && magic !== "%%file")) return undefined;
  return { path, appends: words.includes("-a") || words.includes("--append"), index };
}

function replacementOf(text: string, hasHelp: boolean): Replacement | undefined {
  const start = RUNS_PYTHON.exec(text)?.[0].length;
  if (start !== undefined) return { start };
  const output = CAPTURED_CELL.exec(text)?.[1];
  const target = output === undefined ? CAPTURE.exec(text)?.[1] : `${output} = `;
  if (target !== undefined) return { text: target + ANYTHING };
  return COMMAND.test(text) || (hasHelp && HELP.test(text)) ? { text: text.replace(/\S.*/, "pass") } : undefined;
}

/** The magics and shell commands among these lines, by index. With `hasHelp`, `name?` also counts as one. */
export function magicsIn(lines: readonly string[], hasHelp: boolean): Map<number, Replacement> {
  const found = new Map<number, Replacement>();
  let from = 0;
  for (const [index, text] of lines.entries()) {
    const previous = found.get(index - 1);
    const goesOn = previous !== undefined && "text" in previous && lines[index - 1]?.endsWith("\\");
    const replacement = goesOn ? { text: "" } : replacementOf(text, hasHelp);
    if (!replacement || isUnfinished(lines.slice(from, index))) continue;
    found.set(index, replacement);
    from = "text" in replacement ? index + 1 : index;
  }
  return found;
}
