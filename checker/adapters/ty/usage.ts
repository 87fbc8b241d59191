import type { Table, Usage } from "../../checker.js";
import { subtable } from "../../settings/tables.js";

function addedCodes(table: Table): string[] {
  const rules = subtable(table, "rules");
  return ["unused-ignore-comment", "unused-type-ignore-comment"].filter(
    (rule) => (rules[rule] ?? rules.all) === "ignore",
  );
}

/** The rules that `--error` and `--warn` turn on. */
function settingsOf(commands: readonly (readonly string[])[]): Table {
  const rules = commands.flatMap((words) =>
    words.flatMap((word, index) => (["--error", "--warn"].includes(word) ? [[words[index + 1], word.slice(2)]] : [])),
  );
  // If only some commands turn on every rule, those are surveys and not the project's standard.
  const kept = rules.filter(([rule]) => rule !== "all" || commands.every((words) => words.includes("all")));
  return kept.length > 0 ? { rules: Object.fromEntries(kept) } : {};
}

export const TY_USAGE: Usage = {
  subcommand: "check",
  configFlags: ["--config-file"],
  versionFlags: ["--python-version", "--target-version"],
  includeKey: "src.include",
  excludeKeys: ["src.exclude"],
  versionKey: "environment.python-version",
  typeshedKey: "environment.typeshed",
  settingsOf,
  addedCodes,
};
