// In a test in place, an ignore comment that is not needed is an error. pyright has one rule for its own comments and
// for `# type: ignore`, which is usually meant for mypy.

import type { Diagnostic, Project, Table } from "../../checker.js";
import { indexAt, lineReader } from "../../project/columns.js";
import { layer } from "../../settings/tables.js";

const RULE = "reportUnnecessaryTypeIgnoreComment";
const TYPE_IGNORE = /#\s*type:\s*ignore/;

function isOn(table: Table): boolean {
  return RULE in table
    ? ![false, "none", "hint"].includes(table[RULE] as never)
    : ["all", "recommended"].includes(String(table.typeCheckingMode));
}

export function reportingIgnores(table: Table): Table {
  return isOn(table) ? {} : { [RULE]: "error" };
}

/** If mdtest turned the rule on, and not the user, drops its reports about comments that are meant for other checkers. */
export function withOwnIgnores(diagnostics: Diagnostic[], project: Project, defaults: Table): Diagnostic[] {
  const { inPlace } = project.setup;
  const table = layer(defaults, project.setup.table);
  if (!inPlace || isOn(table)) return diagnostics;
  const readLine = lineReader(project);
  const filesWithRule = new Set(
    project.files.filter(({ content }) => content.includes(`${RULE}=`)).map(({ path }) => path),
  );
  const isAboutTypeIgnore = ({ code, path, start }: Diagnostic): boolean => {
    const text = readLine(path, start.line);
    return code === RULE && text.slice(text.lastIndexOf("#", indexAt(text, start.column))).search(TYPE_IGNORE) === 0;
  };
  const unused = new Set(diagnostics.filter(isAboutTypeIgnore).map(({ path, start }) => `${start.line}:${path}`));
  return diagnostics.filter((found) => {
    const { code, path, start } = found;
    if (code !== RULE || filesWithRule.has(path)) return true;
    if (isAboutTypeIgnore(found)) return inPlace.heedsTypeIgnore;
    // A `# type: ignore` takes the error first, and pyright then calls its own comment on that line unnecessary.
    const isShadowed = table.enableTypeIgnoreComments !== false && TYPE_IGNORE.test(readLine(path, start.line));
    return !isShadowed || unused.has(`${start.line}:${path}`);
  });
}
