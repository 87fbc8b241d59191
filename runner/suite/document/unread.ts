// Finds the examples in formats that mdtest cannot read, so that they are listed as not checked.

import path from "node:path";
import type { Omission } from "../suite.js";

const SESSION = String.raw`^\s*>>> `;
const SPHINX = String.raw`^\s*\.\. (?:(?:code|code-block|sourcecode):: *py|testcode::|literalinclude::.*\.py)`;
const FENCE = String.raw`^\s*(?:\x60{3,}|~{3,}) *\{?\.?py`;

/** For each ending, how the format starts a block of Python. */
const OPENINGS: Readonly<Record<string, string>> = {
  adoc: String.raw`^\[(?:source)?, *py|${FENCE}`,
  asciidoc: String.raw`^\[(?:source)?, *py|${FENCE}`,
  org: String.raw`^\s*#\+begin_src +(?:jupyter-)?python`,
  tex: String.raw`\\begin\{(?:minted\}(?:\[.{0,500}\])?\{py|lstlisting\}\[.{0,500}python|pycode|pyblock)`,
  typ: FENCE,
  wiki: `<syntaxhighlight lang="?py`,
  txt: `${SPHINX}|${FENCE}|${SESSION}`,
};

export const UNREAD_PATTERN = `**/*.{${Object.keys(OPENINGS).join(",")}}`;

export function unreadExamples(file: string, lines: readonly string[]): Omission[] {
  const ending = path.extname(file).slice(1).toLowerCase();
  if (!Object.hasOwn(OPENINGS, ending)) return [];
  const opening = new RegExp(OPENINGS[ending] ?? "", "i");
  const reason =
    ending === "txt"
      ? "`.txt` files are not read by default. Name the file on the command line, or add it to `include`"
      : `mdtest does not read \`.${ending}\` pages`;
  const continues = (index: number): boolean => /^\s*(?:>>>|\.\.\.) /.test(lines[index - 1] ?? "");
  return lines.flatMap((text, index) => (opening.test(text) && !continues(index) ? [{ line: index + 1, reason }] : []));
}
