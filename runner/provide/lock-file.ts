import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { stringify } from "smol-toml";
import * as z from "zod/mini";
import type { Table } from "../../checker/checker.js";
import { parseToml, validate } from "../config/toml.js";
import { LineError } from "../errors/errors.js";
import { readText } from "../text/encoding.js";
import { splitLines } from "../text/lines.js";
import { displayPath } from "../text/paths.js";

const FORMAT = 1;
/** The project for which ty's suites have their `uv.lock`. */
export const UV_PROJECT = "mdtest-deps";
const OUR_MARKS = new RegExp(
  `^(?:# Written by mdtest\\.|["']?mdtest-lock["']? *=|name *= *["']${UV_PROJECT}["'])`,
  "m",
);

// Each of these ends up in a requirements file, where anything else could be read as a flag.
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
  "mdtest-lock": z.literal(FORMAT, "this lock needs a newer mdtest"),
  set: z.array(set),
});

export type Pin = z.infer<typeof pin>;
export type LockedSet = z.infer<typeof set>;

export type LockFile =
  | { readonly kind: "missing" }
  | { readonly kind: "ours"; readonly sets: readonly LockedSet[] }
  /** A `uv.lock`, as ty's suites have. */
  | { readonly kind: "uv"; readonly text: string; readonly document: Table };

/** Whether a file is a lock of mdtest's or of ty's suites, even a damaged one. `poetry.md` has its lock's name by chance. */
export function isOurLock(file: string, content: Buffer): boolean {
  // Read so, the marks show in UTF-16 too, and among bytes that are no text.
  const text = content.toString("latin1").replace(/^(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)|\0/g, "");
  return path.basename(file) === "mdtest.lock" || text.trim() === "" || OUR_MARKS.test(text);
}

/** With `lenient`, a damaged lock counts as missing. Another tool's file is always an error. */
export function readLockFile(file: string, lenient: boolean): LockFile {
  if (!existsSync(file)) return { kind: "missing" };
  if (!isOurLock(file, readFileSync(file))) {
    throw new Error(
      `${displayPath(file)} is not a lock of mdtest's, and is never overwritten. ` +
        "A suite's lock has the suite's name, so rename the suite",
    );
  }
  try {
    const { text } = readText(file);
    const lines = splitLines(text);
    const document = parseToml(lines);
    if ("requires-python" in document) return { kind: "uv", text, document };
    validate(schema, document, lines);
    return { kind: "ours", sets: schema.parse(document).set };
  } catch (error) {
    if (!(error instanceof LineError)) throw error;
    if (lenient) return { kind: "missing" };
    throw new Error(`${displayPath(file)}:${error.line}: ${error.message}. Write it anew with --upgrade-locks`);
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
