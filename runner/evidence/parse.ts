import { syntaxTree } from "../../checker/python/parser.js";
import { PythonSource } from "../../checker/python/source.js";
import { printStatements } from "../../checker/python/statements.js";
import { remember } from "../collections/collections.js";
import { EditedText } from "../text/edited.js";

/** A small cache is enough, because the jobs of one test for several checkers run in sequence and have the same texts. */
const recent = new Map<string, Parsed>();
const RECENT_LIMIT = 16;

/** For the first word of a header: the shortest header that fits in its place. */
const HEADERS: Readonly<Record<string, string>> = {
  def: "def _():",
  class: "class _:",
  elif: "elif _:",
  except: "except:",
  match: "match _:",
  case: "case _:",
};
/** What must come before and after a header for it to parse alone. */
const SURROUNDINGS: Readonly<Record<string, readonly [string, string]>> = {
  elif: ["if _: pass\n", " pass"],
  else: ["if _: pass\n", " pass"],
  try: ["", " pass\nfinally: pass"],
  except: ["try: pass\n", " pass"],
  finally: ["try: pass\n", " pass"],
  match: ["", "\n case _: pass"],
  case: ["match _:\n ", " pass"],
};

export interface Parsed {
  readonly source: PythonSource;
  /** The offsets of the statements that the parser could not read. In `source`, each is an empty statement or header. */
  readonly unread: readonly { readonly start: number; readonly end: number }[];
}

/** What to parse in place of a statement or a header, if the parser cannot read it. */
function standInFor(code: string): string | undefined {
  const [word = ""] = /\w+/.exec(code.replace(/^async\b/, "")) ?? [];
  const isHeader = code.endsWith(":");
  const [before, after] = isHeader
    ? (SURROUNDINGS[word] ?? ["", " pass"])
    : ["", code.startsWith("@") ? "\nclass _: pass" : ""];
  if (!syntaxTree(before + code + after).hasError) return undefined;
  return isHeader ? (HEADERS[word] ?? "if _:") : code.startsWith("@") ? "@_" : "_";
}

/** After an error, the parser may drop the statements that follow. So those that it cannot read are replaced. */
function parseAround(text: string): Parsed {
  const whole = new PythonSource(text);
  if (whole.isReadable) return { source: whole, unread: [] };
  const edits = printStatements(text.split("\n")).flatMap(({ start: at, end }) => {
    const standIn = standInFor(text.slice(at, end));
    return standIn === undefined ? [] : { at, length: end - at, text: standIn.padEnd(end - at).slice(0, end - at) };
  });
  const source = new PythonSource(text, new EditedText(text, edits).content);
  return { source, unread: edits.map(({ at, length }) => ({ start: at, end: at + length })) };
}

export function parse(text: string): Parsed {
  if (recent.size >= RECENT_LIMIT) recent.clear();
  return remember(recent, text, () => parseAround(text));
}
