export function indentOf(line: string): number {
  return line.length - line.trimStart().length;
}

export const LINE_BREAK = /\r\n|\r|\n/;

export function splitLines(text: string): string[] {
  return text.includes("\r") ? text.split(LINE_BREAK) : text.split("\n");
}
