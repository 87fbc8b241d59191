import { lex } from "../../../checker/python/lexer.js";
import { indentOf } from "../../text/lines.js";
import type { CodeFence, Directive, Fence, Problem } from "../suite.js";

/** A line of code in a document. `text` starts at `offset` of the document's line. */
export interface CodeLine {
  readonly line: number;
  readonly offset: number;
  readonly text: string;
}

/** The code of one block or session, without prompts and output. */
export interface Example extends Pick<CodeFence, "line" | "endLine" | "only" | "skip"> {
  readonly lines: readonly CodeLine[];
  /** What to write in this kind of document to have the example left out. */
  readonly skipMark: string;
  /** Whether the names of earlier examples are gone, or those of the module are back. */
  readonly restart?: "empty" | "module";
  /** The quotes of the docstring that it is in, with its prefix. */
  readonly quotes?: string;
  readonly snapshots?: Fence[];
}

/** What a document holds. */
export interface Page {
  readonly examples: Example[];
  /** Mistakes that fail the page and leave the rest of it to be checked. */
  readonly faults: Problem[];
  readonly directives: Directive[];
}

export function isBlank({ text }: CodeLine): boolean {
  return text.trim() === "";
}

/** The line without its first characters. */
export function after({ line, offset, text }: CodeLine, start: number): CodeLine {
  return { line, offset: offset + Math.min(start, text.length), text: text.slice(start) };
}

/** Takes away the indentation of the first line that has code, and less from a line that has less. */
export function dedented(lines: readonly CodeLine[]): CodeLine[] {
  const first = lines.find(({ text }) => /^\s*[^\s#]/.test(text)) ?? lines.find((line) => !isBlank(line));
  const indent = indentOf(first?.text ?? "");
  return lines.map((line) => after(line, Math.min(indent, indentOf(line.text))));
}

export const PROMPT = /^\s*>>>(?: |$)/;

/** The code behind the prompts. Dots continue only what a prompt has begun, since they also stand in output. */
export function sessionCode(lines: readonly CodeLine[]): CodeLine[] {
  let open: number | undefined;
  return lines.flatMap((line) => {
    const indent = indentOf(line.text);
    const continues = open === indent && /^\s*\.\.\.(?: |$)/.test(line.text);
    open = continues || PROMPT.test(line.text) ? indent : undefined;
    return open === undefined ? [] : [after(line, indent + 4)];
  });
}

const PYTHON = /^(?:py|python|py3|python3|ipython3|testcode|testsetup|testcleanup)$/;
const SESSION = /^(?:|pycon3?|pyconsole|python-console|python-repl|py-repl|doctest|default)$/;

/** The code in a block of this language, if it has any. A block of Python may be a session, or end in one. */
export function codeIn(language: string, block: readonly CodeLine[]): CodeLine[] | undefined {
  const lines = dedented(block);
  if (SESSION.test(language))
    return lines.some(({ text }) => PROMPT.test(text)) ? dedented(sessionCode(lines)) : undefined;
  if (!PYTHON.test(language)) return undefined;
  const { continued } = lex(lines.map(({ text }) => text));
  const prompt = lines.findIndex(({ text }, index) => /^>>>(?: |$)/.test(text) && !continued.has(index + 1));
  const code = prompt < 0 ? lines : [...lines.slice(0, prompt), ...dedented(sessionCode(lines.slice(prompt)))];
  // The documentation tool puts another file in the place of such a line.
  return code.some(({ text }) => /^\s*(?:-+8<-+|\{!.*!\})/.test(text)) ? undefined : code;
}

/** Gathers a page's examples, and follows Sybil's marks among them. */
export class Collector {
  readonly page: Page = { examples: [], faults: [], directives: [] };
  #skipping?: "next" | "start";
  #restart?: Example["restart"];

  /** Reads a comment's text. Returns whether it is one of the marks. */
  mark(text: string): boolean {
    const clears = /^clear-namespace\s*$/.test(text);
    if (clears) this.#restart = "empty";
    const [, word, condition] = /^skip:\s*(next|start|end)\b\s*(if\b)?/.exec(text) ?? [];
    // A condition says when the example can run, and it is checked all the same.
    if (word !== undefined && !condition) this.#skipping = word === "next" || word === "start" ? word : undefined;
    return word !== undefined || clears;
  }

  add(example: Omit<Example, "lines">, lines: readonly CodeLine[] | undefined, isSkipped: boolean = false): void {
    if (!lines || lines.every(isBlank)) return;
    const skipping = this.#skipping;
    if (skipping === "next") this.#skipping = undefined;
    if (skipping || isSkipped) return;
    this.page.examples.push({ ...example, lines, restart: this.#restart });
    this.#restart = undefined;
  }
}
