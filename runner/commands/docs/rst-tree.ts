// Turns reStructuredText into the tree of Markdown, which the site knows how to draw.

import type { BlockContent, Code, Heading, List, Paragraph, PhrasingContent } from "mdast";
import { holdsOnlyPython } from "../../suite/document/blocks.js";
import { languageOf } from "../../suite/document/directives.js";
import { type CodeLine, flush, isBlank, textsOf } from "../../suite/document/example.js";
import type { RstNode } from "../../suite/document/rst/nodes.js";
import { parseRst } from "../../suite/document/rst/parse.js";
import { hasPrompt } from "../../suite/document/sessions.js";
import { rstPhrases } from "./rst-inline.js";

declare module "mdast" {
  interface CodeData {
    caption?: string;
  }
}

/** Directives that tell Sphinx something, and show nothing. */
const UNSEEN = /^(?:highlight|(?:py:)?(?:current)?module|index|meta|contents|toctree|raw|testsetup|testcleanup)$/;

export function positionAt(line: number, last: number = line): Pick<Code, "position"> {
  return { position: { start: { line, column: 1 }, end: { line: last, column: 1 } } };
}

/** As in a fence, the code starts on the line after the node's first. */
export function codeNode(block: readonly CodeLine[], lang: string, caption?: string): Code[] {
  const shown = flush(
    block.slice(
      block.findIndex((line) => !isBlank(line)),
      block.findLastIndex((line) => !isBlank(line)) + 1,
    ),
  );
  const lines = shown.flatMap((line) => [line, ...(line.joined ?? [])]);
  const [first, last] = [lines[0], lines.at(-1)];
  if (!first || !last) return [];
  return [
    {
      type: "code",
      lang,
      value: textsOf(lines).join("\n"),
      data: { caption },
      ...positionAt(first.line - 1, last.line),
    },
  ];
}

function paragraph(children: PhrasingContent[]): Paragraph {
  return { type: "paragraph", children };
}

function label(text: string): Paragraph {
  return paragraph([{ type: "strong", children: rstPhrases(text) }]);
}

/** A paragraph, with the session that starts in the middle of it. */
function prose(lines: readonly CodeLine[]): BlockContent[] {
  const at = lines.some(hasPrompt) ? lines.findIndex(hasPrompt) : lines.length;
  const all = lines.slice(0, at).flatMap((line) => [line, ...(line.joined ?? [])]);
  const text = textsOf(all)
    .join("\n")
    .trim()
    .replace(/(^|\s)::$|(:):$/, "$2");
  return [...(text === "" ? [] : [paragraph(rstPhrases(text))]), ...codeNode(lines.slice(at), "pycon")];
}

export class RstTree {
  /** The styles of titles, in the order in which they have come up. */
  readonly #styles: string[] = [];

  /** `depth` is that of the first style's headings. */
  constructor(
    private readonly pythonDirectives: readonly string[],
    private readonly depth: number = 1,
  ) {}

  blocks(lines: readonly CodeLine[]): BlockContent[] {
    const blocks: BlockContent[] = [];
    for (const node of parseRst(lines)) {
      for (const block of this.#blocksOf(node)) {
        const last = blocks.at(-1);
        if (block.type === "list" && last?.type === "list" && last.ordered === block.ordered)
          last.children.push(...block.children);
        else blocks.push({ ...positionAt(node.lines[0]?.line ?? 1, node.lines.at(-1)?.line), ...block });
      }
    }
    return blocks;
  }

  #heading({ style, text }: RstNode & { kind: "title" }): Heading {
    if (!this.#styles.includes(style)) this.#styles.push(style);
    const depth = Math.min(6, this.depth + this.#styles.indexOf(style)) as Heading["depth"];
    return { type: "heading", depth, children: rstPhrases(text.text.trim()) };
  }

  #directive({ directive, body }: RstNode & { kind: "directive" }): BlockContent[] {
    const { name, argument, options, content } = directive;
    if (UNSEEN.test(name)) return [];
    const language = languageOf(directive, this.pythonDirectives);
    if (language !== undefined)
      return codeNode(content, language || "python", options.get("caption")?.replaceAll("`", ""));
    const rest = options.size > 0 ? [...body.slice(0, argument === "" ? 0 : 1), ...content] : body;
    if (name === "literalinclude") return [];
    const title = label(name.charAt(0).toUpperCase() + name.slice(1));
    return [
      {
        type: "blockquote",
        children: [title, ...(holdsOnlyPython(content) ? codeNode(content, "python") : this.blocks(rest))],
      },
    ];
  }

  /** A cell of Markdown holds no blocks, so the table is made of plain elements. */
  #table({ rows }: RstNode & { kind: "table" }): BlockContent {
    const element = (hName: string, children: BlockContent[]): BlockContent => ({
      type: "blockquote",
      data: { hName },
      children,
    });
    return element(
      "table",
      rows.map((row) =>
        element(
          "tr",
          row.map((cell) => element("td", this.blocks(cell))),
        ),
      ),
    );
  }

  #blocksOf(node: RstNode): BlockContent[] {
    switch (node.kind) {
      case "title":
        return [this.#heading(node)];
      case "paragraph":
        return prose(node.lines);
      case "line block":
        return node.lines.map(({ text }) => paragraph(rstPhrases(text.replace(/^\|/, ""))));
      case "doctest":
      case "literal":
        return codeNode(node.lines, "python");
      case "directive":
        return this.#directive(node);
      case "quote": {
        const children = this.blocks(node.body);
        return children.every(({ type }) => type === "code") ? children : [{ type: "blockquote", children }];
      }
      case "definition":
        return [label(node.label), { type: "blockquote", children: this.blocks(node.body) }];
      case "bullet":
      case "number": {
        const item: List["children"][number] = { type: "listItem", children: this.blocks(node.body) };
        return [{ type: "list", ordered: node.kind === "number", children: [item] }];
      }
      case "table":
        return [this.#table(node)];
      case "transition":
        return [{ type: "thematicBreak" }];
      default:
        return [];
    }
  }
}
