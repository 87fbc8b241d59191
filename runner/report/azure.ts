import { visible } from "../../checker/drawing/visible.js";
import { withoutCiCommands } from "../text/ci-log.js";
import { allFindings, fullMessage, runErrors } from "./findings.js";
import type { Report } from "./report.js";

function data(text: string): string {
  return withoutCiCommands(visible(text)).replaceAll("%", "%AZP25").replaceAll("\n", "%0A");
}

function property(text: string): string {
  return data(text).replace(/[;\]]/g, encodeURIComponent);
}

/** Logging commands of Azure Pipelines. */
export function azure(report: Report): string {
  const findings = allFindings(report).map((finding) => {
    const { line, column = 1, kind } = finding.failure;
    const place = `sourcepath=${property(finding.file)};linenumber=${line};columnnumber=${column}`;
    return `##vso[task.logissue type=error;${place};code=${kind};]${data(fullMessage(finding))}\n`;
  });
  const errors = runErrors(report).map((error) => `##vso[task.logissue type=error;]${data(error)}\n`);
  return [...findings, ...errors].join("");
}
