import type { Table } from "../checker.js";
import { listOf } from "../settings/tables.js";

/** The levels that `--error`, `--warn` and `--ignore` give to rules in these commands, as a table under `key`. */
export function levelsFromFlags(commands: readonly (readonly string[])[], key: string): Table {
  const byCommand = commands.map((words) =>
    words.flatMap((word, index) =>
      /^--(?:error|warn|ignore)$/.test(word) ? listOf(words[index + 1]).map((rule) => [rule, word.slice(2)]) : [],
    ),
  );
  const isInAll = (level: readonly string[]): boolean =>
    byCommand.every((own) => own.some((other) => other.join() === level.join()));
  // The table must report what any command would. If only some turn on every rule, those are not the project's standard.
  const kept = byCommand.flat().filter((level) => (level[0] !== "all" && level[1] !== "ignore") || isInAll(level));
  return kept.length > 0 ? { [key]: Object.fromEntries(kept) } : {};
}
