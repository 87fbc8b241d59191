import type { Config } from "../config/config.js";
import { LineError } from "../errors/errors.js";
import { looksAsserted } from "./assertions/parse.js";
import { parseDirective } from "./directives.js";
import { type ClassifiedFence, classifyFence, type Prose } from "./fences.js";
import { hiddenFence } from "./hidden-fences.js";
import { readListing } from "./listing.js";
import type { Block } from "./markdown/blocks.js";
import { nearHeading } from "./markdown/near-headings.js";
import { sectionSettings } from "./settings.js";
import type { ApiSection, CodeFence, Directive, Fence, Problem, Test } from "./suite.js";

export interface Section {
  readonly parent?: Section;
  readonly title: string;
  readonly depth: number;
  readonly line: number;
  endLine: number;
  firstChild?: Section;
  settings?: Test["settings"];
  api?: ApiSection;
  readonly directives: Directive[];
  readonly fences: CodeFence[];
}

function addSnapshot(section: Section, snapshot: Fence): void {
  const owner = section.fences.at(-1);
  if (!owner)
    throw new LineError(
      snapshot.line,
      "a `snapshot` block needs a code block before it in the same section. Move it below the code that it belongs to",
    );
  const clash = (other: Fence): boolean =>
    snapshot.only ? snapshot.only.some((name) => other.only?.includes(name)) : other.only === undefined;
  if (owner.snapshots.some(clash)) {
    throw new LineError(
      snapshot.line,
      `the code block at line ${owner.line} already has this snapshot. Remove one, or use \`only=\` to say which checker each is for`,
    );
  }
  owner.snapshots.push(snapshot);
}

function addHtml(section: Section, block: Block & { kind: "html" }, config: Config): void {
  const [first = "", ...commented] = block.text.split("<!--");
  let outside = first;
  for (const part of commented) {
    const end = part.indexOf("-->");
    if (end < 0)
      throw new LineError(
        block.line,
        "this comment is never closed, so it hides the rest of the file. Close it with `-->`",
      );
    outside += part.slice(end);
    const directive = parseDirective(part.slice(0, end), [...config.known.keys()], block.line);
    if (!directive) continue;
    if (section.fences.length > 0) {
      throw new LineError(
        block.line,
        `\`${directive.kind}\` must come before the code of its section. Move it to just below the heading`,
      );
    }
    if (directive.kind !== "api") section.directives.push(directive);
    else if (!section.api) section.api = { name: directive.text, line: block.endLine };
    else
      throw new LineError(
        block.line,
        "this section already has an API snapshot. Give each package a section of its own",
      );
  }
  if (/^[ \t]*(```|~~~)/m.test(outside)) {
    throw new LineError(
      block.line,
      "Markdown reads the code block here as part of this HTML, so it is not checked. Put an empty line before the code block",
    );
  }
  if (
    outside
      .replace(/<\/\w+>/g, "\n")
      .split("\n")
      .some(looksAsserted)
  ) {
    throw new LineError(block.line, "the assertions in this HTML are not checked. Put the code in a `py` code block");
  }
}

function withListing(api: ApiSection, fence: Fence): ApiSection {
  if (api.fence)
    throw new LineError(
      fence.line,
      "a section with an API snapshot can have no other code. Give this code block a heading of its own",
    );
  const isEmpty = fence.lines.every((text) => text.trim() === "");
  return { ...api, fence, listing: isEmpty ? undefined : readListing(fence.lines, fence.line + 1) };
}

function addFence(section: Section, found: ClassifiedFence, config: Config): void {
  if (section.api && (found.kind === "code" || found.kind === "snapshot"))
    section.api = withListing(section.api, found.fence);
  else if (found.kind === "code") section.fences.push(found.fence);
  else if (found.kind === "snapshot") addSnapshot(section, found.fence);
  else if (found.kind === "settings") {
    if (section.settings)
      throw new LineError(found.fence.line, "this section already has a `toml` settings block. Merge the two");
    section.settings = sectionSettings(found.fence, config);
  }
}

function refuseIndentedAssertions({ line, lines }: Block & { kind: "indented" }): void {
  const message = "this code is indented instead of fenced, so its assertions are not checked";
  if (lines.some(looksAsserted)) throw new LineError(line, `${message}. Put it in a \`py\` code block`);
}

/** Sorts the blocks into sections, in the order of the document. The first is the file itself. */
export function readSections(
  blocks: readonly Block[],
  lines: readonly string[],
  config: Config,
): { sections: Section[]; problems: Problem[] } {
  let current: Section = { title: "", depth: 0, line: 1, endLine: lines.length, directives: [], fences: [] };
  const sections = [current];
  const problems: Problem[] = [];

  const open = ({ title, depth, line }: Block & { kind: "heading" }): void => {
    current.endLine = line - 1;
    let parent = current;
    while (parent.parent && parent.depth >= depth) parent = parent.parent;
    current = { parent, title, depth, line, endLine: lines.length, directives: [], fences: [] };
    parent.firstChild ??= current;
    sections.push(current);
  };
  const add = (block: Block, index: number): void => {
    if (block.kind === "heading") open(block);
    else if (block.kind === "html") addHtml(current, block, config);
    else if (block.kind === "indented") refuseIndentedAssertions(block);
    else addFence(current, classifyFence(block, lines, proseBefore(index), config), config);
  };
  // A comment, such as one for a formatter, may stand between a file's name and its code block.
  const isComment = (block?: Block): boolean => block?.kind === "html" && /^[\s>]*<!--.*-->\s*$/s.test(block.text);
  const proseBefore = (index: number): Prose => {
    const [block, previous] = [blocks[index], blocks[index - 1]];
    const [from, to] = [(previous?.endLine ?? 0) + 1, (block?.line ?? 0) - 1];
    const isEmpty = (): boolean => lines.slice(from - 1, to).every((text) => /^[ \t>]*$/.test(text));
    return isComment(previous) && isEmpty() ? proseBefore(index - 1) : { from, to };
  };
  blocks.forEach((block, index) => {
    try {
      add(block, index);
    } catch (error) {
      if (!(error instanceof LineError)) throw error;
      problems.push({ line: error.line, message: error.message });
    }
  });
  const dividesCode = (line: number): boolean => {
    const fences = sections.findLast((section) => section.line <= line)?.fences ?? [];
    return fences.some((fence) => fence.line < line) && fences.some((fence) => fence.line > line);
  };
  // A missed heading joins two sections and causes further problems, such as a second `toml` fence. Those are not
  // reported.
  const joined = nearHeading(blocks, lines, dividesCode);
  if (joined) return { sections, problems: [...problems.filter(({ line }) => line < joined.line), joined] };
  const hidden = problems.length === 0 && hiddenFence(blocks, lines);
  return { sections, problems: hidden ? [hidden] : problems };
}
