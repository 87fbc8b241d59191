// Reading other tools' files, which mdtest can do without if they are malformed.

import { parse } from "yaml";
import type { Table } from "../../../checker/checker.js";
import { isTable } from "../../../checker/settings/tables.js";
import { LineError, SetupError } from "../../errors/errors.js";
import { displayPath } from "../../text/paths.js";
import { readingFile, readLines } from "../../text/reading.js";

/** The table that has nothing but this value, at a dotted path of keys. */
export function tableWith(keys: string, value: unknown): Table {
  return keys.split(".").reduceRight((inner, key) => ({ [key]: inner }), value) as Table;
}

/** Every value is read as a string, so that the version 3.10 does not become 3.1. */
export function readYaml(file: string): Table {
  return readingFile(file, () => {
    try {
      const document: unknown = parse(readLines(file).join("\n"), { schema: "failsafe", logLevel: "error" });
      return isTable(document) ? document : {};
    } catch (error) {
      const { linePos, message } = error as Error & { linePos?: { line: number }[] };
      throw linePos ? new LineError(linePos[0]?.line ?? 1, `invalid YAML: ${message.split(" at line")[0]}`) : error;
    }
  });
}

export function unreadableConfigAdvice(file: string, checker: string, problem: string): string {
  return `${file} is not used for ${checker}: ${problem}. Once that is fixed, add the file to \`config-files\` in mdtest.toml`;
}

/**
 * Returns the result of `read`. If the file is malformed, adds advice and returns nothing, since `init` can continue
 * without it.
 */
export function unlessMalformed<Item>(file: string, advice: string[], read: () => Item[]): Item[] {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    const place = `${displayPath(file)}${error.place ? `:${error.place.line}` : ""}`;
    advice.push(
      `${place} could not be read, so it was ignored: ${error.message}. If it has settings for a checker, copy them to mdtest.toml`,
    );
    return [];
  }
}
