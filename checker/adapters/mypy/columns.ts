import type { Diagnostic, Position, Project } from "../../checker.js";
import { lineReader } from "../../project/columns.js";

const NOT_ASCII = /[^\0-\x7f]/;

/** Python's own parser counts UTF-8 bytes. */
function fromBytes(line: string, offset: number): number {
  return [...Buffer.from(line).subarray(0, offset).toString()].length;
}

/**
 * mypy's native parser counts characters and then converts them as if they were bytes, which moves a column
 * left by the extra bytes before it. Several columns can give the same number, so the start of a token is preferred.
 */
function fromNative(line: string, offset: number): number {
  const characters = [...line];
  const candidates: number[] = [];
  let [next, bytes, extra] = [0, 0, 0];
  for (let column = 0; column <= characters.length; column++) {
    while (bytes < column && next < characters.length) {
      const size = Buffer.byteLength(characters[next++] ?? "");
      bytes += size;
      extra += size - 1;
    }
    if (column - extra === offset) candidates.push(column);
  }
  const startsToken = (column: number): boolean =>
    /\S/.test(characters[column] ?? "") && !/[\w"'\u0080-\u{10ffff}]/u.test(characters[column - 1] ?? " ");
  return candidates.find(startsToken) ?? candidates.at(-1) ?? offset;
}

/** Turns mypy's columns into characters, and its inclusive ends into exclusive ones. */
export function inCharacters(diagnostics: readonly Diagnostic[], project: Project, native: boolean): Diagnostic[] {
  const readLine = lineReader(project);
  const convert = (path: string, line: number, offset: number): Position => {
    const text = readLine(path, line);
    const index = NOT_ASCII.test(text) ? (native ? fromNative : fromBytes)(text, offset) : offset;
    return { line, column: index + 1 };
  };
  return diagnostics.map((diagnostic) => {
    const { path, start, end } = diagnostic;
    return {
      ...diagnostic,
      start: convert(path, start.line, start.column - 1),
      end: end && convert(path, end.line, end.column),
    };
  });
}
