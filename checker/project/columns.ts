import type { Position, Project } from "../checker.js";

export type LineReader = (path: string, line: number) => string;

/** Reads lines of the project's files, splitting each file once. */
export function lineReader(project: Project): LineReader {
  const contents = new Map(project.files.map((file) => [file.path, file.content]));
  const split = new Map<string, string[]>();
  return (path, line) => {
    let lines = split.get(path);
    if (lines === undefined) {
      lines = contents.get(path)?.split("\n") ?? [];
      split.set(path, lines);
    }
    return lines[line - 1] ?? "";
  };
}

const SURROGATE = /[\uD800-\uDFFF]/;

/** The column (from 1, in code points) of an index into a string. */
export function columnAt(text: string, index: number): number {
  const before = text.slice(0, index);
  return (SURROGATE.test(before) ? [...before].length + index - before.length : index) + 1;
}

/** The index into a string of a column. */
export function indexAt(text: string, column: number): number {
  const before = text.slice(0, 2 * (column - 1));
  return SURROGATE.test(before) ? [...before].slice(0, column - 1).join("").length : column - 1;
}

export interface ProtocolPosition {
  readonly line: number;
  readonly character: number;
}

/** Converts a position of the Language Server Protocol: from 0, in UTF-16 units. */
export function fromProtocol(position: ProtocolPosition, path: string, readLine: LineReader): Position {
  const line = position.line + 1;
  return { line, column: columnAt(readLine(path, line), position.character) };
}
