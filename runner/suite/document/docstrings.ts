import path from "node:path";
import { isPackage, moduleName } from "../../../checker/project/modules.js";
import { type Node, syntaxTree } from "../../../checker/python/parser.js";
import { scopeOf } from "../../../checker/python/scopes.js";
import { docstringsIn, PythonSource } from "../../../checker/python/source.js";
import { ancestors, isWithin, toPosix } from "../../text/paths.js";
import type { CodeLine, Page } from "./example.js";
import { Collector } from "./example.js";
import { readMarkdown } from "./markdown.js";
import { readRst } from "./rst.js";

/** The lines between the quotes of a docstring, and the opening quotes with their prefix. */
function contentOf(
  { firstChild: opening, lastChild: closing }: Node,
  source: PythonSource,
): { lines: CodeLine[]; quotes: string } {
  const start = opening?.endIndex ?? 0;
  const [line, offset] = [source.lineAt(start), source.before(start).length];
  // The grammar counts a backslash at the end of a raw string as part of the closing quotes.
  const texts = source.text.slice(start, (closing?.endIndex ?? start) - 3).split("\n");
  return {
    lines: texts.map((text, index) => ({ line: line + index, offset: index === 0 ? offset : 0, text })),
    quotes: opening?.text ?? "",
  };
}

/** Reads the examples in a Python file's docstrings, in either markup. */
export function readDocstrings(lines: readonly string[], checkers: readonly string[]): Page {
  const page: Page = { examples: [], faults: [], directives: [] };
  const source = new PythonSource(lines.join("\n"));
  for (const node of docstringsIn(source)) {
    const docstring = contentOf(node, source);
    const [fenced, others] = [new Collector(), new Collector()];
    const hasFences = docstring.lines.some(({ text }) => /^\s*(?:```|~~~+\s*\w)/.test(text));
    readRst(hasFences ? readMarkdown(docstring.lines, fenced, checkers) : docstring.lines, others);
    const examples = [...fenced.page.examples, ...others.page.examples].sort((a, b) => a.line - b.line);
    page.faults.push(...fenced.page.faults);
    for (const [index, example] of examples.entries()) {
      page.examples.push({
        ...example,
        snapshots: undefined,
        quotes: docstring.quotes,
        restart: example.restart ?? (index === 0 ? "module" : undefined),
      });
    }
  }
  return page;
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
  const top = above.find((folder) => !isPackage(folder)) ?? path.dirname(file);
  const moduleFrom = (root: string): string => moduleName(toPosix(path.relative(root, file)));
  // A folder without `__init__.py` may be a namespace package below one of the user's roots.
  const root =
    above.find((folder) => roots.includes(folder) && isWithin(folder, top) && /^[\w.]+$/.test(moduleFrom(folder))) ??
    top;
  const { bindings } = scopeOf([syntaxTree(lines.join("\n"))]);
  return { module: moduleFrom(root), root, names: new Set(bindings.map(({ name }) => name)) };
}
