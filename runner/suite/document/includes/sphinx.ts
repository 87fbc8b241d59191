// Reads the settings in Sphinx's `conf.py` that affect how a page is read. The file is never executed.

import { dottedName, type Node, partsOf, stringContent } from "../../../../checker/python/parser.js";
import { scopeOf } from "../../../../checker/python/scopes.js";
import { PythonSource } from "../../../../checker/python/source.js";
import { splitLines } from "../../../text/lines.js";
import { type CodeLine, dedented, numbered, splitAtEscapedBreaks } from "../example.js";
import { readsEscapes } from "../sent.js";
import { keepingLast } from "./tools.js";

/** What one statement of `conf.py` adds to a setting that holds code. */
export interface SettingCode {
  readonly line: number;
  readonly endLine: number;
  /** Missing if the value is computed. */
  readonly lines?: readonly CodeLine[];
  readonly quotes?: string;
}

export interface SphinxSettings {
  readonly file?: string;
  /** The language of blocks that name none. */
  readonly language?: string;
  /** The doctest group of sessions that are in no directive. Empty if they are not run. */
  readonly sessionGroup?: string;
  readonly setup?: readonly SettingCode[];
  readonly cleanup?: readonly SettingCode[];
}

const SETTINGS = /highlight_language|doctest_(?:global|test)_/;

/** The string literals that an expression puts together. Returns undefined if it does more than that. */
function literalsOf(node: Node | null | undefined): Node[] | undefined {
  if (!node) return undefined;
  if (node.type === "string") return stringContent(node) === undefined ? undefined : [node];
  if (node.type === "call") {
    const [callee, given] = [node.childForFieldName("function"), partsOf(node.childForFieldName("arguments"))];
    if (/^(?:dedent|cleandoc)$/.test(dottedName(callee)?.at(-1) ?? "")) return literalsOf(given[0]);
    const strips = given.length === 0 && /^[lr]?strip$/.test(callee?.childForFieldName("attribute")?.text ?? "");
    return strips ? literalsOf(callee?.childForFieldName("object")) : undefined;
  }
  if (node.type !== "parenthesized_expression" && node.type !== "concatenated_string") return undefined;
  const parts = partsOf(node).map(literalsOf);
  return parts.includes(undefined) ? undefined : parts.flatMap((part) => part ?? []);
}

function linesOf(literal: Node, source: PythonSource): CodeLine[] {
  const start = literal.firstChild?.endIndex ?? 0;
  const lines = numbered((stringContent(literal) ?? "").split("\n"), source.lineAt(start)).map((line, index) =>
    index === 0 ? { ...line, offset: source.before(start).length } : line,
  );
  if (!readsEscapes(literal.firstChild?.text)) return lines;
  return lines.flatMap(splitAtEscapedBreaks).filter(({ text }) => text !== "\\");
}

function codeAt(offset: number, source: PythonSource): SettingCode {
  const statement = source.statementAt(offset);
  const span = { line: source.lineAt(offset), endLine: source.lineAt(statement?.end ?? offset) };
  const literals = literalsOf(partsOf(statement?.node)[0]?.childForFieldName("right"));
  const pieces = literals?.map((literal) => linesOf(literal, source));
  // A line that is spread over several literals has no single place in the file.
  if (!pieces || pieces.slice(0, -1).some((lines) => lines.at(-1)?.text !== "")) return span;
  const lines = pieces.flatMap((own, index) => (index < pieces.length - 1 ? own.slice(0, -1) : own));
  return { ...span, lines: dedented(lines), quotes: literals?.[0]?.firstChild?.text };
}

export const sphinxSettings = keepingLast((text): SphinxSettings => {
  if (!SETTINGS.test(text)) return {};
  const source = new PythonSource(splitLines(text.replace(/^\ufeff/, "")).join("\n"));
  const { bindings } = scopeOf([source.root]);
  const word = (key: string): string | undefined => stringContent(bindings.findLast(({ name }) => name === key)?.value);
  const code = (key: string): SettingCode[] => {
    const own = bindings.filter(({ name }) => name === key);
    const last = own.findLastIndex(({ kind }) => kind !== "update");
    return own.slice(Math.max(0, last)).map(({ offset }) => codeAt(offset, source));
  };
  return {
    language: word("highlight_language")?.toLowerCase(),
    sessionGroup: word("doctest_test_doctest_blocks"),
    setup: code("doctest_global_setup"),
    cleanup: code("doctest_global_cleanup"),
  };
});
