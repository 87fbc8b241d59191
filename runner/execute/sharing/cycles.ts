import type { ProjectFile } from "../../../checker/checker.js";

function lastName(file: string): string {
  return /([^/]+?)(?:\/__init__)?\.\w+$/.exec(file)?.[1] ?? "";
}

/** Whether the files may import one another in a circle. It goes by the names in import lines, and errs towards yes. */
export function mayImportInCircle(files: readonly ProjectFile[]): boolean {
  const left = new Map(
    files.map(({ path, content }) => {
      const imports = content.match(/^\s*(?:from|import) .*/gm)?.join(" ") ?? "";
      const parents = /from \./.test(imports) ? path.split("/").slice(0, -1) : [];
      return [path, new Set([...(imports.match(/\w+/g) ?? []), ...parents])];
    }),
  );
  for (let size = -1; size !== left.size; ) {
    size = left.size;
    const names = [...left.keys()].map((path) => ({ path, name: lastName(path) }));
    for (const [path, imported] of left) {
      if (!names.some((other) => other.path !== path && imported.has(other.name))) left.delete(path);
    }
  }
  return left.size > 0;
}
