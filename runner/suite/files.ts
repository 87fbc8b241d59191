import { SOURCE_ROOT } from "../../checker/project/disk.js";
import { groupBy } from "../collections/collections.js";
import { LineError } from "../errors/errors.js";
import { splitLines } from "../text/lines.js";
import { notebookCode } from "./notebook.js";
import { type CodeFence, unwritten } from "./suite.js";

/** A file of a test, with a mapping from each of its lines back to the Markdown. */
export interface SourceFile {
  readonly path: string;
  readonly named: boolean;
  readonly content: string;
  readonly fences: readonly CodeFence[];
  /** The lines that hold assertions: the content's, or a notebook's code cells one after another. */
  readonly lines: readonly string[];
  /** For each of those lines, its Markdown line. */
  readonly origins: readonly number[];
  /** For each fence, how many of those lines come before it. */
  readonly starts: readonly number[];
  /** In a notebook: for each cell, how many lines come before it. */
  readonly cellStarts?: readonly number[];
}

function join(path: string, fences: readonly CodeFence[]): SourceFile {
  const [first, second] = fences;
  const named = fences.some((fence) => fence.label !== undefined || (fence.path !== undefined && !fence.origins));
  if (first?.language === "ipynb") {
    if (second)
      throw new LineError(second.line, "two notebooks cannot be joined into one file. Give each its own path");
    return { path, named, fences, content: first.lines.join("\n"), starts: [0], ...notebookCode(first) };
  }
  const lines: string[] = [];
  const sent: string[] = [];
  const origins: number[] = [];
  const starts = fences.map((fence) => {
    fence.lines.forEach((text, index) => {
      lines.push(text);
      sent.push(fence.sent?.[index] ?? text);
      origins.push(fence.origins?.[index] ?? fence.line + 1 + index);
    });
    return lines.length - fence.lines.length;
  });
  return { path, named, fences, content: sent.join("\n"), lines, origins, starts };
}

function withPrelude(path: string, fences: readonly CodeFence[], prelude: string | undefined): readonly CodeFence[] {
  const [first] = fences;
  if (prelude === undefined || !first || first.path !== undefined || !/^pyi?$/.test(first.language)) return fences;
  const lines = splitLines(prelude.trimEnd());
  return [{ ...unwritten(path, lines, "prelude", first.language), origins: lines.map(() => first.line) }, ...fences];
}

/** The files that exist at each stage. */
export function filesByStage(fences: readonly CodeFence[], module: string, prelude?: string): SourceFile[][] {
  const files = new Map<string, SourceFile>();
  const stages = [...groupBy(fences, (fence) => fence.stage)].sort(([a], [b]) => a - b);
  return stages.map(([, ofStage]) => {
    for (const [path, parts] of groupBy(
      ofStage,
      (fence) => fence.path ?? `${SOURCE_ROOT}/${module}.${fence.language}`,
    )) {
      const deletion = parts.find((fence) => fence.deleted);
      if (!deletion) files.set(path, join(path, withPrelude(path, parts, prelude)));
      else if (!files.delete(path))
        throw new LineError(
          deletion.line,
          `there is no file \`${path}\` to delete. Use the path of a file from an earlier stage`,
        );
    }
    return [...files.values()];
  });
}

/** The Markdown line of a line of the file. A line past the end counts as the last. */
export function markdownLine(file: SourceFile, line: number): number {
  return file.origins[line - 1] ?? file.origins.at(-1) ?? file.fences[0]?.line ?? 1;
}

/** The fence that a line of the file is in, and the index of the line in it. */
export function placeInFence({ fences, starts }: SourceFile, line: number): { fence?: CodeFence; index: number } {
  let [low, high] = [0, starts.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if ((starts[middle] ?? 0) < line) low = middle;
    else high = middle - 1;
  }
  return { fence: fences[low], index: line - 1 - (starts[low] ?? 0) };
}

export function fenceAt(file: SourceFile, line: number): CodeFence | undefined {
  return placeInFence(file, line).fence;
}
