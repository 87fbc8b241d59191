import { existsSync } from "node:fs";
import { stringify } from "smol-toml";
import * as z from "zod/mini";
import type { Table } from "../../checker/checker.js";
import { readRegularFile } from "../../checker/project/read.js";
import { lineOfKey, parseToml, validate } from "../config/toml.js";
import { LineError } from "../errors/errors.js";
import { NotReplaced, removeFile, saveFile } from "../system/write.js";
import { decode } from "../text/encoding.js";
import { splitLines } from "../text/lines.js";
import { readingFile } from "../text/reading.js";
import { compareEntries, ENTRY_KEYS, type Entry, RECORDABLE_KINDS } from "./entry.js";
import type { LibraryEntry } from "./library.js";
import { LIBRARY_KEYS } from "./library.js";

export const FORMAT_VERSION = 2;
const MAX_COUNT = 100_000;
const HEADER = `# Known failures. mdtest passes while these occur and no others do.
# \`mdtest -u\` removes those that are fixed. \`mdtest --update-baseline\` records new ones.
version = ${FORMAT_VERSION}
`;

const optionalText = z.optional(z.string());
const countMessage = `expected a whole number from 1 to ${MAX_COUNT}`;
const commonFields = {
  file: z.string(),
  page: z.optional(z.literal(true)),
  test: z.string(),
  checker: z.string(),
  kind: z.enum(RECORDABLE_KINDS),
  code: optionalText,
  expected: optionalText,
  revealed: optionalText,
  snapshot: optionalText,
  "checker-version": optionalText,
  "python-version": optionalText,
  "python-platform": optionalText,
  mode: optionalText,
  count: z.optional(z.int(countMessage).check(z.gte(1, countMessage), z.lte(MAX_COUNT, countMessage))),
};
const version1Schema = z.strictObject({ ...commonFields, text: z.string() });
const entrySchema = z.strictObject({
  ...commonFields,
  statement: z.string(),
  columns: z.optional(z.string().check(z.regex(/^\d+-\d+$/, 'expected two columns, such as "5-8"'))),
  example: optionalText,
  stage: z.optional(z.int()),
  message: optionalText,
});
const librarySchema = z.strictObject({
  module: z.string(),
  checker: z.string(),
  statement: z.string(),
  missing: z.string(),
  "python-version": optionalText,
  "python-platform": optionalText,
  mode: optionalText,
  count: commonFields.count,
});
const tables = z.optional(z.array(z.looseObject({})));
const fileSchema = z.strictObject({ version: z.number(), failure: tables, library: tables });

export interface Contents {
  readonly entries: readonly Entry[];
  readonly library: readonly LibraryEntry[];
}

/** A baseline as it was read from disk. `bytes` is missing if the file does not exist. */
export interface Stored extends Contents {
  readonly file: string;
  readonly bytes?: Buffer;
  readonly version: number;
}

function checkFormatVersion({ version }: Table, lines: readonly string[]): void {
  if (version === 1 || version === FORMAT_VERSION) return;
  const message =
    typeof version === "number" && version > FORMAT_VERSION
      ? `this baseline was written by a newer mdtest, in format version ${version}. Upgrade mdtest`
      : `a baseline must start with \`version = ${FORMAT_VERSION}\`. Add that line, or delete the file and run mdtest with --update-baseline`;
  throw new LineError(lineOfKey(lines, ["version"]), message);
}

/** The `[[name]]` tables of a file. */
function readTables<Row>(
  name: string,
  file: Table,
  schemaOf: (table: Table) => z.ZodMiniType<Row>,
  lines: readonly string[],
): Row[] {
  return ((file[name] ?? []) as Table[]).map((table, index) => {
    validate(schemaOf(table), table, lines, [name, index]);
    return table as Row;
  });
}

function parseBaseline(lines: readonly string[]): Omit<Stored, "file"> {
  const conflict = lines.findIndex((text) => text.startsWith("<<<<<<<"));
  if (conflict >= 0)
    throw new LineError(
      conflict + 1,
      "the baseline has an unresolved merge conflict. Keep either side, then run mdtest with --update-baseline",
    );
  const table = parseToml(lines);
  checkFormatVersion(table, lines);
  validate(fileSchema, table, lines);
  const version = table.version as number;
  // A file of version 2 keeps the old entries of tests that no update has run yet.
  const schemaOf = (entry: Table): z.ZodMiniType<Entry> =>
    version === 1 || "text" in entry ? version1Schema : entrySchema;
  return {
    version,
    entries: readTables("failure", table, schemaOf, lines),
    library: readTables("library", table, () => librarySchema, lines),
  };
}

export function readBaseline(file: string): Stored {
  if (!existsSync(file)) return { file, version: FORMAT_VERSION, entries: [], library: [] };
  return readingFile(file, () => {
    const bytes = readRegularFile(file);
    return { file, bytes, ...parseBaseline(splitLines(decode(bytes).text)) };
  });
}

function tableText<Row>(name: string, keys: readonly (keyof Row)[], row: Row): string {
  const fields = keys.flatMap((key) => (row[key] === undefined ? [] : [[key, row[key]]]));
  return `\n[[${name}]]\n${stringify(Object.fromEntries(fields)).trimEnd()}\n`;
}

/** The text of each entry, in the order of the file. */
export function tablesOf({ entries, library }: Contents): string[] {
  return [
    ...library.map((entry) => tableText("library", LIBRARY_KEYS, entry)).sort(),
    ...entries.toSorted(compareEntries).map((entry) => tableText("failure", ENTRY_KEYS, entry)),
  ];
}

export function baselineText(contents: Contents): string {
  return HEADER + tablesOf(contents).join("");
}

export function isEmpty({ entries, library }: Contents): boolean {
  return entries.length + library.length === 0;
}

/** Replaces a baseline, unless the file has changed since it was read. A baseline without entries is deleted. */
export function writeBaseline({ file, bytes }: Stored, contents: Contents): void {
  const replaces = (old: Buffer): boolean => bytes?.equals(old) === true;
  if (!isEmpty(contents)) saveFile(file, baselineText(contents), { replaces });
  else if (existsSync(file) && !replaces(readRegularFile(file))) throw new NotReplaced(file);
  else removeFile(file);
}
