import { LineError } from "../../../errors/errors.js";
import { LIMITS } from "../../../errors/limits.js";
import { holdsOnlyPython, holdsPython, isChecked, readBlock, readLiteral } from "../blocks.js";
import { readDirective } from "../directives.js";
import { type CodeLine, type Doctest, isBlank, type Site } from "../example.js";
import type { Reading } from "../reading.js";
import { hasPrompt, sessionIn } from "../sessions.js";
import type { RstNode } from "./nodes.js";
import { parseRst } from "./parse.js";

function siteOf(lines: readonly CodeLine[], line: number = lines[0]?.line ?? 1): Site {
  return { line, endLine: lines.at(-1)?.line ?? line, skipMark: ".. skip: next" };
}

/** doctest finds a session in any text, even without an empty line before it. */
function readSession(lines: readonly CodeLine[], reading: Reading, group?: string): void {
  const doctest: Doctest | undefined = group ? { phase: "test", groups: [group], source: "session" } : undefined;
  reading.add({ ...siteOf(lines, lines.find(hasPrompt)?.line), doctest }, sessionIn(lines));
}

function readComment({ content, lines }: RstNode & { kind: "comment" }, reading: Reading): void {
  const head = content.findIndex((line) => !isBlank(line));
  const words = content[head]?.text.trim() ?? "";
  const [, name, language = ""] = /^([\w-]+):\s*(\S*)$/.exec(words) ?? [];
  const rest = content.slice(head + 1);
  if (name === "invisible-code-block") readBlock(language.toLowerCase(), rest, siteOf(lines), reading);
  else if (reading.mark(words)) readRst(rest, reading);
  else if (reading.quotes !== undefined && content.some(hasPrompt)) readSession(content, reading);
  else if (name !== undefined && (isChecked(language) || holdsPython(rest)))
    reading.leaveOut(siteOf(lines), `with one colon, \`.. ${name}:\` is a comment. Write \`.. ${name}::\``);
}

/** Reads a block, and returns the nested blocks that still have to be read. */
function readNode(node: RstNode, reading: Reading): readonly (readonly CodeLine[])[] {
  if (node.kind === "table") return node.rows.flat();
  if (node.kind === "directive") {
    const { directive, lines, body } = node;
    const isDone =
      reading.mark(`${directive.name}${directive.argument && `: ${directive.argument}`}`) ||
      readDirective(directive, "rst", siteOf(lines), reading);
    return isDone ? [] : [body];
  }
  if (node.kind === "quote" && !node.body.some(hasPrompt) && holdsOnlyPython(node.body)) {
    const reason =
      "this looks like Python, but reStructuredText reads it as a quotation. To check it, end the text before it with `::` and an empty line";
    reading.leaveOut(siteOf(node.lines), reason);
    return [];
  }
  if ("body" in node) return [node.body];
  if (node.kind === "literal") readLiteral(node.lines, siteOf(node.lines, node.line), reading);
  else if (node.kind === "comment") readComment(node, reading);
  else readSession(node.lines, reading, reading.sessionGroup);
  return [];
}

/** Reads the examples in reStructuredText. */
export function readRst(lines: readonly CodeLine[], reading: Reading, depth: number = 0): void {
  if (depth > LIMITS.markdownNesting && lines[0])
    throw new LineError(
      lines[0].line,
      `blocks are nested deeper than the limit of ${LIMITS.markdownNesting}. Use fewer levels`,
    );
  for (const node of parseRst(lines)) for (const inner of readNode(node, reading)) readRst(inner, reading, depth + 1);
}
