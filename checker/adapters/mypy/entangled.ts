// mypy keeps one list of missing modules for a whole run, and before 2.3 it takes a submodule for an attribute of its
// package once any file has imported it. So one test's imports can change another test's result.

import type { Diagnostic, Project, Tool } from "../../checker.js";
import { CheckerEntangled } from "../../process/failure.js";
import { importsIn, prefixesOf } from "../../python/imports.js";
import { wordsIn } from "../../python/lexer.js";
import { compareVersions } from "../../settings/versions.js";
import type { Run } from "./call.js";
import { loadsPlugins } from "./paths.js";

/** The checked files whose result may depend on these dotted modules, which they do not import themselves. */
function mentioning(project: Project, modules: readonly string[]): string[] {
  const submodules = [...new Set(modules)].filter((module) => module.includes("."));
  const endings = submodules.map((module) => ({ module, parts: module.split(".").slice(-2) }));
  return project.files.flatMap(({ path, content }) => {
    // A string may be an annotation, so any word counts.
    const words = wordsIn(endings.length > 0 ? content : "");
    const named = endings.filter(({ parts }) => parts.every((part) => words.has(part)));
    const imports = named.length > 0 ? importsIn(content).filter(({ isUnindented }) => isUnindented) : [];
    const own = imports.flatMap(({ module }) => prefixesOf(module));
    return named.some(({ module }) => !own.includes(module)) ? [path] : [];
  });
}

/** Throws if some of the tests that share this run must be checked again by themselves. */
export function throwIfEntangled(project: Project, tool: Tool, run: Run, found: readonly Diagnostic[]): void {
  if (!project.shared) return;
  // The command line does not say whether a plugin keeps state or which modules are missing, so the worst is assumed.
  const stateful = run.stateful ?? loadsPlugins(project.setup.table);
  if (stateful) throw new CheckerEntangled(found, "all");
  const imported = (): string[] =>
    project.files.flatMap(({ content }) => importsIn(content).flatMap(({ module }) => prefixesOf(module)));
  const loaded = compareVersions(tool.version, "2.3") < 0 ? (run.loaded ?? []) : [];
  const paths = mentioning(project, run.missing ? [...run.missing, ...loaded] : imported());
  if (paths.length > 0) throw new CheckerEntangled(found, paths);
}
