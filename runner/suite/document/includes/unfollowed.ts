// Finds the includes of tools whose rules mdtest does not know, so that they are listed as not checked.

import { lex } from "../../../../checker/python/lexer.js";
import { type CodeLine, textsOf } from "../example.js";

/** Images, styles and data contain no examples, and may not exist until the documentation is built. */
const NO_PAGE = /\.(?:svg|png|html?|css|js|json|csv|ya?ml|toml)(?![\w.])/i;

const MARKS = new RegExp(
  [
    // Jinja, Liquid and the plugins of MkDocs
    String.raw`\{%[-+]?\s*include(?:[-_]\w+)?(?:\s|$)`,
    String.raw`<!--\s*(?:codeinclude\s*-->|@include:)`,
    // Quarto, Hugo and mdBook
    String.raw`\{\{[<%]\s*(?:include|embed|readfile)\s`,
    String.raw`\{\{\s*#(?:rustdoc_)?include\s`,
    // VitePress, VuePress and MDX
    String.raw`^<<<\s+[@./]|^@\[code\b`,
    String.raw`^import\s.{0,200}\sfrom\s+["'][^"']{0,500}\.(?:py|mdx?)(?:\?raw)?["']`,
    // Marks that are followed only on a line of their own
    String.raw`(?<!;)-8<-+\s+["'](?!;)|\{![>+-]?\s*[\w./-]{1,500}\.\w+[\s!]`,
  ].join("|"),
);
/** IPython's and knitr's ways to fill a cell from a file. The cell is valid Python with them. */
const IN_CELL = /^(?:%load(?:py)?\s+\S|#\|\s*(?:file|child):\s*\S)/;

export const NOT_FOLLOWED =
  "mdtest does not follow this kind of include. To check the file, run it as a test or a page of its own";

export function isNoPage(target: string): boolean {
  return NO_PAGE.test(target);
}

/** Whether a line of Markdown has such an include outside its code spans. */
export function hasUnfollowedMark(text: string): boolean {
  return MARKS.test(text.trim().replace(/(?<!`)(`+)[^`]+\1/g, "")) && !isNoPage(text);
}

/** Whether the attributes of a fence fill it from a file, as those of knitr and of Pandoc's filters do. */
export function hasUnfollowedAttribute(info: string, isEmptyExample: boolean): boolean {
  return /^\{.*[\s,]child\s*=/.test(info) || (isEmptyExample && /[\s,{](?:include|src|code|file)\s*=/.test(info));
}

/** The lines of an example that are such includes. A mark in one of its strings belongs to the example. */
export function unfollowedIn(lines: readonly CodeLine[]): { line: number; isPython: boolean }[] {
  const found = lines.flatMap(({ line, text, hidden }, index) => {
    const isPython = IN_CELL.test(text);
    return !hidden && (isPython || MARKS.exec(text.trim())?.index === 0) ? [{ line, isPython, index }] : [];
  });
  const continued = found.length > 0 ? lex(textsOf(lines)).continued : undefined;
  return found.filter(({ index }) => !continued?.has(index + 1));
}
