import { resolveModule } from "../python/imports.js";
import { partsOf, stringContent, syntaxTree } from "../python/parser.js";
import { type Binding, scopeOf } from "../python/scopes.js";
import type { Modules } from "./libraries.js";
import { enclosingPackage } from "./modules.js";
import { readRegularFile } from "./read.js";

function listedNames(bindings: readonly Binding[]): string[] {
  const lists = bindings.filter(({ name }) => name === "__all__");
  return lists.flatMap(({ value }) => partsOf(value).flatMap((item) => stringContent(item) ?? []));
}

/** The names that a module defines, lists in `__all__` or takes from its own package. */
export function publicNames(module: string, modules: Modules, seen: Set<string> = new Set()): string[] {
  const file = seen.has(module) ? undefined : modules.fileOf(module);
  seen.add(module);
  if (file === undefined) return [];
  const { bindings } = scopeOf([syntaxTree(readRegularFile(file, "utf8"))]);
  const listed = listedNames(bindings);
  if (listed.length > 0) return listed;
  const parts = module.split(".");
  const inPackage = enclosingPackage(parts, file);
  const names = bindings.flatMap(({ name, kind, imported }) => {
    if (!imported) return kind === "definition" ? [name] : [];
    const from = resolveModule(imported.module, inPackage);
    if (imported.member === undefined || from.split(".")[0] !== parts[0]) return [];
    return name === "*" ? publicNames(from, modules, seen) : [name];
  });
  return names.filter((name) => !name.startsWith("_"));
}
