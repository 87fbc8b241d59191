// The blocks of code that Markdown has besides fences.

import { holdsPython, isChecked } from "./blocks.js";
import { type CodeLine, isBlank, numbered, textsOf } from "./example.js";
import { hasPrompt } from "./sessions.js";

const LANGUAGE_LINE = /^((?: {4}|\t)\s*)(?::{3,}|#!(?:\S*\/(?:env )?)?)([\w-]+)/;
const PRE = /^\s*(?:<[^<>]*>\s*)*?<pre[\s>]/i;
const TAG = /<\/?[a-z][^<>]*>/gi;
const NAMED_LANGUAGE = /(?:\b(?:language|lang|highlight(?:-source)?)-|\b(?:class|lang)=["']?)([\w-]+)/gi;

/** Python-Markdown's indented block at this index, if its first line names Python. `block` is the rest of it. */
export function labelledBlockAt(
  lines: readonly CodeLine[],
  index: number,
): { language: string; block: CodeLine[] } | undefined {
  const [, indent = "", word = ""] = LANGUAGE_LINE.exec(lines[index]?.text ?? "") ?? [];
  const language = word.toLowerCase();
  if (!isChecked(language) || (lines[index - 1]?.text.startsWith(indent) && !isBlank(lines[index - 1] as CodeLine)))
    return undefined;
  let last = index;
  for (let at = index + 1, line = lines[at]; line; line = lines[++at]) {
    if (isBlank(line)) continue;
    if (!line.text.startsWith(indent)) break;
    last = at;
  }
  return { language, block: lines.slice(index + 1, last + 1) };
}

/** The index of the last line of the `<pre>` that starts at this index, if it holds Python. */
export function endOfPythonInHtml(lines: readonly CodeLine[], index: number): number | undefined {
  if (!PRE.test(lines[index]?.text ?? "")) return undefined;
  let last = index;
  while (!/<\/pre>/i.test(lines[last]?.text ?? "")) if (PRE.test(lines[++last]?.text ?? "<pre>")) return undefined;
  const html = textsOf(lines.slice(index, last + 1)).join("\n");
  const named = [...(html.match(TAG) ?? []).join("").matchAll(NAMED_LANGUAGE)].map(([, word = ""]) =>
    word.toLowerCase().replace(/^(?:language|lang|highlight)-/, ""),
  );
  if (named.some(isChecked)) return last;
  if (/\b(?:language|lang)-/.test(html)) return undefined;
  const code = numbered(html.replace(TAG, "").replaceAll("&gt;", ">").replaceAll("&lt;", "<").split("\n"));
  return code.some(hasPrompt) || holdsPython(code) ? last : undefined;
}
