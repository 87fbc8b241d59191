// The lines of Markdown that a documentation tool replaces with a file.

import type { CodeLine } from "../example.js";
import type { Additions } from "./excerpts.js";
import { lineRanges, type Selection, section, WHOLE } from "./selections.js";

export interface Include {
  readonly line: number;
  /** The path as it is written. */
  readonly target: string;
  /** Whether that path starts at the page or at the project. */
  readonly base: "page" | "project";
  readonly selection: Selection;
  readonly additions?: Additions;
}

/** The includes of one include marker, and the number of lines that the marker takes up. */
export interface IncludeMark {
  readonly includes: readonly Include[];
  readonly length: number;
  /** Whether the tool shows the file as a block of code. */
  readonly isCode?: boolean;
}

const SNIPPET = /^-+8<-+\s+(["'])(.+)\1$/;
const SNIPPET_LIST = /^-+8<-+$/;
const VARIANTS = /^\{\*\s*(\S+)(\s.*)?\*\}$/s;
const BRACES = /^\{![>+-]?\s*([^\s!]+)([\s!].*)?!\}$/s;
const SHORTCODE = /^\{\{<\s*include\s+["']?([^\s"']+)["']?\s*>\}\}$/;

/** Parses `file.py`, `file.py:3:5` or `file.py:section`. A leading semicolon disables the include. */
function snippet(written: string, line: number): Include[] {
  if (written === "" || written.startsWith(";")) return [];
  const [, target = written, part = ""] = /^(.+?):([-\d:,]{1,200}|[A-Za-z][\w-]*)$/.exec(written) ?? [];
  const ranges = /^\d+$/.test(part) ? `${part}:` : part;
  const selection = part === "" ? WHOLE : /^[A-Za-z]/.test(part) ? section(part) : lineRanges(ranges, ":");
  return [{ line, target, base: "project", selection }];
}

function single(line: number, target: string, base: Include["base"], ranges?: string): IncludeMark {
  const selection = ranges === undefined ? WHOLE : lineRanges(ranges, ranges.includes(":") ? ":" : "-");
  return { includes: [{ line, target, base, selection }], length: 1 };
}

/** The mark that starts at this index, if any. */
export function includeMarkAt(lines: readonly CodeLine[], index: number): IncludeMark | undefined {
  const { line = 0, text: whole = "" } = lines[index] ?? {};
  const text = whole.trim();
  if (text[0] !== "-" && text[0] !== "{") return undefined;
  if (SNIPPET_LIST.test(text)) {
    const end = lines.findIndex((other, at) => at > index && SNIPPET_LIST.test(other.text.trim()));
    const list = lines.slice(index + 1, end < 0 ? undefined : end);
    return { includes: list.flatMap((one) => snippet(one.text.trim(), one.line)), length: list.length + 2 };
  }
  const [, , written] = SNIPPET.exec(text) ?? [];
  if (written !== undefined) return { includes: snippet(written.trim(), line), length: 1 };
  const [, target, rest = ""] = VARIANTS.exec(text) ?? BRACES.exec(text) ?? [];
  const ranges = /(?:\bln\[|\[ln:)([^[\]]*)\]/.exec(rest)?.[1];
  if (target !== undefined) return { ...single(line, target, "project", ranges), isCode: text[1] === "*" };
  const [, file] = SHORTCODE.exec(text) ?? [];
  return file === undefined ? undefined : single(line, file, "page");
}
