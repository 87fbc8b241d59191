// Guesses whether a block without a language is Python, or something else such as commands, settings or output.

import { isUnfinished, masked, tokensIn } from "./lexer.js";
import { dottedName, type Node, partsOf } from "./parser.js";
import { PythonSource, type Statement } from "./source.js";

/**
 * - `code` parses, and does something that only a program does.
 * - `setting` parses, but could be a line of a configuration file, as `mode = fast` could.
 * - `words` parse by chance, as `ls -l` and `src/main.py` do.
 * - `fragment` does not parse, but has an import or a definition.
 * - `doubtful` does not parse, but starts as a statement does.
 */
export type Likeness = "code" | "setting" | "words" | "fragment" | "doubtful" | "other";

const ONLY_PYTHON =
  /^(?:from [\w.]+ import |import [\w.]+(?: as \w+)?$|(?:async )?def \w+\(|class \w+[(:]|async (?:with|for) )/;
const LIKE_PYTHON = /^(?:[\w.]+(?:, \w+)*(?:: \S+)? = \S|[\w.]+\(|@\w|await \w|(?:with|for|if|while|try)\b.*:$)/;
const BEFORE_A_WORD =
  /^(?:assert|async|await|class|def|del|for|from|global|if|import|lambda|match|nonlocal|not|raise|return|type|while|with|yield)$/;
const AFTER_A_WORD = /^(?:and|if|in|is|not|or)$/;
const ACTIONS = ["call", "await", "yield", "lambda", "subscript", "for_in_clause"];
const DATA = ["list", "dictionary", "set", "string"];

/** Most prose can be rejected by its first two words, which avoids parsing it. */
function startsAsProse(line: string): boolean {
  const [first = "", second = ""] = tokensIn(masked(line)).map(({ text }) => text);
  return /^\w/.test(first) && /^\w/.test(second) && !BEFORE_A_WORD.test(first) && !AFTER_A_WORD.test(second);
}

/**
 * The grammar accepts wrong indentation and line breaks, but only those distinguish a listing of folders from a
 * division.
 */
function hasSoundLayout(source: PythonSource): boolean {
  return source.statements.every(({ kind, start, end, previous }) => {
    const indent = source.before(start);
    if (
      previous &&
      kind !== "clause" &&
      indent.trim() === "" &&
      indent !== /^\s*/.exec(source.before(previous.start))?.[0]
    )
      return false;
    const [first = "", second] = source.text.slice(start, kind === "simple" ? end : start).split("\n", 2);
    return second === undefined || isUnfinished([first]);
  });
}

function has(node: Node, types: readonly string[]): boolean {
  return node.descendantsOfType([...types]).length > 0;
}

function assignedValue({ node }: Statement): Node | undefined {
  const [inner] = partsOf(node);
  return (inner?.type.endsWith("assignment") && inner.childForFieldName("right")) || undefined;
}

function isCode(statement: Statement, known: ReadonlySet<string>): boolean {
  const { node } = statement;
  if (node.type !== "expression_statement") return !["print_statement", "exec_statement"].includes(node.type);
  const value = assignedValue(statement);
  if (value) return has(node, [...ACTIONS, ...DATA]) || !has(value, ["identifier"]);
  // `Error: failed(3)` is an annotation to the parser.
  if (has(node, ["assignment"])) return false;
  const [root = "", attribute] = dottedName(partsOf(node)[0]) ?? [];
  const isData = has(node, DATA) && !has(node, ["identifier"]);
  return has(node, ACTIONS) || isData || (attribute !== undefined && known.has(root));
}

/** How much a text looks like Python. `known` are the names that code before it has used. */
export function likenessOf(lines: readonly string[], known: ReadonlySet<string> = new Set()): Likeness {
  const first = lines.find((text) => /^\s*[^\s#]/.test(text))?.trim();
  if (first === undefined || startsAsProse(first)) return "other";
  const source = new PythonSource(lines.join("\n"));
  if (source.isReadable && hasSoundLayout(source)) {
    if (source.statements.some((statement) => isCode(statement, known))) return "code";
    return source.statements.some(assignedValue) ? "setting" : "words";
  }
  if (!ONLY_PYTHON.test(first) && !LIKE_PYTHON.test(first)) return "other";
  return lines.some((text) => ONLY_PYTHON.test(text.trimEnd())) ? "fragment" : "doubtful";
}

export function isSurelyPython(lines: readonly string[]): boolean {
  return ["code", "fragment"].includes(likenessOf(lines));
}
