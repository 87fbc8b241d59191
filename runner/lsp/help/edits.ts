// Turns the edits of a completion, which are for the checker's file, into edits of the document.

import type { TextEdit } from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { importsIn } from "../../../checker/python/imports.js";
import { remember } from "../../collections/collections.js";
import { looksAsserted } from "../../suite/assertions/parse.js";
import { LINE_BREAK } from "../../text/lines.js";
import { linePrefix, rangeFromFile, writtenLine } from "../positions.js";
import { type ImportPlaces, importPlaces } from "./import-place.js";
import type { Spot } from "./spot.js";

const WHOLE_IMPORT = /^[\s;]*((?:from|import) [^;\r\n]*[^;\s])[\s;]*$/;

/** A list may have thousands of items with an import. */
const placesBySpot = new WeakMap<Spot, ImportPlaces>();

function placesFor(spot: Spot): ImportPlaces {
  return remember(placesBySpot, spot, () => importPlaces(spot));
}

function lineBreakOf({ item }: Spot): string {
  return LINE_BREAK.exec(item.suite.source.text)?.[0] ?? "\n";
}

/** The prefix of a line that continues the statement. */
function continuing(prefix: string): string {
  return prefix
    .replace(/>>>(?= *$)/, "...")
    .replace(/In \[[\d ]*\]:/, (prompt) => "...:".padStart(prompt.length))
    .replace(/[^\s>.:]|(?<=\d)\./g, " ");
}

/** Each new line of the edit gets what stands before the code in its fence, such as indentation or a prompt. */
export function inDocument(spot: Spot, { range, newText }: TextEdit): TextEdit | undefined {
  const { item, source } = spot;
  const [prefix, mapped] = [linePrefix(item.suite, source, range.start.line), rangeFromFile(item.suite, source, range)];
  if (prefix === undefined || !mapped || mapped.end.line - mapped.start.line !== range.end.line - range.start.line)
    return undefined;
  return { range: mapped, newText: newText.split(LINE_BREAK).join(lineBreakOf(spot) + continuing(prefix)) };
}

function newImport(spot: Spot, statement: string): TextEdit | undefined {
  const place = placesFor(spot).forNew;
  const written = place && writtenLine(spot.item.suite, spot.source, place.line);
  if (!place || !written || statement.startsWith("from __future__ ")) return undefined;
  const start = { line: written.line, character: 0 };
  return { range: { start, end: start }, newText: place.prefix + statement + lineBreakOf(spot) };
}

/** The statement that imports the same as an edit adds to an existing import. */
function importAddedBy({ source: { content } }: Spot, edit: TextEdit): string | undefined {
  const statementsOf = (text: string): string[] =>
    importsIn(text).flatMap(({ module, names }) => names.map((name) => `from ${module} import ${name}`));
  const added = statementsOf(TextDocument.applyEdits(TextDocument.create("", "", 0, content), [edit]));
  const old = statementsOf(content);
  return added.length > old.length ? added.find((statement, index) => statement !== old[index]) : undefined;
}

/** An edit away from the cursor, which is nearly always an import. Gives nothing if it has no safe place. */
export function additionalEdit(spot: Spot, edit: TextEdit): TextEdit | undefined {
  const { start, end } = edit.range;
  const whole = WHOLE_IMPORT.exec(edit.newText)?.[1];
  if (whole !== undefined) return newImport(spot, whole);
  if (placesFor(spot).extensible.some(({ first, last }) => first <= start.line && end.line <= last))
    return inDocument(spot, edit);
  const added = importAddedBy(spot, edit);
  if (added !== undefined) return newImport(spot, added);
  const partsAssertion = spot.source.lines.slice(Math.max(0, start.line - 1), end.line + 1).some(looksAsserted);
  return partsAssertion || /\bimport\b/.test(edit.newText) ? undefined : inDocument(spot, edit);
}
