import path from "node:path";
import { isPackage, moduleName } from "../../../checker/project/modules.js";
import { ancestors, isWithin, toPosix } from "../../text/paths.js";
import { bindingsOf, isNested } from "../python/bindings.js";
import type { Statement } from "../python/statements.js";
import { statementsIn } from "../python/statements.js";
import type { CodeLine, Page } from "./example.js";
import { after, Collector } from "./example.js";
import { readMarkdown } from "./markdown.js";
import { readRst } from "./rst.js";

/** The lines inside a statement that is nothing but a string in triple quotes, and those quotes. */
function docstringOf(
  { code, line, endLine }: Statement,
  lines: readonly string[],
): { lines: CodeLine[]; quotes: string } | undefined {
  const [opening, quotes = "", marks = ""] = /^\s*([rRuU]?("""|'''))/.exec(code) ?? [];
  if (opening === undefined || /[^"\s]/.test(code.slice(opening.length))) return undefined;
  const closing = (code.trimEnd().split("\n").at(-1) ?? "").length - marks.length;
  const inside = lines.slice(line - 1, endLine).map((text, index) => {
    const whole = { line: line + index, offset: 0, text: line + index === endLine ? text.slice(0, closing) : text };
    return index === 0 ? after(whole, opening.length) : whole;
  });
  return { lines: inside, quotes };
}

/** Reads the examples in a Python file's docstrings, in either markup. */
export function readDocstrings(lines: readonly string[], checkers: readonly string[]): Page {
  const page: Page = { examples: [], faults: [], directives: [] };
  for (const statement of statementsIn(lines)) {
    const docstring = docstringOf(statement, lines);
    if (!docstring) continue;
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
  const bindings = statementsIn(lines).flatMap((statement) => (isNested(statement) ? [] : bindingsOf(statement)));
  return { module: moduleFrom(root), root, names: new Set(bindings.map(({ name }) => name)) };
}
