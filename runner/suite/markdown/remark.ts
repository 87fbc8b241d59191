import type { Code, Heading, Nodes } from "mdast";
import remarkGfm from "remark-gfm";
import remarkParse from "remark-parse";
import { unified } from "unified";
import { LineError } from "../../errors/errors.js";
import { LIMITS } from "../../errors/limits.js";
import { admonitionAsListItem, atxTitle, type Block } from "./blocks.js";

// Inline syntax cannot change where a block starts or ends, and is most of remark's time.
const INLINE = [
  ...["attention", "autolink", "codeText", "hardBreakEscape", "htmlText", "labelEnd", "labelStartImage"],
  ...["labelStartLink", "strikethrough", "emailAutolink", "protocolAutolink", "wwwAutolink", "gfmFootnoteCall"],
  "gfmPotentialFootnoteCall",
];

const whole = unified().use(remarkParse).use(remarkGfm).freeze();
const blocksOnly = unified()
  .use(remarkParse)
  .use(remarkGfm)
  .use(function withoutInline() {
    this.data().micromarkExtensions?.push({ disable: { null: INLINE } });
    this.data().fromMarkdownExtensions = this.data().fromMarkdownExtensions?.map((extensions) =>
      [extensions].flat().map((extension) => ({ ...extension, transforms: [] })),
    );
  })
  .freeze();

/** Far more marks of inline syntax than a line of prose has. remark takes quadratic time for them. */
const MAX_INLINE_MARKS = 2000;

/** The parser for text that is shown. It leaves inline syntax as it is written if a line has too much of it. */
export function parserFor(lines: readonly string[]): typeof whole {
  const hasTooMany = (line: string): boolean =>
    line.length > MAX_INLINE_MARKS && (line.match(/[[\]*_`<~@]/g)?.length ?? 0) > MAX_INLINE_MARKS;
  return lines.some(hasTooMany) ? blocksOnly : whole;
}

const TOO_DEEP = new RegExp(
  `^(?:[ \\t]*(?:>|[-+*][ \\t]|\\d+[.)][ \\t])){${LIMITS.markdownNesting + 1}}|^ {400,}[-+*\\d>]`,
);

interface Range {
  readonly start: { readonly line: number; readonly column: number };
  readonly end: { readonly line: number };
}

type Place = Pick<Block, "line" | "endLine">;

function titleOf(node: Heading, lines: readonly string[], { start, end }: Range): string {
  if (end.line === start.line) return atxTitle(lines[start.line - 1] ?? "");
  const underlined = lines.slice((node.children[0]?.position?.start.line ?? start.line) - 1, end.line - 1);
  return underlined.map((line) => line.trim()).join(" ");
}

function codeBlock(node: Code, lines: readonly string[], { start, end }: Range, place: Place): Block | undefined {
  const first = lines[start.line - 1] ?? "";
  const opening = /^(?:`{3,}|~{3,})/.exec(first.slice(start.column - 1))?.[0];
  const parsed = node.value.split("\n");
  if (opening === undefined)
    return node.value.includes("#") ? { kind: "indented", ...place, lines: parsed } : undefined;
  const last = (lines[end.line - 1] ?? "").replace(/^[ \t>]+/, "").trimEnd();
  const closing = end.line > start.line && last.startsWith(opening) && last.replaceAll(opening[0] ?? "", "") === "";
  const count = end.line - start.line - 1;
  const closed = closing && (node.value === "" || parsed.length === count);
  // Admonition lines were rewritten for remark. Inside a fence they are plain text, so they are restored.
  const content = parsed.slice(0, count).map((line, index) => {
    const original = lines[start.line + index] ?? "";
    return admonitionAsListItem(original) === original ? line : line.replace("-   note", () => original.trimStart());
  });
  return {
    kind: "fence",
    ...place,
    info: first.slice(start.column - 1 + opening.length).trim(),
    lines: content,
    closed,
  };
}

function toBlock(node: Nodes, lines: readonly string[], top: boolean, shift: number): Block | undefined {
  const range = node.position ?? { start: { line: 1, column: 1 }, end: { line: 1 } };
  const place = { line: range.start.line + shift, endLine: range.end.line + shift };
  if (node.type === "heading" && top)
    return { kind: "heading", ...place, depth: node.depth, title: titleOf(node, lines, range) };
  if (node.type === "html") return { kind: "html", ...place, text: node.value.trim() };
  return node.type === "code" ? codeBlock(node, lines, range, place) : undefined;
}

/**
 * The blocks that remark finds in these lines, the first of which is line `shift + 1`. The faster scanner must agree
 * with this.
 */
export function blocksByRemark(lines: readonly string[], shift: number = 0, inline: boolean = false): Block[] {
  const deep = lines.findIndex((line) => TOO_DEEP.test(line));
  if (deep >= 0) {
    throw new LineError(
      shift + deep + 1,
      `lists and quotes nest deeper than the limit of ${LIMITS.markdownNesting}. Use fewer levels`,
    );
  }
  const blocks: Block[] = [];
  const visit = (node: Nodes, top: boolean): void => {
    const block = toBlock(node, lines, top, shift);
    if (block) blocks.push(block);
    else if (["blockquote", "list", "listItem", "footnoteDefinition"].includes(node.type) && "children" in node) {
      for (const child of node.children) visit(child, false);
    }
  };
  const tree = (inline ? whole : blocksOnly).parse(lines.map(admonitionAsListItem).join("\n"));
  for (const child of tree.children) visit(child, true);
  return blocks;
}
