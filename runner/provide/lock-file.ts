import { existsSync } from "node:fs";
import path from "node:path";
import { stringify } from "smol-toml";
import * as z from "zod/mini";
import type { Table } from "../../checker/checker.js";
import { readRegularFile } from "../../checker/project/read.js";
import { parseToml, validate } from "../config/toml.js";
import { LineError } from "../errors/errors.js";
import { readText, searchableText } from "../text/encoding.js";
import { splitLines } from "../text/lines.js";
import { displayPath } from "../text/paths.js";

const FORMAT = 1;
/** The project name in the `uv.lock` files of ty's own suites. */
export const UV_PROJECT = "mdtest-deps";
const MDTEST_LOCK_MARKS = new RegExp(
  `^(?:# Written by mdtest\\.|["']?mdtest-lock["']? *=|name *= *["']${UV_PROJECT}["'])`,
  "m",
);

// These values are written to a requirements file, where other text could be read as an option.
const pin = z.strictObject({
  name: z.string().check(z.regex(/^[A-Za-z0-9][\w.-]*$/)),
  version: z.string().check(z.regex(/^\d[\w.+!-]*$/)),
  hashes: z.array(z.string().check(z.regex(/^\w+:\w+$/))),
});
const set = z.strictObject({
  dependencies: z.array(z.string()),
  "python-version": z.string(),
  "python-platform": z.string(),
  package: z.array(pin),
});
const schema = z.strictObject({
  "mdtest-lock": z.literal(FORMAT, "this lock file was written by a newer mdtest. Upgrade mdtest"),
  set: z.array(set),
});

export type Pin = z.infer<typeof pin>;
export type LockedSet = z.infer<typeof set>;

export function isPin(value: Pin): boolean {
  return pin.safeParse(value).success;
}

export type LockFile =
  | { readonly kind: "missing" }
  | { readonly kind: "mdtest"; readonly sets: readonly LockedSet[] }
  /** A `uv.lock`, as ty's suites have. */
  | { readonly kind: "uv"; readonly text: string; readonly document: Table };

/**
 * Whether a lock file belongs to mdtest or to ty's suites, even if it is damaged. The name is not enough, because the
 * lock file of a suite named `poetry.md` would be `poetry.lock`.
 */
export function isMdtestLock(file: string, content: Buffer): boolean {
  // A crash can leave a file that holds only NUL bytes.
  const text = searchableText(content).replaceAll("\0", "");
  return path.basename(file) === "mdtest.lock" || text.trim() === "" || MDTEST_LOCK_MARKS.test(text);
}

/** With `ignoreDamage`, a damaged lock file counts as missing. Another tool's file is always an error. */
export function readLockFile(file: string, ignoreDamage: boolean): LockFile {
  if (!existsSync(file)) return { kind: "missing" };
  if (!isMdtestLock(file, readRegularFile(file))) {
    throw new Error(
      `${displayPath(file)} belongs to another tool, so mdtest will not overwrite it. ` +
        "A suite's lock file is named after the suite, so rename the suite",
    );
  }
  try {
    const { text } = readText(file);
    const lines = splitLines(text);
    const document = parseToml(lines);
    if ("requires-python" in document) return { kind: "uv", text, document };
    validate(schema, document, lines);
    return { kind: "mdtest", sets: schema.parse(document).set };
  } catch (error) {
    if (!(error instanceof LineError)) throw error;
    if (ignoreDamage) return { kind: "missing" };
    throw new Error(
      `${displayPath(file)}:${error.line}: ${error.message}. To replace this lock file, run mdtest with --upgrade-locks`,
    );
  }
}

export function formatLockFile(sets: readonly LockedSet[]): string {
  const body = stringify({ "mdtest-lock": FORMAT, set: sets }).replace(
    /^hashes = \[ (.*) \]$/gm,
    (_, hashes: string) => `hashes = [\n  ${hashes.replaceAll(", ", ",\n  ")},\n]`,
  );
  return `# Written by mdtest. Commit it, and refresh it with --upgrade-locks.\n${body.trimEnd()}\n`;
}

/** Reads what `uv pip compile --generate-hashes` prints. */
export function pinsFrom(compiled: string): Pin[] {
  return [...compiled.replace(/\\\r?\n/g, " ").matchAll(/^([\w.-]+)==(\S+)(.*)$/gm)].map(
    ([, name = "", version = "", rest = ""]) => ({ name, version, hashes: rest.match(/(?<=--hash=)\S+/g) ?? [] }),
  );
}

export function requirementsText(pins: readonly Pin[]): string {
  return pins
    .map(({ name, version, hashes }) => `${name}==${version}${hashes.map((hash) => ` --hash=${hash}`).join("")}\n`)
    .join("");
}
