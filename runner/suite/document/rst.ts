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

const ONLY_PYTHON =
  /^(?:from [\w.]+ import |import [\w.]+(?: as \w+)?$|(?:async )?def \w+\(|class \w+[(:]|async (?:with|for) )/;
const LIKE_PYTHON = /^(?:[\w.]+(?:, \w+)*(?:: \S+)? = \S|[\w.]+\(|@\w|await \w|(?:with|for|if|while|try)\b.*:$)/;

/** What is known of a page's `::` blocks, which name no language. */
interface Literals {
  /** From `.. highlight::`. */
  language?: string;
  /** Whether one has been Python beyond doubt. */
  hadPython?: boolean;
}

/** Sphinx takes such a block for Python if it can, and so commands, output and settings stand in them too. */
function literalCode(block: readonly CodeLine[], literals: Literals): CodeLine[] | undefined {
  const texts = dedented(block).map(({ text }) => text.trimEnd());
  const first = texts.find((text) => /^[^\s#]/.test(text)) ?? "";
  if (!/^(?:py|python3?|default)$/.test(literals.language ?? "default")) return undefined;
  const isPython = texts.some((text) => ONLY_PYTHON.test(text)) && (ONLY_PYTHON.test(first) || LIKE_PYTHON.test(first));
  literals.hadPython ||= isPython || literals.language?.startsWith("py");
  return isPython || (literals.hadPython && LIKE_PYTHON.test(first)) ? codeIn("python", block) : undefined;
}

/** Reads the examples in reStructuredText, and the sessions in any text. */
export function readRst(lines: readonly CodeLine[], collector: Collector): void {
  const literals: Literals = {};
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
    } else if (name === "highlight") {
      literals.language = rest.trim().toLowerCase();
    } else if (!isExplicit && /::\s*$/.test(text)) {
      const last = endOfBlock(lines, end, /^\s*(?:[-*+] +|\d+\. +)?/.exec(text)?.[0].length ?? 0);
      code = literalCode(lines.slice(end, last), literals);
      // Any other block may still hold a session.
      if (code) end = last;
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
