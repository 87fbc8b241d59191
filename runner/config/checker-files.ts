import { existsSync } from "node:fs";
import path from "node:path";
import type { Checker, ProjectSettings, SettingsSource, Setup, Table } from "../../checker/checker.js";
import { tableIn } from "../../checker/settings/files.js";
import { expandVariables, isTable } from "../../checker/settings/tables.js";
import { remember } from "../collections/collections.js";
import { LineError, messageOf, SetupError } from "../errors/errors.js";
import { readingFile, readLines } from "../text/reading.js";
import { parseIni } from "./ini.js";
import { parseToml } from "./toml.js";

function parseJsonWithComments(text: string): Table {
  const isUnclosed = (token: string): boolean => token.startsWith("/*") && !token.endsWith("*/");
  const blank = (token: string): string =>
    token.startsWith('"') || isUnclosed(token) ? token : token.replace(/[^\n]/g, " ");
  const plain = text
    .replace(/"(?:[^"\\]|\\.)*"?|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/g, blank)
    .replace(/"(?:[^"\\]|\\.)*"?|,(?=\s*[\]}])/g, blank);
  try {
    const value: unknown = plain.trim() === "" ? {} : JSON.parse(plain);
    return isTable(value) ? value : {};
  } catch (error) {
    const position = Number(/position (\d+)/.exec(messageOf(error))?.[1] ?? 0);
    throw new LineError(plain.slice(0, position).split("\n").length, `invalid JSON: ${messageOf(error)}`);
  }
}

/** A TOML or JSON file as its table, or an INI file as a table of sections. `implied` is the section before the first. */
export function readDocument(file: string, implied: string): Table {
  return readingFile(file, () => {
    const lines = readLines(file);
    if (/\.jsonc?$/i.test(file)) return parseJsonWithComments(lines.join("\n"));
    return /\.toml$/i.test(file) ? parseToml(lines) : parseIni(lines, implied);
  });
}

export interface CheckerFile extends ProjectSettings {
  /** The file, and all others that were read for it. */
  readonly files: readonly string[];
}

function plainSettings(source: SettingsSource, name: string): ProjectSettings | undefined {
  const table = /\.(?:toml|jsonc?)$/i.test(source.file)
    ? tableIn(source, source.file, name)
    : source.read(source.file)[name];
  return isTable(table) ? { table } : undefined;
}

export type TestsPlace = Pick<SettingsSource, "folder" | "testFolder" | "workingFolder" | "isPassed" | "asWritten">;

/** Reads a checker's own configuration file for the tests in a folder. Returns undefined if the file has no settings for that checker. */
export function readCheckerFile(
  file: string,
  checker: Pick<Checker, "name" | "settings">,
  tests: TestsPlace,
  env: Setup["env"] = {},
): CheckerFile | undefined {
  const documents = new Map<string, Table>();
  const refuse = (reason: string, at: string = file, line: number = 1): never =>
    readingFile(at, () => {
      throw new LineError(line, reason);
    });
  const source: SettingsSource = {
    file,
    ...tests,
    refuse,
    read: (other) => remember(documents, other, () => readDocument(other, checker.name)),
    place(written, at, variables, base = path.dirname(at)) {
      const expanded = expandVariables(written, { ...env, ...variables });
      const unset = /\$\{?(\w+)/.exec(expanded)?.[1];
      if (unset === undefined) return path.resolve(base, expanded);
      const line = readLines(at).findIndex((text) => text.includes(written)) + 1;
      return refuse(
        `\`${written}\` needs the variable ${unset}, and checkers do not see the variables of your shell. Set \`env.${unset}\` in mdtest.toml`,
        at,
        line || 1,
      );
    },
  };
  const settings = checker.settings ? checker.settings.read(source) : plainSettings(source, checker.name);
  return settings && { ...settings, files: [...documents.keys()] };
}

/** Finds the config file that a checker would use in a folder. The result has its settings, or why it cannot be read. */
export function findCheckerFile(
  folder: string,
  checker: Checker,
): { name: string; table: Table } | { name: string; problem: string } | undefined {
  for (const name of (checker.settings?.files ?? []).filter((file) => existsSync(path.join(folder, file)))) {
    try {
      const found = readCheckerFile(path.join(folder, name), checker, { folder, workingFolder: folder });
      if (found) return { name, table: found.table };
    } catch (error) {
      if (!(error instanceof SetupError)) throw error;
      return { name, problem: error.message };
    }
  }
  return undefined;
}
