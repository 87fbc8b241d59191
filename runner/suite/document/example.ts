import { indentOf } from "../../text/lines.js";
import type { CodeFence, Directive, Fence, Omission, Problem } from "../suite.js";

/** A line of code in a document. `text` starts at `offset` of the document's line. */
export interface CodeLine {
  readonly line: number;
  readonly offset: number;
  readonly text: string;
  /** What the checker gets before the text. */
  readonly prefix?: string;
  /** What the checker gets in place of the text. */
  readonly sent?: string;
  /** Set if the checker needs the line, but the page does not show it. */
  readonly hidden?: boolean;
  /** In a session: whether output follows. */
  readonly hasOutput?: boolean;
  /** In a docstring: the lines that a backslash joins to this one. */
  readonly joined?: readonly CodeLine[];
  /** Set if the tabs in its indentation have been turned into blanks. */
  readonly hadTabs?: boolean;
}

/** When Sphinx's doctest extension runs a block, and in which groups. `*` stands for all of them. */
export interface Doctest {
  readonly phase: "setup" | "test" | "cleanup";
  readonly groups: readonly string[];
  /** Set for a session that is in no directive, and for the code in `conf.py`. */
  readonly source?: "session" | "conf.py";
}

/** Names that are kept apart from the page's: those of a doctest group, or of a file that a cell writes. */
export interface Namespace {
  readonly kind: "group" | "file";
  readonly name: string;
}

/** The code of one block or session, without prompts and output. */
export interface Example extends Pick<CodeFence, "line" | "endLine" | "only" | "skip"> {
  readonly lines: readonly CodeLine[];
  /** The comment that skips an example in this kind of document. */
  readonly skipMark: string;
  /**
   * Set if names are reset before it: `empty` drops those of earlier examples, and `module` restores those of the
   * documented module.
   */
  readonly restart?: "empty" | "module";
  /** The quotes of the docstring that it is in, with its prefix. */
  readonly quotes?: string;
  readonly snapshots?: Fence[];
  /** The shell that it is typed into, if any. */
  readonly shell?: "python" | "ipython";
  /** The path under which later examples can import it, with `/`. */
  readonly title?: string;
  /** The file on disk that it is taken from. */
  readonly file?: string;
  readonly doctest?: Doctest;
  readonly namespace?: Namespace;
}

/** All that is known of an example before its code is read. */
export type Site = Omit<Example, "lines">;

/** The lines that a block takes up. */
export type Span = Pick<Omission, "line" | "endLine">;

/** The examples and directives that were found in a document. */
export interface Page {
  examples: Example[];
  readonly leftOut: Omission[];
  /** Errors that fail the page but do not stop the rest of it from being checked. */
  readonly faults: Problem[];
  readonly directives: Directive[];
}

/** The path in a title or a caption that is nothing but the name of a Python file. */
export function fileTitle(caption: string | undefined): string | undefined {
  return /^[`*"']*(?:\.?\/)?((?:[\w-]+\/)*\w+\.pyi?)[`*"']*$/.exec(caption?.trim() ?? "")?.[1];
}

export function isBlank({ text }: CodeLine): boolean {
  return text.trim() === "";
}

export function textsOf(lines: readonly CodeLine[]): string[] {
  return lines.map(({ text }) => text);
}

export function numbered(texts: readonly string[], first: number = 1): CodeLine[] {
  return texts.map((text, index) => ({ line: first + index, offset: 0, text }));
}

/** The line without its first characters. */
export function after(line: CodeLine, start: number): CodeLine {
  const { offset, text } = line;
  return start === 0 ? line : { ...line, offset: offset + Math.min(start, text.length), text: text.slice(start) };
}

/** Removes the indentation of the first line of code from every line, or as much of it as a line has. */
export function dedented(lines: readonly CodeLine[]): CodeLine[] {
  const first = lines.find(({ text }) => /^\s*[^\s#]/.test(text)) ?? lines.find((line) => !isBlank(line));
  const indent = indentOf(first?.text ?? "");
  return lines.map((line) => after(line, Math.min(indent, indentOf(line.text))));
}

/** Removes the indentation that is common to all lines. */
export function flush(lines: readonly CodeLine[]): CodeLine[] {
  const least = lines.reduce((min, line) => (isBlank(line) ? min : Math.min(min, indentOf(line.text))), Infinity);
  return lines.map((line) => after(line, least));
}

/** The lines of a quoted string, in which `\n` is a line break. */
export function splitAtEscapedBreaks(line: CodeLine): CodeLine[] {
  const breaks = [...line.text.matchAll(/\\./g)].filter(([mark]) => mark === "\\n").map(({ index }) => index);
  const starts = [0, ...breaks.map((index) => index + 2)];
  return starts.map((start, index) => after({ ...line, text: line.text.slice(0, breaks[index]) }, start));
}

export function withPrefix(line: CodeLine, prefix: string): CodeLine {
  return prefix === "" ? line : { ...line, prefix: prefix + (line.prefix ?? "") };
}
