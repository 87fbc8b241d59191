import type { Table, Usage } from "../../checker.js";
import { subtable } from "../../settings/tables.js";
import { levelsFromFlags } from "../levels.js";

function addedCodes(table: Table): string[] {
  const rules = subtable(table, "rules");
  return ["unused-ignore-comment", "unused-type-ignore-comment"].filter(
    (rule) => (rules[rule] ?? rules.all) === "ignore",
  );
}

export const TY_USAGE: Usage = {
  subcommands: { check: {} },
  configFlags: ["--config-file"],
  versionFlags: ["--python-version", "--target-version"],
  includeKey: "src.include",
  excludeKeys: ["src.exclude"],
  versionKey: "environment.python-version",
  typeshedKey: "environment.typeshed",
  settingsOf: (commands) => levelsFromFlags(commands, "rules"),
  harmlessFlags:
    /^--(?:output-format|color|no-progress|verbose|quiet|error-on-warning|exit-zero|.*exclude|.*respect-ignore-files|python|venv)$|^-[vq]+$/,
  addedCodes,
};
