import { NotAFile } from "../../checker/project/read.js";
import { LineError, messageOf, SetupError } from "../errors/errors.js";
import { readText } from "./encoding.js";
import { splitLines } from "./lines.js";
import { displayPath } from "./paths.js";

/** Why a file cannot be read, without its name. */
export function reasonOf(error: unknown): string {
  if (error instanceof NotAFile) return error.reason;
  const isMissing = (error as NodeJS.ErrnoException | undefined)?.code === "ENOENT";
  return isMissing ? "there is no such file. Check the flag or the setting that names it" : messageOf(error);
}

/** Reads a file, and turns what is wrong with it into an error that shows the line. */
export function readingFile<Result>(file: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    if (error instanceof SetupError) throw error;
    if (!(error instanceof LineError)) throw new SetupError(`cannot read ${displayPath(file)}: ${reasonOf(error)}`);
    let source: string | undefined;
    try {
      source = splitLines(readText(file).text)[error.line - 1];
    } catch {
      // The mistake is the encoding, so there is no line to show.
    }
    throw new SetupError(error.message, { file: displayPath(file), line: error.line, source });
  }
}

/** The lines of a file that a person wrote. */
export function readLines(file: string): string[] {
  return readingFile(file, () => splitLines(readText(file).text));
}
