import path from "node:path";
import type { ProjectFile } from "../../checker/checker.js";
import { SOURCE_ROOT } from "../../checker/project/disk.js";
import type { Syntax } from "../suite/assertions/parse.js";
import { assertionsOf } from "../suite/file-assertions.js";
import type { SourceFile } from "../suite/files.js";
import { type Conditions, expandPlaceholder } from "./conditions.js";
import type { Part } from "./job.js";

const PYTHON_EXTENSIONS = [".py", ".pyi"];

/** Whether the checker's diagnostics in this file count, and its assertions with them. */
export function isJudged(file: SourceFile, { choice, setup }: Conditions): boolean {
  // A script needs no extension.
  const extension = path.posix.extname(file.path) || `.${file.fences[0]?.language}`;
  const inEnvironment = setup.environment !== undefined && file.path.startsWith(`${setup.environment}/`);
  return (
    file.path.startsWith(`${SOURCE_ROOT}/`) &&
    !inEnvironment &&
    file.fences[0]?.language !== "text" &&
    (choice.checker.extensions ?? PYTHON_EXTENSIONS).includes(extension)
  );
}

/** A typeshed must list its modules. */
function generatedVersions(files: readonly ProjectFile[], typeshed: string | undefined): ProjectFile[] {
  const stdlib = `${typeshed}/stdlib/`;
  if (!typeshed?.startsWith("/") || files.some((file) => file.path === `${stdlib}VERSIONS`)) return [];
  const content = files
    .filter((file) => file.path.startsWith(stdlib) && file.path.endsWith(".pyi"))
    .map((file) =>
      file.path
        .slice(stdlib.length)
        .replace(/(\/__init__)?\.pyi$/, "")
        .replaceAll("/", "."),
    )
    .map((module) => `${module}: 3.8-\n`)
    .join("");
  return [{ path: `${stdlib}VERSIONS`, content, checked: false }];
}

/** The code of a file, without the assertions at the ends of its lines. */
export function withoutAssertions(file: SourceFile, syntax: Syntax): string {
  const lines = [...file.lines];
  for (const assertions of assertionsOf(file, syntax).byLine.values()) {
    for (const { line, start, end } of assertions.toReversed()) {
      const text = lines[line - 1] ?? "";
      lines[line - 1] = text.slice(0, start).trimEnd() + text.slice(end);
    }
  }
  return lines.join("\n");
}

/** What the checker gets at each stage. */
export function projectFiles(
  stages: readonly (readonly SourceFile[])[],
  conditions: Conditions,
  syntax: Syntax,
  entryOnly: boolean,
): ProjectFile[][] {
  const endsInNewline = conditions.choice.checker.wantsFinalNewline && !conditions.setup.inPlace;
  let sent = new Map<string, SourceFile>();
  return stages.map((stage) => {
    // A file that a stage repeats only to change its assertions is sent unchanged. Otherwise the checker would check it
    // again, which would hide a failure to notice that an edit elsewhere affects it.
    const current = stage.map((file) => {
      const old = sent.get(file.path);
      return old && withoutAssertions(old, syntax) === withoutAssertions(file, syntax) ? old : file;
    });
    if (stages.length > 1) sent = new Map(current.map((file) => [file.path, file]));
    const files = current.map((file) => ({
      path: expandPlaceholder(file.path, conditions.setup.pythonVersion),
      // `partial` in a `py.typed` file only counts with its newline.
      content:
        (endsInNewline || file.path.endsWith("/py.typed")) && file.content !== "" ? `${file.content}\n` : file.content,
      checked: isJudged(file, conditions) && !(entryOnly && file.named),
    }));
    return [...files, ...generatedVersions(files, conditions.setup.typeshed)];
  });
}

export function partsOf([files = []]: readonly (readonly SourceFile[])[]): Part[] {
  return files.flatMap(({ path: file, fences, starts }) =>
    fences.flatMap(({ example, line, lines }, index) => {
      const before = starts[index] ?? 0;
      return example ? [{ path: file, from: before + 1, to: before + lines.length, id: line }] : [];
    }),
  );
}
