// Extracts the code from a transcript of Python's or IPython's shell.

import { magicsIn } from "../../../checker/python/ipython.js";
import { lex } from "../../../checker/python/lexer.js";
import { indentOf } from "../../text/lines.js";
import { after, type CodeLine, dedented, type Example, isBlank, textsOf, withPrefix } from "./example.js";

interface Prompts {
  readonly shell: NonNullable<Example["shell"]>;
  readonly first: RegExp;
  readonly next: RegExp;
}

/** doctest refuses a prompt with no space after it. A reader still takes the line for code, and so it is checked. */
const PYTHON: Prompts = {
  shell: "python",
  first: /^\s*>>>(?: |$|(?=[\p{L}\p{N}_#@"'([{]))/u,
  next: /^\s*\.\.\.(?: |$)/,
};
const IPYTHON: Prompts = { shell: "ipython", first: /^\s*In \[[\d ]*\]:(?: |$)/, next: /^\s*\.{3,}:(?: |$)/ };

export type Code = Pick<Example, "lines" | "shell">;

function promptsOf(text: string): Prompts | undefined {
  return [PYTHON, IPYTHON].find(({ first }) => first.test(text));
}

export function hasPrompt({ text }: CodeLine): boolean {
  return promptsOf(text) !== undefined;
}

/**
 * The code after the prompts. `...` counts as a prompt only directly after another prompt, because it also occurs in
 * output.
 */
function behindPrompts(lines: readonly CodeLine[], { shell, first, next }: Prompts): CodeLine[] {
  const code: CodeLine[] = [];
  let open: number | undefined;
  for (const line of lines) {
    const indent = indentOf(line.text);
    const continues = open !== undefined && (shell === "ipython" || open === indent);
    const prompt = first.exec(line.text) ?? (continues ? next.exec(line.text) : null);
    if (prompt) code.push(after(line, prompt[0].length));
    else if (open !== undefined && !isBlank(line)) code.push({ ...(code.pop() as CodeLine), hasOutput: true });
    open = prompt ? indent : undefined;
  }
  return dedented(code);
}

/** The code of the session in some text, if there is one. */
export function sessionIn(lines: readonly CodeLine[]): Code | undefined {
  const prompts = promptsOf(lines.find(hasPrompt)?.text ?? "");
  return prompts && { lines: behindPrompts(lines, prompts), shell: prompts.shell };
}

/** The code in a block of Python, which may be a session or end in one. */
export function pythonIn(block: readonly CodeLine[]): Code {
  const lines = dedented(block);
  if (!lines.some(hasPrompt)) return { lines };
  const { continued } = lex(textsOf(lines));
  const at = lines.findIndex(
    (line, index) => hasPrompt(line) && indentOf(line.text) === 0 && !continued.has(index + 1),
  );
  const session = at < 0 ? undefined : sessionIn(lines.slice(at));
  return session ? { ...session, lines: [...lines.slice(0, at), ...session.lines] } : { lines };
}

/** Replaces IPython's magics and shell commands with Python. */
export function withoutMagics({ lines, shell }: Code): CodeLine[] {
  const magics = magicsIn(textsOf(lines), shell === "ipython");
  return lines.map((line, index) => {
    const magic = magics.get(index);
    if (!magic) return line;
    if ("text" in magic) return { ...line, sent: magic.text };
    return withPrefix(after(line, magic.start), line.text.slice(0, indentOf(line.text)));
  });
}
