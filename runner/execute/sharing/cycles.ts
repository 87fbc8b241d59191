import type { ProjectFile } from "../../../checker/checker.js";
import { importsIn } from "../../../checker/python/imports.js";
import { masked } from "../../../checker/python/lexer.js";
import { groupBy, remember, unique } from "../../collections/collections.js";

function lastName(file: string): string {
  return /(?<![^/])([^/]+?)(?:\/__init__)?\.\w+$/.exec(file)?.[1] ?? "";
}

/** Whether some nodes lead back to each other. A node that only leads to itself does not count. */
function hasCycle(edges: ReadonlyMap<string, readonly string[]>): boolean {
  const sources = new Map<string, string[]>();
  const unsettled = new Map<string, number>();
  for (const [node, all] of edges) {
    const others = unique(all).filter((other) => other !== node && edges.has(other));
    for (const other of others) remember(sources, other, () => []).push(node);
    unsettled.set(node, others.length);
  }
  // A node is outside every cycle if all that it leads to are.
  const settled = [...unsettled].flatMap(([node, count]) => (count === 0 ? [node] : []));
  for (const node of settled) {
    for (const source of sources.get(node) ?? []) {
      unsettled.set(source, (unsettled.get(source) ?? 0) - 1);
      if (unsettled.get(source) === 0) settled.push(source);
    }
  }
  return settled.length < unsettled.size;
}

/** Whether the files may form an import cycle. It only compares names, so it can report a cycle that does not exist. */
export function mayImportInCircle(files: readonly ProjectFile[]): boolean {
  const byName = groupBy(files, ({ path }) => lastName(path));
  const importedBy = ({ path, content }: ProjectFile): string[] => {
    const imports = importsIn(content);
    const parents = imports.some(({ module }) => module.startsWith(".")) ? path.split("/").slice(0, -1) : [];
    const words = imports.flatMap(({ module, names }) => [...module.split("."), ...names]);
    return unique([...words, ...parents]).flatMap((name) => (byName.get(name) ?? []).map((file) => file.path));
  };
  return hasCycle(new Map(files.map((file) => [file.path, importedBy(file)])));
}

/** A function's name, and the names that it calls. */
export type Caller = readonly [name: string, called: readonly string[]];

/** The functions in some code whose return type a checker has to infer. */
export function inferredFunctionsIn(content: string): Caller[] {
  return masked(content)
    .split(/^[ \t]*(?:async[ \t]+)?def[ \t]+/m)
    .slice(1)
    .filter((text) => !/\)\s*->/.test(text) && /\breturn\b|\byield\b/.test(text))
    .map((text) => [/^\w*/.exec(text)?.[0] ?? "", unique(text.match(/\b\w+(?=\()/g) ?? [])]);
}

/** Whether some of these functions may call each other. It only compares names. */
export function mayCallInCircle(functions: readonly Caller[]): boolean {
  const byName = groupBy(functions, ([name]) => name);
  // Two methods of one name may call each other.
  const edges = [...byName].flatMap(([name, own]): [string, string[]][] => [
    [name, own.flatMap(([, called]) => called.map((other) => (other === name && own.length > 1 ? `${name}.` : other)))],
    [`${name}.`, [name]],
  ]);
  return hasCycle(new Map(edges));
}
