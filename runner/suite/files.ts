import { SOURCE_ROOT } from "../../checker/project/disk.js";
import { groupBy } from "../collections/collections.js";
import { LineError } from "../errors/errors.js";
import { notebookCode } from "./notebook.js";
import type { CodeFence } from "./suite.js";

/** A file of a test, with the way back from each of its lines to the Markdown. */
export interface SourceFile {
  readonly path: string;
  readonly named: boolean;
  readonly content: string;
  readonly fences: readonly CodeFence[];
  /** The lines that hold assertions: the content's, or a notebook's code cells one after another. */
  readonly lines: readonly string[];
  /** For each of those lines, its Markdown line. */
  readonly origins: readonly number[];
  /** In a notebook: for each cell, how many lines come before it. */
  readonly cellStarts?: readonly number[];
}

function join(path: string, fences: readonly CodeFence[]): SourceFile {
  const [first, second] = fences;
  const named = first?.path !== undefined;
  if (first?.language === "ipynb") {
    if (second) throw new LineError(second.line, "notebooks cannot be joined. Give each a path");
    return { path, named, fences, content: first.lines.join("\n"), ...notebookCode(first) };
  }
  const lines: string[] = [];
  const origins: number[] = [];
  for (const fence of fences) {
    fence.lines.forEach((text, index) => {
      lines.push(text);
      origins.push(fence.line + 1 + index);
    });
  }
  return { path, named, fences, content: lines.join("\n"), lines, origins };
}

/** The files that exist at each stage. */
export function filesByStage(fences: readonly CodeFence[], module: string): SourceFile[][] {
  const files = new Map<string, SourceFile>();
  const stages = [...groupBy(fences, (fence) => fence.stage)].sort(([a], [b]) => a - b);
  return stages.map(([, ofStage]) => {
    for (const [path, parts] of groupBy(
      ofStage,
      (fence) => fence.path ?? `${SOURCE_ROOT}/${module}.${fence.language}`,
    )) {
      const deletion = parts.find((fence) => fence.deleted);
      if (!deletion) files.set(path, join(path, parts));
      else if (!files.delete(path)) throw new LineError(deletion.line, `there is no file \`${path}\` to delete`);
    }
    return [...files.values()];
  });
}

/** The Markdown line of a line of the file. A line past the end counts as the last. */
export function markdownLine(file: SourceFile, line: number): number {
  return file.origins[line - 1] ?? file.origins.at(-1) ?? file.fences[0]?.line ?? 1;
}

export function fenceAt(file: SourceFile, line: number): CodeFence | undefined {
  const origin = markdownLine(file, line);
  return file.fences.findLast((fence) => fence.line <= origin);
}
