import path from "node:path";
import type { Table } from "../../checker/checker.js";
import { isTable, listOf, subtable } from "../../checker/settings/tables.js";
import { LineError, messageOf } from "../errors/errors.js";
import { readText } from "../text/encoding.js";
import { splitLines } from "../text/lines.js";
import { parseIni } from "./ini.js";
import { parseToml } from "./toml.js";

function iniValue(key: string, text: string): unknown {
  if (/^(true|yes|on|1)$/i.test(text)) return true;
  if (/^(false|no|off|0)$/i.test(text)) return false;
  return /[,\n]/.test(text) || /^(plugins|\w+_error_code)$/.test(key) ? listOf(text) : text;
}

/**
 * Reads INI text as the table that `pyproject.toml` would hold: `[name]` is the table, and is implied before
 * the first header, and each `[name-PATTERN]` is one of its `overrides`.
 */
export function iniAsTable(lines: readonly string[], name: string): Table {
  const sections = parseIni(lines, name);
  const asTable = (section?: Map<string, string>): Table =>
    Object.fromEntries([...(section ?? [])].map(([key, value]) => [key, iniValue(key, value)]));
  const overrides = [...sections]
    .filter(([header]) => header.startsWith(`${name}-`))
    .map(([header, section]) => ({ module: listOf(header.slice(name.length + 1)), ...asTable(section) }));
  return { ...asTable(sections.get(name)), ...(overrides.length > 0 && { overrides }) };
}

function parseJsonWithComments(text: string): Table {
  const keepStrings = (token: string): string => (token.startsWith('"') ? token : "");
  const plain = text
    .replace(/"(?:[^"\\]|\\.)*"|\/\/.*|\/\*[\s\S]*?\*\//g, keepStrings)
    .replace(/"(?:[^"\\]|\\.)*"|,(?=\s*[\]}])/g, keepStrings);
  try {
    const value: unknown = JSON.parse(plain);
    return isTable(value) ? value : {};
  } catch (error) {
    throw new LineError(1, `invalid JSON: ${messageOf(error)}`);
  }
}

/** Reads a checker's own configuration file, in TOML, JSON or INI, as its table. */
export function readCheckerFile(file: string, name: string): Table {
  const { text } = readText(file);
  if (file.endsWith(".json")) return parseJsonWithComments(text);
  if (!file.endsWith(".toml")) return iniAsTable(splitLines(text), name);
  const document = parseToml(splitLines(text));
  if (path.basename(file) !== "pyproject.toml" && !("tool" in document)) return document;
  const table = subtable(document, "tool")[name];
  if (!isTable(table)) throw new LineError(1, `there is no [tool.${name}] table in this file`);
  return table;
}
