import { statSync } from "node:fs";
import { TextDecoder } from "node:util";
import { readRegularFile } from "../../checker/project/read.js";
import { LineError } from "../errors/errors.js";
import { LIMITS } from "../errors/limits.js";
import { LINE_BREAK } from "./lines.js";

/** A text with what is needed to write it back as it was. */
export interface Decoded {
  /** With its own line endings, and without the byte-order mark. */
  readonly text: string;
  readonly encoding: "utf-8" | "utf-16le" | "utf-16be";
  readonly bom: boolean;
}

const MARKS: Readonly<Record<string, Decoded["encoding"]>> = { fffe: "utf-16le", feff: "utf-16be" };

function decodeWith(bytes: Buffer, { fatal }: { fatal: boolean }): Decoded {
  const encoding = MARKS[bytes.toString("hex", 0, 2)] ?? "utf-8";
  const text = new TextDecoder(encoding, { fatal, ignoreBOM: true }).decode(bytes);
  const bom = text.startsWith("\ufeff");
  return { text: bom ? text.slice(1) : text, encoding, bom };
}

/** The text of a file that is only searched, and may be someone else's. Bytes that are not valid become U+FFFD. */
export function searchableText(bytes: Buffer): string {
  return decodeWith(bytes, { fatal: false }).text;
}

function lineOf(text: string, character: string): number {
  return text.slice(0, text.indexOf(character)).split(LINE_BREAK).length;
}

/** Reads UTF-8, or UTF-16 with a byte-order mark. Throws for anything else. */
export function decode(bytes: Buffer): Decoded {
  let decoded: Decoded;
  try {
    decoded = decodeWith(bytes, { fatal: true });
  } catch {
    const { text, encoding } = decodeWith(bytes, { fatal: false });
    const cause =
      encoding === "utf-8"
        ? "UTF-8. The file seems to be in another encoding, such as Windows-1252: save it as UTF-8"
        : "UTF-16. Save the file as UTF-8";
    throw new LineError(lineOf(text, "\ufffd"), `this line is not valid ${cause}`);
  }
  if (decoded.text.includes("\0")) {
    throw new LineError(
      lineOf(decoded.text, "\0"),
      "this line contains a NUL character. If the file is in UTF-32, or in UTF-16 without a byte-order mark, save it as UTF-8",
    );
  }
  return decoded;
}

export function encode({ text, encoding, bom }: Decoded): Buffer {
  const bytes = Buffer.from(bom ? `\ufeff${text}` : text, encoding === "utf-8" ? "utf8" : "utf16le");
  return encoding === "utf-16be" ? bytes.swap16() : bytes;
}

/** Reads a file that a person wrote. All such files are read through this function. */
export function readText(file: string): Decoded {
  if (statSync(file).size > LIMITS.fileBytes) {
    throw new LineError(
      1,
      `the file is larger than the limit of ${LIMITS.fileBytes / 1024 / 1024} MB. Split it, or leave it out of the run`,
    );
  }
  return decode(readRegularFile(file));
}
