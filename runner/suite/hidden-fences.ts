// Finds text that looks like a code block but is not one to Markdown. Its code would go unchecked, so each is an error.

import { LineError } from "../errors/errors.js";
import { isMystDirective, splitInfo } from "./fence-info.js";
import type { Block } from "./markdown/blocks.js";
import type { Problem } from "./suite.js";

/** The marks of the quotes and list items that a line starts in. */
export const CONTAINER_MARKS = /^(?:[ \t>]|[-+*] |\d+[.)] )*/;
const OPENER = /^(`{2,}|~{2,}|:{3,}|['´‘’]{3})[ \t]*(\S.*)$/s;

/** The backticks or similar characters with which a line seems to open a Python code block. */
function pythonOpener(line: string): string | undefined {
  if (line.length > 1000 || !/``|~~|:::|['´‘’]{3}/.test(line)) return undefined;
  const [, marks, info = ""] = OPENER.exec(line.replace(CONTAINER_MARKS, "")) ?? [];
  if (marks === undefined || info.includes(marks)) return undefined;
  const { language, rest } = splitInfo(info);
  // `::: python.module` is a reference in mkdocstrings, and ``py and more words may be a span that wraps.
  const isAlone = rest.trim() === "" || (/^(?:```|~~~|:::)/.test(marks) && !rest.startsWith("."));
  return isAlone && /^(?:py|pyi|ipynb)$/.test(language) && !/data-mdtest/.test(rest) ? marks : undefined;
}

function adviceFor(marks: string, line: string): string {
  if (marks.startsWith(":"))
    return "mdtest does not read `:::` blocks in a suite, so this code is not checked. Open and close the block with ```";
  if (!/^(?:```|~~~)/.test(marks))
    return "a code block needs three backticks, so this code is not checked. Open and close the block with ```";
  return /^[^`]*`{3,}[^`]+`/.test(line)
    ? "Markdown does not read this as a code block, so it is not checked. Remove the backtick after the language"
    : "this code block is indented too far for Markdown to see it, so it is not checked. Align it with the text before it, or change its language to `ignore`";
}

/** The first fence of Python between the blocks that Markdown has found, or in indented code. */
export function hiddenFence(blocks: readonly Block[], lines: readonly string[]): Problem | undefined {
  let line = 1;
  for (const block of [...blocks.filter(({ kind }) => kind !== "indented"), undefined]) {
    for (; line < (block?.line ?? lines.length + 1); line++) {
      const text = lines[line - 1] ?? "";
      const marks = pythonOpener(text);
      if (marks !== undefined) return { line, message: adviceFor(marks, text) };
    }
    line = (block?.endLine ?? 0) + 1;
  }
  return undefined;
}

export function unclosedFenceMessage(marks: string): string {
  return `this code block is never closed. Add a line with ${marks} after the code`;
}

/** Throws for a fence that lacks its end, or that holds other fences for a documentation tool to read. */
export function refuseSwallowedFences(block: Block & { kind: "fence" }, openingLine: string): void {
  const marks = /`{3,}|~{3,}/.exec(openingLine)?.[0] ?? "```";
  if (!block.closed) throw new LineError(block.line, unclosedFenceMessage(marks));
  const opensAnother = (text: string): boolean =>
    text.includes(marks) &&
    /^ {0,3}(?:`{3,}[^`]+|~{3,}[^~]+)$/.test(text.trimEnd()) &&
    text.trimStart().startsWith(marks);
  const swallowed = block.lines.findIndex(opensAnother);
  if (swallowed >= 0) {
    const message = `this code block is not closed before line ${block.line + 1 + swallowed}, which opens another`;
    throw new LineError(
      block.line,
      `${message}. Close it, or give it more backticks if the inner block is meant as text`,
    );
  }
  const directive = isMystDirective(block.info) ? undefined : /^\{[a-z][\w:-]*\}/.exec(block.info)?.[0];
  const nested = directive === undefined ? -1 : block.lines.findIndex((text) => pythonOpener(text) !== undefined);
  if (nested >= 0) {
    const message = `this code block is inside the \`${directive}\` block at line ${block.line}, so it is not checked`;
    throw new LineError(block.line + 1 + nested, `${message}. Open and close the outer block with \`:::\``);
  }
}
