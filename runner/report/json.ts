import { COMMAND_HASH } from "../text/ci-log.js";
import type { Report } from "./report.js";

/** JSON that reads back as the same value, and holds no character that a terminal or a log would act on. */
export function jsonText(value: unknown, indent?: number): string {
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `${JSON.stringify(value, undefined, indent)
    .replace(/[\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g, escaped)
    .replace(COMMAND_HASH, escaped)}\n`;
}

export function json(report: Report): string {
  return jsonText(report, 2);
}

export function jsonLines(report: Report): string {
  return report.tests.map((test) => jsonText(test)).join("");
}
