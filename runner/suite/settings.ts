import type { Table } from "../../checker/checker.js";
import { remember } from "../collections/collections.js";
import type { Config } from "../config/config.js";
import { type ModeSettings, type Settings, schemaFor, withModesChanged } from "../config/schema.js";
import { lineOfKey, parseToml, validate } from "../config/toml.js";
import { withToolTablesAsOwn } from "../config/tool-tables.js";
import { LineError } from "../errors/errors.js";
import { testPath } from "./fences.js";
import type { Fence } from "./suite.js";

type SectionSettings = Settings & Table;

/** Fences with the same text share one object, so that anything derived from it is computed only once. */
const parsed = new WeakMap<Config, Map<string, SectionSettings>>();

function withTestPaths<Part extends ModeSettings>(part: Part, lineOf: (key: string) => number): Part {
  if (!part.environment) return part;
  const { typeshed, python, "extra-paths": extra } = part.environment;
  const environment = {
    ...part.environment,
    typeshed: typeshed && testPath(typeshed, lineOf("typeshed")),
    python: python && testPath(python, lineOf("python")),
    "extra-paths": extra?.map((written) => testPath(written, lineOf("extra-paths"))),
  };
  return { ...part, environment };
}

function read(lines: readonly string[], config: Config): SectionSettings {
  const written: SectionSettings = parseToml(lines);
  const owner = config.settings.format?.["toml-fence"];
  if (owner !== undefined) return { [owner]: written };
  validate(schemaFor("fence", [...config.known.keys()]), written, lines);
  return withModesChanged(written, (part, keys) =>
    withTestPaths(withToolTablesAsOwn(part, config.known.keys()), (key) =>
      lineOfKey(lines, [...keys, "environment", key]),
    ),
  );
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
