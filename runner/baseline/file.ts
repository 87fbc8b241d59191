import { existsSync, readFileSync } from "node:fs";
import { stringify } from "smol-toml";
import * as z from "zod/mini";
import type { Table } from "../../checker/checker.js";
import { lineOfKey, parseToml, validate } from "../config/toml.js";
import { LineError } from "../errors/errors.js";
import { NotReplaced, removeFile, saveFile } from "../system/write.js";
import { decode } from "../text/encoding.js";
import { splitLines } from "../text/lines.js";
import { readingFile } from "../text/reading.js";
import { compareEntries, ENTRY_KEYS, type Entry, RECORDABLE_KINDS } from "./entry.js";

const FORMAT_VERSION = 1;
const MAX_COUNT = 100_000;
const HEADER = `# Known failures. mdtest passes while these occur and no others do.
# \`mdtest -u\` removes those that are fixed. \`mdtest --update-baseline\` records new ones.
version = ${FORMAT_VERSION}
`;

const optionalText = z.optional(z.string());
const countMessage = `expected a whole number from 1 to ${MAX_COUNT}`;
const entrySchema = z.strictObject({
  file: z.string(),
  page: z.optional(z.literal(true)),
  test: z.string(),
  checker: z.string(),
  text: z.string(),
  kind: z.enum(RECORDABLE_KINDS),
  code: optionalText,
  expected: optionalText,
  revealed: optionalText,
  snapshot: optionalText,
  "checker-version": optionalText,
  "python-version": optionalText,
  "python-platform": optionalText,
  count: z.optional(z.int(countMessage).check(z.gte(1, countMessage), z.lte(MAX_COUNT, countMessage))),
});
const fileSchema = z.strictObject({ version: z.number(), failure: z.optional(z.array(z.looseObject({}))) });

/** A baseline as it was read from disk. `bytes` is missing if the file does not exist. */
export interface Stored {
  readonly file: string;
  readonly bytes?: Buffer;
  readonly entries: readonly Entry[];
}

function checkFormatVersion({ version }: Table, lines: readonly string[]): void {
  if (version === FORMAT_VERSION) return;
  const message =
    typeof version === "number" && version > FORMAT_VERSION
      ? `this baseline was written by a newer mdtest, in format version ${version}. Upgrade mdtest`
      : `a baseline must start with \`version = ${FORMAT_VERSION}\`. Add that line, or delete the file and run mdtest with --update-baseline`;
  throw new LineError(lineOfKey(lines, ["version"]), message);
}

/**
 * Throws an error with the line of the mistake. `validate` gets only this entry's lines, because it cannot tell one
 * `[[failure]]` table from another.
 */
function throwEntryError(entry: Table, index: number, lines: readonly string[]): void {
  const headers = lines.flatMap((text, at) => (text.trimStart().startsWith("[[") ? [at + 1] : []));
  const start = headers[index] ?? 1;
  try {
    validate(entrySchema, entry, ["", ...lines.slice(start, headers[index + 1])]);
  } catch (error) {
    throw error instanceof LineError ? new LineError(start - 1 + error.line, error.message) : error;
  }
}

function parseBaseline(lines: readonly string[]): Entry[] {
  const conflict = lines.findIndex((text) => text.startsWith("<<<<<<<"));
  if (conflict >= 0)
    throw new LineError(
      conflict + 1,
      "the baseline has an unresolved merge conflict. Keep either side, then run mdtest with --update-baseline",
    );
  const table = parseToml(lines);
  checkFormatVersion(table, lines);
  validate(fileSchema, table, lines);
  const entries = (table.failure ?? []) as Table[];
  for (const [index, entry] of entries.entries())
    if (!entrySchema.safeParse(entry).success) throwEntryError(entry, index, lines);
  return entries as unknown as Entry[];
}

export function readBaseline(file: string): Stored {
  if (!existsSync(file)) return { file, entries: [] };
  return readingFile(file, () => {
    const bytes = readFileSync(file);
    return { file, bytes, entries: parseBaseline(splitLines(decode(bytes).text)) };
  });
}

export function baselineText(entries: readonly Entry[]): string {
  const tables = entries.toSorted(compareEntries).map((entry) => {
    const fields = ENTRY_KEYS.flatMap((key) => (entry[key] === undefined ? [] : [[key, entry[key]]]));
    return `\n[[failure]]\n${stringify(Object.fromEntries(fields)).trimEnd()}\n`;
  });
  return HEADER + tables.join("");
}

/** Replaces a baseline, unless the file has changed since it was read. A baseline without entries is deleted. */
export function writeBaseline({ file, bytes }: Stored, entries: readonly Entry[]): void {
  const replaces = (old: Buffer): boolean => bytes?.equals(old) === true;
  if (entries.length > 0) saveFile(file, baselineText(entries), { replaces });
  else if (existsSync(file) && !replaces(readFileSync(file))) throw new NotReplaced(file);
  else removeFile(file);
}
