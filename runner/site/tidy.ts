import path from "node:path";
import type { Diagnostic, Setup } from "../../checker/checker.js";
import { visible } from "../../checker/drawing/visible.js";
import {
  DEFAULT_ENVIRONMENT,
  onDisk,
  SITE_PACKAGES_PLACEHOLDER,
  SOURCE_ROOT,
  sitePackages,
} from "../../checker/project/disk.js";
import { compareText } from "../collections/collections.js";
import { mapTexts } from "../text/diagnostics.js";
import { toPosix } from "../text/paths.js";
import { absolutePathRewriter, rewriteRelativePaths } from "./windows-paths.js";

/** `file` is the path, on the test's disk, of the file that the text is about. */
export type TidyText = (text: string, file?: string) => string;

/** The real folders that a checker may name, each with what is shown in its place. The first that fits is used. */
function shownFolders(root: string, { packages, userPaths, tableBase }: Setup): [real: string, shown: string][] {
  return [
    ...packages.map((folder): [string, string] => [folder, `${DEFAULT_ENVIRONMENT}/${SITE_PACKAGES_PLACEHOLDER}`]),
    ...userPaths.map((folder): [string, string] => [folder, toPosix(path.relative(tableBase, folder)) || "."]),
    [root, ""],
  ];
}

/** Adds the steps that make the paths of a Windows checker read as they do on other systems. */
function forWindows(hideFolders: TidyText, root: string, setup: Setup): TidyText {
  const [windowsLayout, usualLayout] = ["win32", "linux"].map((system) => sitePackages(setup.pythonVersion, system));
  const respell = (file: string): string => file.replace(`/${windowsLayout}`, `/${usualLayout}`);
  const source = setup.inPlace?.folder ?? onDisk(root, SOURCE_ROOT);
  const folders = [...shownFolders(root, setup).map(([real]) => real), ...(setup.inPlace ? [source] : [])];
  const rewriters = folders.map((real) => absolutePathRewriter(real, real === root ? respell : (file) => file));
  const realFile = (file: string): string =>
    file.startsWith(`${SOURCE_ROOT}/`) ? path.join(source, file.slice(SOURCE_ROOT.length)) : onDisk(root, file);
  return (original, file) => {
    const text = hideFolders(rewriters.reduce((result, rewrite) => rewrite(result), original));
    return rewriteRelativePaths(text, [root, source], respell, file && realFile(file));
  };
}

/** Returns a function that removes from a checker's text whatever depends on this machine, its system or this run. */
export function tidier(root: string, setup: Setup, platform: string = process.platform): TidyText {
  const folders = shownFolders(root, setup);
  if (setup.inPlace) folders.push([setup.inPlace.folder + path.sep, ""]);
  const hideFolders: TidyText = (text) =>
    folders.reduce((result, [real, shown]) => result.replaceAll(toPosix(real), shown), text);
  const tidyPaths = platform === "win32" ? forWindows(hideFolders, root, setup) : hideFolders;
  const layout = sitePackages(setup.pythonVersion, "linux");
  return (original, file) => {
    const text = tidyPaths(original, file);
    if (!text.includes(layout)) return visible(text);
    return visible(text.replace(/^ *(?:-->|:::) .*$/gm, (line) => line.replace(layout, SITE_PACKAGES_PLACEHOLDER)));
  };
}

/** The diagnostics in source order. Those at one place keep the checker's order. */
export function tidy(diagnostics: readonly Diagnostic[], tidyText: TidyText): Diagnostic[] {
  return diagnostics
    .map((diagnostic) => mapTexts(diagnostic, (text) => tidyText(text, diagnostic.path)))
    .sort(
      (a, b) =>
        compareText(a.path, b.path) ||
        (a.cell ?? 0) - (b.cell ?? 0) ||
        a.start.line - b.start.line ||
        a.start.column - b.start.column,
    );
}
