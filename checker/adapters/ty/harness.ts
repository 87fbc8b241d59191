// The defaults of ty's own test harness, which follow the release.

import type { Project, Tool } from "../../checker.js";
import { execute, readJson } from "../../process/process.js";
import { compareVersions } from "../../settings/versions.js";

/** The harness turns on every rule but these. */
const LEFT_OFF = new Set([
  "missing-override-decorator",
  "non-exhaustive-match",
  "redundant-condition-strict",
  "unsound-assignment",
  "unsound-return",
  "unsound-return-statement",
  "unsound-yield",
]);

const known = new WeakMap<Tool["command"], readonly string[]>();

/** The rules that this release leaves off by default, and that its harness turns on. */
export async function harnessRules(project: Project, tool: Tool): Promise<readonly string[]> {
  const read = (all: { name: string; default_level: string }[]): string[] =>
    all.filter(({ name, default_level: level }) => level === "ignore" && !LEFT_OFF.has(name)).map(({ name }) => name);
  const command = [...tool.command, "explain", "rule", "--output-format", "json"];
  const rules = known.get(tool.command) ?? readJson(await execute(command, project, tool), read);
  known.set(tool.command, rules);
  return rules;
}

export function harnessPython(release: string = ""): string {
  return compareVersions(release, "0.0.86") < 0 ? "3.10" : "3.11";
}
