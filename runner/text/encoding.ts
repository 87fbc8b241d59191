import { isUtf8 } from "node:buffer";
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

function guessEncoding(bytes: Buffer): Decoded["encoding"] {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return "utf-16be";
  return "utf-8";
}

function lineOf(text: string, character: string): number {
  return text.slice(0, text.indexOf(character)).split(LINE_BREAK).length;
}

export function decode(bytes: Buffer): Decoded {
  const encoding = guessEncoding(bytes);
  if (encoding === "utf-8" && !isUtf8(bytes)) {
    throw new LineError(
      lineOf(bytes.toString(), "\ufffd"),
      "this line is not valid UTF-8. The file seems to be in a legacy encoding such as Windows-1252: save it as UTF-8",
    );
  }
  if (encoding !== "utf-8" && bytes.length % 2 !== 0)
    throw new LineError(1, "this file is neither valid UTF-8 nor valid UTF-16. Save it as UTF-8");
  const text =
    encoding === "utf-8"
      ? bytes.toString()
      : (encoding === "utf-16be" ? Buffer.from(bytes).swap16() : bytes).toString("utf16le");
  if (text.includes("\0")) {
    throw new LineError(
      lineOf(text, "\0"),
      "this line contains a NUL character. If the encoding is UTF-32, save the file as UTF-8",
    );
  }
  const bom = text.startsWith("\ufeff");
  return { text: bom ? text.slice(1) : text, encoding, bom };
}

export function encode({ text, encoding, bom }: Decoded): Buffer {
  const bytes = Buffer.from(bom ? `\ufeff${text}` : text, encoding === "utf-8" ? "utf8" : "utf16le");
  return encoding === "utf-16be" ? bytes.swap16() : bytes;
}

/** Python spells the names of encodings more freely than the web does, as in `latin_1` and `utf-8-sig`. */
function decoderFor(name: string): TextDecoder {
  const dashed = name.toLowerCase().replaceAll("_", "-").replace(/-sig$/, "");
  for (const label of [
    dashed,
    dashed.replaceAll("-", ""),
    dashed.replace(/-(?=[lb]e$)/, ""),
    dashed.replace(/^cp/, "ms"),
  ]) {
    try {
      return new TextDecoder(label, { fatal: true });
    } catch {}
  }
  throw new Error(`mdtest does not know the encoding \`${name}\`. Save the file as UTF-8`);
}

function asUtf8(bytes: Buffer, encoding: string): Buffer {
  const decoder = decoderFor(encoding);
  // `decode` detects the UTF encodings from the bytes, so they need no conversion.
  return decoder.encoding.startsWith("utf-") ? bytes : Buffer.from(decoder.decode(bytes));
}

/**
 * Reads a file that a person wrote. All such files are read through this function. A file with a declared `encoding` is
 * converted to UTF-8, so it must not be written back.
 */
export function readText(file: string, encoding?: string): Decoded {
  if (statSync(file).size > LIMITS.fileBytes) {
    throw new LineError(
      1,
      `the file is larger than the limit of ${LIMITS.fileBytes / 1024 / 1024} MB. Split it, or leave it out of the run`,
    );
  }
  const bytes = readRegularFile(file);
  return decode(encoding ? asUtf8(bytes, encoding) : bytes);
}
