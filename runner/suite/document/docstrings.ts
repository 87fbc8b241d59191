import path from "node:path";
import { moduleName } from "../../../checker/project/modules.js";
import { qualifiedName } from "../../../checker/python/bodies.js";
import { type Node, syntaxTree } from "../../../checker/python/parser.js";
import { scopeOf } from "../../../checker/python/scopes.js";
import { docstringsIn, PythonSource } from "../../../checker/python/source.js";
import { ancestors, isWithin, toPosix } from "../../text/paths.js";
import { importRootOf } from "../in-place.js";
import { type CodeLine, flush, numbered } from "./example.js";
import type { Reading } from "./reading.js";
import { withoutTabs } from "./rst/parse.js";
import { readsEscapes } from "./sent.js";

export interface Docstring {
  /** The dotted name of what it describes. It is empty for the module. */
  readonly owner: string;
  /** The opening quotes, with their prefix. */
  readonly quotes: string;
  /** Its text, without the indentation of the code around it. */
  readonly lines: readonly CodeLine[];
}

const ENDS_IN_BACKSLASH = /(?<!\\)(?:\\\\)*\\$/;

/** Python removes a backslash at the end of a line, together with the line break. */
function joinLines(lines: readonly CodeLine[]): CodeLine[] {
  const result: CodeLine[] = [];
  for (const line of lines) {
    const last = result.at(-1);
    const goesOn = last && ENDS_IN_BACKSLASH.test((last.joined?.at(-1) ?? last).text);
    // Before a prompt, the backslash was meant for the example.
    if (!goesOn || /^\s*\.\.\. /.test(line.text)) result.push(line);
    else if (last.text.trim() === "\\") result.splice(-1, 1, { ...last, text: "" }, line);
    else result.splice(-1, 1, { ...last, joined: [...(last.joined ?? []), line] });
  }
  return result;
}

function docstringOf({ firstChild: opening, lastChild: closing }: Node, source: PythonSource): Docstring {
  const [start, quotes] = [opening?.endIndex ?? 0, opening?.text ?? ""];
  // The grammar counts a backslash at the end of a raw string as part of the closing quotes.
  const texts = source.text.slice(start, (closing?.endIndex ?? start) - 3).split("\n");
  const written = numbered(texts, source.lineAt(start)).map((line, index) =>
    index === 0 ? { ...line, offset: source.before(start).length } : line,
  );
  const lines = (readsEscapes(quotes) ? joinLines(written) : written).map(withoutTabs);
  const parent = source.statementAt(start)?.parent;
  // The first line follows the quotes, so its indentation matters only to doctest, which requires the next prompt to
  // line up with it.
  return {
    owner: parent ? qualifiedName(parent) : "",
    quotes,
    lines: /^\s+>>>/.test(lines[0]?.text ?? "")
      ? flush(lines)
      : [...flush(lines.slice(0, 1)), ...flush(lines.slice(1))],
  };
}

export function docstringsOf(lines: readonly string[]): Docstring[] {
  const source = new PythonSource(lines.join("\n"));
  return docstringsIn(source).map((node) => docstringOf(node, source));
}

export function hasFences(lines: readonly CodeLine[]): boolean {
  return lines.some(({ text }) => /^\s*(?:```|~~~+\s*\w)/.test(text));
}

/** Reads the examples in a Python file's docstrings, in either markup. */
export function readDocstrings(lines: readonly string[], reading: Reading): void {
  if (!lines.some((text) => /```|~~~|>>>|\.\. \w|::|In \[/.test(text))) return;
  for (const docstring of docstringsOf(lines)) {
    reading.startDocstring(docstring.quotes);
    reading.options.read(hasFences(docstring.lines) ? "markdown" : "rst", docstring.lines, reading);
  }
}

/** The module whose names the examples see. */
export interface Context {
  readonly module: string;
  /** Its import root. */
  readonly root: string;
  readonly names: ReadonlySet<string>;
}

export function contextOf(file: string, lines: readonly string[], roots: readonly string[]): Context {
  const above = ancestors(path.dirname(file));
  const top = importRootOf(file);
  const moduleFrom = (root: string): string => moduleName(toPosix(path.relative(root, file)));
  // A folder without `__init__.py` may be a namespace package below one of the user's roots.
  const root =
    above.find((folder) => roots.includes(folder) && isWithin(folder, top) && /^[\w.]+$/.test(moduleFrom(folder))) ??
    top;
  const { bindings } = scopeOf([syntaxTree(lines.join("\n"))]);
  return { module: moduleFrom(root), root, names: new Set(bindings.map(({ name }) => name)) };
}
