// mypy keeps one list of missing modules for a whole run, and before 2.3 it takes a submodule for an attribute of its
// package once any file has imported it. So one test's imports can change what it says of another.

import type { Diagnostic, Project, Tool } from "../../checker.js";
import { CheckerEntangled } from "../../process/failure.js";
import { importsIn, prefixesOf } from "../../project/imports.js";
import { compareVersions } from "../../settings/versions.js";
import type { Run } from "./launch.js";
import { loadsPlugins } from "./paths.js";

/** The checked files whose result may depend on these dotted modules, which they do not import themselves. */
function mentioning(project: Project, modules: readonly string[]): string[] {
  const byLastName = byLastPart(modules.filter((module) => module.includes(".")));
  return project.files.flatMap(({ path, content }) => {
    const words = new Set(content.match(/\w+/g));
    const mentions = (module: string): boolean => {
      const [parent = "", last = ""] = module.split(".").slice(-2);
      if (!words.has(parent) || !/^\w+$/.test(parent + last)) return false;
      const dotted = module.replaceAll(".", String.raw`\.`);
      if (new RegExp(String.raw`^(?:from|import) ${dotted}\b`, "m").test(content)) return false;
      const aliased = new RegExp(String.raw`\b${parent} +as\b`).test(content) ? String.raw`\w+` : parent;
      return new RegExp(
        String.raw`\b${aliased}\s*\.\s*${last}\b|\b${parent} +import\b(?:[^\n(]*|\s*\([^)]*)\b${last}\b`,
      ).test(content);
    };
    return [...words].some((word) => byLastName.get(word)?.some(mentions)) ? [path] : [];
  });
}

function byLastPart(modules: readonly string[]): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const module of new Set(modules)) {
    const last = module.slice(module.lastIndexOf(".") + 1);
    groups.set(last, [...(groups.get(last) ?? []), module]);
  }
  return groups;
}

/** Throws if some of the tests that share this run must be checked again by themselves. */
export function refuseEntangled(project: Project, tool: Tool, run: Run, found: readonly Diagnostic[]): void {
  if (!project.shared) return;
  // Of the user's own executable nothing is known but its output.
  const stateful = tool.installed ? run.stateful : loadsPlugins(project.setup.table);
  if (stateful) throw new CheckerEntangled(found, "all");
  const imported = (): string[] =>
    project.files.flatMap(({ content }) => importsIn(content).flatMap(({ module }) => prefixesOf(module)));
  const loaded = compareVersions(tool.version, "2.3") < 0 ? (run.loaded ?? []) : [];
  const paths = mentioning(project, run.missing ? [...run.missing, ...loaded] : imported());
  if (paths.length > 0) throw new CheckerEntangled(found, paths);
}
