import path from "node:path";
import type { Diagnostic, Setup } from "../../checker/checker.js";
import { visible } from "../../checker/drawing/visible.js";
import { DEFAULT_ENVIRONMENT, SITE_PACKAGES_PLACEHOLDER, sitePackages } from "../../checker/project/disk.js";
import { compareText } from "../collections/collections.js";
import { mapTexts } from "../text/diagnostics.js";
import { toPosix } from "../text/paths.js";

/** Rewrites a checker's text so that it says nothing of this machine or this run. */
export function tidier(root: string, setup: Setup): (text: string) => string {
  const site = `${DEFAULT_ENVIRONMENT}/${SITE_PACKAGES_PLACEHOLDER}`;
  const places: [string, string][] = [
    ...setup.packages.map((folder): [string, string] => [folder, site]),
    ...setup.userPaths.map((folder): [string, string] => [
      folder,
      toPosix(path.relative(setup.tableBase, folder)) || ".",
    ]),
    [root, ""],
    ...(setup.inPlace ? [[setup.inPlace.folder + path.sep, ""] as [string, string]] : []),
  ];
  const placeholder = sitePackages(setup.pythonVersion);
  return (original) => {
    let text = original;
    for (const [real, shown] of places) text = text.replaceAll(real, shown).replaceAll(toPosix(real), shown);
    if (path.sep !== "/") text = text.replace(/(?:src|\.venv|stdlib)(?:\\[\w.-]+)+/g, toPosix);
    if (text.includes(placeholder)) {
      text = text.replace(/^ *(?:-->|:::) .*$/gm, (line) => line.replace(placeholder, SITE_PACKAGES_PLACEHOLDER));
    }
    return visible(text);
  };
}

/** The diagnostics in source order. Those at one place keep the checker's order. */
export function tidy(diagnostics: readonly Diagnostic[], tidyText: (text: string) => string): Diagnostic[] {
  return diagnostics
    .map((diagnostic) => mapTexts(diagnostic, tidyText))
    .sort(
      (a, b) =>
        compareText(a.path, b.path) ||
        (a.cell ?? 0) - (b.cell ?? 0) ||
        a.start.line - b.start.line ||
        a.start.column - b.start.column,
    );
}
