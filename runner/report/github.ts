import { visible } from "../../checker/drawing/visible.js";
import { withoutCiCommands } from "../text/ci-log.js";
import { allFindings, plainText, runErrors } from "./findings.js";
import type { Report } from "./report.js";
import { repositoryPaths } from "./repository.js";

function data(text: string): string {
  return withoutCiCommands(visible(text)).replace(/[%\n]/g, encodeURIComponent);
}

function property(text: string): string {
  return data(text).replace(/[:,]/g, encodeURIComponent);
}

/** Workflow commands, which GitHub shows as annotations. It wants their paths from the root of the repository. */
export function github(report: Report): string {
  const fromRoot = repositoryPaths();
  const findings = allFindings(report).map(({ failure, file, test, who }) => {
    const column = failure.column === undefined ? "" : `,col=${failure.column}`;
    const place = `file=${property(fromRoot(file))},line=${failure.line}${column}`;
    return `::error ${place},title=${property(`${test.name} [${who}]`)}::${data(plainText(failure))}\n`;
  });
  return [...findings, ...runErrors(report).map((error) => `::error::${data(error)}\n`)].join("");
}
