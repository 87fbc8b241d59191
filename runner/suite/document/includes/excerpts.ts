// Puts together the code that an include shows: a part of a file, and the lines that the page adds around it.

import { PythonSource } from "../../../../checker/python/source.js";
import { type CodeLine, dedented, isBlank, textsOf } from "../example.js";

/** The lines of `:prepend:` and `:append:`. */
export interface Additions {
  readonly before?: readonly CodeLine[];
  readonly after?: readonly CodeLine[];
}

function sourceOf(lines: readonly CodeLine[]): PythonSource {
  return new PythonSource(lines.map(({ text, sent = text }) => sent).join("\n"));
}

/** The part keeps its indentation if the lines before it open a block. */
export function withAdditions(part: readonly CodeLine[], { before = [], after = [] }: Additions): readonly CodeLine[] {
  if (before.length + after.length === 0) return part;
  return [...before, ...(sourceOf(before).isReadable ? dedented(part) : part), ...after];
}

/**
 * An excerpt needs the rest of its file, such as the imports. The whole file is checked, but only the lines shown can
 * fail. Returns undefined if the file is not valid Python.
 */
export function inWholeFile(
  whole: readonly CodeLine[],
  shown: readonly CodeLine[],
  additions: Additions,
): CodeLine[] | undefined {
  const source = sourceOf(whole);
  if (!source.isReadable) return undefined;
  const { before = [], after = [] } = additions;
  const visible = new Set(shown.map(({ line }) => line));
  const lines = whole.map((line) => ({ ...line, hidden: !visible.has(line.line) }));
  if (before.length + after.length === 0) return lines;
  // A page often repeats the line that opens the excerpt's class, which the file already has.
  const written = new Set(textsOf(whole).map((text) => text.trim()));
  const [head = [], tail = []] = [before, after].map((added) =>
    !sourceOf(added).isReadable && added.every((line) => isBlank(line) || written.has(line.text.trim())) ? [] : added,
  );
  if (!sourceOf(head).isReadable || !sourceOf(tail).isReadable)
    return [...whole.map((line) => ({ ...line, hidden: true })), ...withAdditions(shown, additions)];
  const [first, last] = [lines.findIndex(({ hidden }) => !hidden), lines.findLastIndex(({ hidden }) => !hidden)];
  const top = source.statements.filter(({ parent }) => !parent);
  const spans = top.map(({ start, end }) => ({ from: source.lineAt(start) - 1, to: source.lineAt(end) }));
  const from = spans.find((span) => span.from <= first && first < span.to)?.from ?? Math.max(0, first);
  const to = spans.findLast((span) => span.from <= last && last < span.to)?.to ?? last + 1;
  return [...lines.slice(0, from), ...head, ...lines.slice(from, to), ...tail, ...lines.slice(to)];
}
