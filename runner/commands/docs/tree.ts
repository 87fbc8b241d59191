import path from "node:path";
import type { Code, Nodes, Root, RootContent } from "mdast";
import { groupBy } from "../../collections/collections.js";
import { appendixAt } from "../../suite/appendices.js";
import { docstringsOf, hasFences } from "../../suite/document/docstrings.js";
import { type CodeLine, numbered, textsOf } from "../../suite/document/example.js";
import { formatOf } from "../../suite/document/formats.js";
import { admonitionAsListItem, frontMatterLength } from "../../suite/markdown/blocks.js";
import { parserFor } from "../../suite/markdown/remark.js";
import type { Suite } from "../../suite/suite.js";
import { displayPath } from "../../text/paths.js";
import { codeNode, positionAt, RstTree } from "./rst-tree.js";

export function descendants(node: Nodes): Nodes[] {
  return [node, ...("children" in node ? node.children.flatMap(descendants) : [])];
}

/** `first` is the number of the first line. */
function markdownBlocks(lines: readonly string[], first: number = 1): RootContent[] {
  const skipped = frontMatterLength(lines);
  const tree = parserFor(lines).parse(
    lines.map((line, index) => (index < skipped ? "" : admonitionAsListItem(line))).join("\n"),
  );
  for (const node of first === 1 ? [] : descendants(tree)) {
    const { start, end } = node.position ?? {};
    Object.assign(node, positionAt((start?.line ?? 1) + first - 1, (end?.line ?? 1) + first - 1));
  }
  return tree.children;
}

function docstringBlocks(suite: Suite, lines: readonly string[], directives: readonly string[]): RootContent[] {
  const heading = (value: string, depth: 1 | 2, line: number): RootContent => ({
    type: "heading",
    depth,
    children: [{ type: "inlineCode", value }],
    ...positionAt(line),
  });
  const sections = docstringsOf(lines).flatMap(({ owner, lines: own }) => {
    const first = own[0]?.line ?? 1;
    const written = own.flatMap((line) => [line, ...(line.joined ?? [])]);
    const body = hasFences(own) ? markdownBlocks(textsOf(written), first) : new RstTree(directives, 3).blocks(own);
    return owner === "" ? body : [heading(owner, 2, first), ...body];
  });
  return [heading(path.basename(suite.path), 1, 1), ...sections];
}

function notebookBlocks({ document, lines }: Suite): RootContent[] {
  return (document?.appendices ?? []).flatMap(({ first, cell }) => {
    const texts = lines.slice(first - 1, first - 1 + (cell?.origins.length ?? 0));
    if (cell?.type === "code") return codeNode(numbered(texts, first), "python");
    return cell?.type === "markdown" ? markdownBlocks(texts, first) : [];
  });
}

function ownBlocks(suite: Suite): RootContent[] {
  const { path: file, document, config } = suite;
  if (!document) return markdownBlocks(suite.lines);
  const lines = suite.lines.slice(0, (document.appendices[0]?.first ?? Infinity) - 1);
  const directives = config.settings.format?.["python-directives"] ?? [];
  const format = formatOf(file, lines);
  if (format === "rst") return new RstTree(directives).blocks(numbered(lines));
  if (format === "docstrings") return docstringBlocks(suite, lines, directives);
  return format === "notebook" ? notebookBlocks(suite) : markdownBlocks(lines);
}

/** The code of each example that is in none of these blocks, under the line of the example. */
function undrawnCode(
  suite: Suite,
  blocks: readonly RootContent[],
  remarked: (line: number) => boolean,
): [number, Code][] {
  const drawn = new Set<number>();
  for (const { type, position } of blocks.flatMap(descendants)) {
    for (let line = position?.start.line ?? 0; type === "code" && line <= (position?.end.line ?? 0); line++)
      drawn.add(line);
  }
  const fences = suite.tests.flatMap((test) => test.fences.filter(({ example, hidden }) => example && !hidden));
  return [...groupBy(fences, ({ line }) => line)].flatMap(([at, own]) => {
    const origins = [...new Set(own.flatMap((fence) => fence.origins ?? []))].filter((line) => !drawn.has(line));
    if (!origins.some((line) => appendixAt(suite, line) || remarked(line))) return [];
    const lines = origins.map((line): CodeLine => ({ line, offset: 0, text: suite.lines[line - 1] ?? "" }));
    const runs = groupBy(lines.entries(), ([index, { line }]) => line - index);
    return [...runs.values()].flatMap((run) => {
      const file = appendixAt(suite, run[0]?.[1].line ?? 1)?.file;
      const code = codeNode(
        run.map(([, line]) => line),
        "python",
        file && displayPath(file, suite.config.folder),
      );
      return code.map((node): [number, Code] => [at, node]);
    });
  });
}

/**
 * A suite or a page as a tree of Markdown, whatever it is written in. Included code comes after the block that includes
 * it, and so does hidden code with a line that is `remarked` on.
 */
export function treeOf(suite: Suite, remarked: (line: number) => boolean): Root {
  const blocks = ownBlocks(suite);
  const extras = groupBy(undrawnCode(suite, blocks, remarked), ([line]) =>
    blocks.findLastIndex(({ position }) => (position?.start.line ?? 0) <= line),
  );
  const after = (index: number): Code[] => (extras.get(index) ?? []).map(([, node]) => node);
  return { type: "root", children: [...after(-1), ...blocks.flatMap((block, index) => [block, ...after(index)])] };
}
