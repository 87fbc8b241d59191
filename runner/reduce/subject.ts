import type { Case } from "../plan/case.js";
import type { Job } from "../plan/job.js";
import { projectFiles, withoutAssertions } from "../plan/project-files.js";
import { assertionsOf } from "../suite/file-assertions.js";
import type { SourceFile } from "../suite/files.js";

/** The files that are being cut down or mutated. */
export type Subject = readonly SourceFile[];

export function withLines(file: SourceFile, lines: readonly string[]): SourceFile {
  return { ...file, lines, content: lines.join("\n"), cellStarts: undefined };
}

/** A case's last stage, without its assertions. */
export function subjectOf({ sources, syntax }: Case): Subject {
  return (sources.at(-1) ?? []).map((file) => {
    if (file.cellStarts) return file;
    const stripped = withoutAssertions(file, syntax).split("\n");
    const unreadable = new Set(assertionsOf(file, syntax).problems.map(({ line }) => line - 1));
    const lines = stripped.map((line, index) =>
      unreadable.has(index) ? line.replace(/(?<!\s)\s*#(?<=(?:^|["'])[^"'#]*#)[^"']*$/, "") : line,
    );
    return withLines(
      file,
      lines.filter((line, index) => line !== "" || file.lines[index] === ""),
    );
  });
}

/** The job that a case would run if it had these files. */
export function jobFor({ conditions, syntax, stages }: Case, subject: Subject): Job {
  const entryOnly = stages.flat().some(({ checked, path }) => !checked && /^\/src\/.*\.pyi?$/.test(path));
  return { conditions, detailed: false, stages: projectFiles([subject], conditions, syntax, entryOnly) };
}
