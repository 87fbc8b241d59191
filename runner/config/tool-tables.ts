import type { Table } from "../../checker/checker.js";
import { layer, subtable, without } from "../../checker/settings/tables.js";

/**
 * Reads `[tool.mypy]` as `[mypy]`, and likewise for the other checkers, since that is what people copy from their
 * `pyproject.toml`. The other tables under `tool` are for plugins.
 */
export function withToolTablesAsOwn<Settings extends Table>(settings: Settings, checkers: Iterable<string>): Settings {
  const tool = subtable(settings, "tool");
  const names = [...checkers].filter((name) => Object.hasOwn(tool, name));
  if (names.length === 0) return settings;
  const moved = Object.fromEntries(names.map((name) => [name, tool[name]]));
  return layer(moved, { ...settings, tool: without(tool, ...names) }) as Settings;
}
