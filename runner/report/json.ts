import type { Report } from "./report.js";

export function json(report: Report): string {
  return `${JSON.stringify(report, undefined, 2)}\n`;
}

export function jsonLines(report: Report): string {
  return report.tests.map((test) => `${JSON.stringify(test)}\n`).join("");
}
