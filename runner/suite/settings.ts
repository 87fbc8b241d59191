import type { Table } from "../../checker/checker.js";
import { remember } from "../collections/collections.js";
import type { Config } from "../config/config.js";
import { type Settings, schemaFor } from "../config/schema.js";
import { lineOfKey, parseToml, validate } from "../config/toml.js";
import { withToolTablesAsOwn } from "../config/tool-tables.js";
import { LineError } from "../errors/errors.js";
import { testPath } from "./fences.js";
import type { Fence } from "./suite.js";

type SectionSettings = Settings & Table;

/** Fences with the same text share one object, so that anything derived from it is computed only once. */
const parsed = new WeakMap<Config, Map<string, SectionSettings>>();

function read(lines: readonly string[], config: Config): SectionSettings {
  const written: SectionSettings = parseToml(lines);
  const owner = config.settings.format?.["toml-fence"];
  if (owner !== undefined) return { [owner]: written };
  validate(schemaFor("fence", [...config.known.keys()]), written, lines);
  const table = withToolTablesAsOwn(written, config.known.keys());
  if (!table.environment) return table;
  const { typeshed, python, "extra-paths": extra } = table.environment;
  const place = (key: string, written: string): string => testPath(written, lineOfKey(lines, ["environment", key]));
  const environment = {
    ...table.environment,
    typeshed: typeshed && place("typeshed", typeshed),
    python: python && place("python", python),
    "extra-paths": extra?.map((written) => place("extra-paths", written)),
  };
  return { ...table, environment };
}

/** Reads a section's `toml` fence. */
export function sectionSettings(fence: Fence, config: Config): SectionSettings {
  try {
    const known = remember(parsed, config, () => new Map());
    return remember(known, fence.lines.join("\n"), () => read(fence.lines, config));
  } catch (error) {
    throw error instanceof LineError ? new LineError(fence.line + error.line, error.message) : error;
  }
}
