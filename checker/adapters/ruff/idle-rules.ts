// ruff only warns about a selected rule that it does not run, so a test of that rule would pass whatever its code is.

import type { Diagnostic, Project, Setup } from "../../checker.js";
import type { Output } from "../../process/process.js";
import { ownTableOf } from "../../settings/documents.js";
import { subtable } from "../../settings/tables.js";

/** For a test in place, the project's own selection is not held against it. */
function isIdle(warning: string, setup: Setup): boolean {
  const selection = JSON.stringify(setup.inPlace ? ownTableOf(setup) : setup.table);
  const isSelected = (names: string = ""): boolean =>
    (names.match(/[\w-]+/g) ?? []).some((name) => selection.includes(`"${name}"`));
  // Of two rules that exclude each other, ruff drops one. That matters if it was selected by name.
  const dropped = /Ignoring (`[\w-]+`)/.exec(warning)?.[1];
  if (dropped) return isSelected(new RegExp(`${dropped}(?: \\(\\S+\\))?`).exec(warning)?.[0]);
  const names = /^Selection (.*) has no effect/.exec(warning)?.[1];
  return names !== undefined && (!setup.inPlace || isSelected(names));
}

/**
 * A warning for each file and each rule that did not run. If the settings say nothing about `preview`, the preview rules
 * are run by themselves, and only the files in which they find something get the warning.
 */
export async function idleRules(
  { stderr }: Output,
  { setup, files }: Project,
  check: (...flags: string[]) => Promise<readonly Diagnostic[]>,
): Promise<Diagnostic[]> {
  const warnings = [...stderr.matchAll(/^warning: (.*)$/gm)]
    .map(([, text = ""]) => text)
    .filter((text) => isIdle(text, setup));
  const isOpen = (setup.table.preview ?? subtable(setup.table, "lint").preview) === undefined;
  const untried = warnings.filter((text) => isOpen && text.includes("because preview is not enabled"));
  const names = untried.map((text) => /`(.+?)`/.exec(text)?.[1]);
  const found = names.length > 0 ? await check("--preview", "--select", names.join()) : [];
  const affected = new Set(found.filter(({ alias }) => alias !== undefined).map(({ path }) => path));
  return files.flatMap(({ path }) =>
    warnings
      .filter((text) => affected.has(path) || !untried.includes(text))
      .map(
        (message): Diagnostic => ({
          path,
          start: { line: 1, column: 1 },
          severity: "warning",
          message,
          isAboutSettings: true,
        }),
      ),
  );
}
