import { indentOf } from "../../text/lines.js";
import type { CodeLine } from "./example.js";
import { type Collector, codeIn, dedented, isBlank, PROMPT, sessionCode } from "./example.js";

const DIRECTIVE = /^(\s*(?:[-*+] +|\d+\. +)?)\.\.[ \t]+(?:([\w:-]+?)::?(?:[ \t]+|$))?(.*)$/;
const WITH_LANGUAGE = /^(?:code-block|code|sourcecode|invisible-code-block)$/;
const WITHOUT_LANGUAGE = /^(?:doctest|test(?:code|setup|cleanup|output)|literalinclude|raw|math|parsed-literal)$/;
const SKIP_MARK = ".. skip: next";

/** The index after the lines that are indented further than this. */
function endOfBlock(lines: readonly CodeLine[], start: number, indent: number): number {
  let end = start;
  for (let line = lines[end]; line && (isBlank(line) || indentOf(line.text) > indent); line = lines[end]) end++;
  return end;
}

/** Reads the examples in reStructuredText, and the sessions in any text. */
export function readRst(lines: readonly CodeLine[], collector: Collector): void {
  for (let index = 0; index < lines.length; ) {
    const { line, text } = lines[index] as CodeLine;
    const [isExplicit, indent = "", name = "", rest = ""] = DIRECTIVE.exec(text) ?? [];
    let end = index + 1;
    let code: CodeLine[] | undefined;
    if (PROMPT.test(text)) {
      // A session ends at an empty line. Here it also does where the lines are no longer those that follow.
      while (lines[end]?.line === line + end - index && !isBlank(lines[end] as CodeLine)) end++;
      code = dedented(sessionCode(lines.slice(index, end)));
    } else if (WITH_LANGUAGE.test(name) || WITHOUT_LANGUAGE.test(name)) {
      end = endOfBlock(lines, end, indent.length);
      const block = lines.slice(index + 1, end);
      const options = /^\s*:[\w-]+:/.test(block[0]?.text ?? "") ? block.findIndex(isBlank) : 0;
      code = codeIn(
        WITH_LANGUAGE.test(name) ? rest.trim().toLowerCase() : name,
        options < 0 ? [] : block.slice(options),
      );
    } else if (
      isExplicit &&
      !collector.mark(text.replace(/^\s*\.\.\s+/, "").replace("::", ":")) &&
      !/::|^[_[|]/.test(text.trim().slice(3))
    ) {
      // A comment.
      end = endOfBlock(lines, end, indent.length);
    }
    collector.add({ line, endLine: lines[end - 1]?.line ?? line, skipMark: SKIP_MARK }, code);
    index = end;
  }
}
