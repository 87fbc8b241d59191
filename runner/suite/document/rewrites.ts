// Rewrites examples that assume a context, such as a function body or a shell's `_`, so that a checker accepts them.

import { bareExpression, functionBodyIn } from "../../../checker/python/bodies.js";
import { wordsIn } from "../../../checker/python/lexer.js";
import { dottedName } from "../../../checker/python/parser.js";
import { scopeOf } from "../../../checker/python/scopes.js";
import { PythonSource, type Statement } from "../../../checker/python/source.js";
import { type CodeLine, type Example, textsOf, withPrefix } from "./example.js";
import { sentTexts } from "./sent.js";

/** Starts the name of the function around an example. A number follows. */
export const BODY = "mdtest_body";
const LAST_RESULT = "_";

/** Puts a function around an example that has `return` at its top. */
function inFunction(example: Example, number: number): Example {
  const body = functionBodyIn(sentTexts(example).join("\n"));
  if (!body) return example;
  const { lines } = example;
  const { first, isAsync, outer, earlyExits } = body;
  const unseen = (text: string): CodeLine => ({ line: lines[first - 1]?.line ?? 1, offset: 0, text, hidden: true });
  // The annotated parameter makes every checker check the body. There is no return type, so any value may be returned.
  const head = [
    unseen(`${isAsync ? "async " : ""}def ${BODY}${number}(${BODY}: bool):`),
    ...(outer.length > 0 ? [unseen(` global ${outer.join(", ")}`)] : []),
  ];
  const inside = lines
    .slice(first - 1)
    .map((line, index) => withPrefix(line, earlyExits.includes(first + index) ? " if int(): " : " "));
  return { ...example, lines: [...lines.slice(0, first - 1), ...head, ...inside] };
}

/** Whether the shell prints the value of a statement, and so stores it in `_`. */
function isEchoed(statement: Statement, source: PythonSource, { lines, shell }: Example): boolean {
  const value = bareExpression(statement);
  if (!value || source.before(statement.start) !== "") return false;
  if (value.type !== "call") return true;
  const endsCell = shell === "ipython" && source.text.slice(statement.end).trim() === "";
  const isPrinted = dottedName(value.childForFieldName("function"))?.at(-1)?.endsWith("print");
  return !isPrinted && (endsCell || lines[source.lineAt(statement.end) - 1]?.hasOutput === true);
}

function isLastResult({ name }: { name: string }): boolean {
  return name === LAST_RESULT;
}

/** The top-level statements that are typed into a shell, in order. */
function* sessionStatements(examples: readonly Example[]): Generator<[Statement, PythonSource, Example]> {
  for (const example of examples.filter(({ shell }) => shell)) {
    const source = new PythonSource(sentTexts(example).join("\n"));
    for (const statement of source.statements.filter(({ parent }) => !parent)) yield [statement, source, example];
  }
}

/** The lines whose value a later statement of a session reads as `_`. */
function keptResults(examples: readonly Example[]): Set<CodeLine> {
  const kept = new Set<CodeLine>();
  let last: CodeLine | undefined;
  for (const [statement, source, example] of sessionStatements(examples)) {
    const module = scopeOf([statement.node]);
    if (last && module.all().some(({ reads, isDeferred }) => !isDeferred && reads.some(isLastResult))) kept.add(last);
    const bindings = module.bindings.filter(isLastResult);
    // An imported `_`, as from gettext, hides the shell's.
    if (bindings.some(({ kind }) => kind === "import")) break;
    if (bindings.length > 0) last = undefined;
    if (isEchoed(statement, source, example)) last = example.lines[source.lineAt(statement.start) - 1];
  }
  return kept;
}

function withLastResults(examples: readonly Example[]): readonly Example[] {
  if (!examples.some(({ shell, lines }) => shell && wordsIn(textsOf(lines).join("\n")).has(LAST_RESULT)))
    return examples;
  const kept = keptResults(examples);
  return examples.map((example) => ({
    ...example,
    lines: example.lines.map((line) => (kept.has(line) ? withPrefix(line, `${LAST_RESULT} = `) : line)),
  }));
}

export function rewritten(examples: readonly Example[]): Example[] {
  return withLastResults(examples).map(inFunction);
}
