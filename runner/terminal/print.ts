import { fstatSync } from "node:fs";
import { visible } from "../../checker/drawing/visible.js";
import { messageOf, SetupError } from "../errors/errors.js";
import { colorsFor, indent, wantsColor } from "../report/style.js";
import { writeAll } from "../system/bytes.js";
import { lackOfRoom, NO_ROOM_ADVICE } from "../system/disk-faults.js";
import { withoutCiCommands } from "../text/ci-log.js";

type Stream = NodeJS.WriteStream & { fd: number };

/** Prints text in which nothing is a command to a CI service. */
export function print(text: string, stream: Stream = process.stdout): void {
  printExactly(withoutCiCommands(text), stream);
}

/** Prints a file's content, or commands that are meant for a CI service. */
export function printExactly(text: string, stream: Stream = process.stdout): void {
  const lines = text.endsWith("\n") || text === "" ? text : `${text}\n`;
  try {
    // If the output is redirected to a file, Node's stream does not notice a partial write on a full disk.
    if (!stream.isTTY && fstatSync(stream.fd).isFile()) writeAll(stream.fd, Buffer.from(lines));
    else stream.write(lines);
  } catch (error) {
    throw new SetupError(`cannot write the output: ${messageOf(error)}. Make room for it, and run again`);
  }
}

/** Whether the error is Node's own message for a full disk, which does not say what to do. */
function lacksAdvice(error: unknown): boolean {
  return lackOfRoom(error) !== undefined && /\bE[A-Z]+: [^.]*, \w+(?: '.*')?$/.test(messageOf(error));
}

/** Formats a thrown error for the user. */
export function describeError(error: unknown, color: boolean): string {
  const colors = colorsFor(color);
  const place = error instanceof SetupError ? error.place : undefined;
  const known = error instanceof SetupError || (error as NodeJS.ErrnoException | undefined)?.syscall !== undefined;
  const where = place ? `${place.file}:${place.line}: ` : known ? "" : "mdtest has a bug: ";
  const detail = !known && process.env.MDTEST_DEBUG && error instanceof Error ? error.stack : undefined;
  const bugAdvice = known || detail ? "" : ". Please report it, with the output of a run with MDTEST_DEBUG=1";
  const advice = lacksAdvice(error) ? `. ${NO_ROOM_ADVICE}` : bugAdvice;
  let text = `${colors.bold(colors.red("error:"))} ${visible(where + (detail ?? messageOf(error)) + advice)}\n`;
  if (place?.source) text += `\n${indent(`${colors.dim(`${place.line} │`)} ${visible(place.source.slice(0, 200))}`)}\n`;
  return text;
}

/** Writes to standard error. Unlike `print`, it adds no line end and never throws. */
export function writeStderr(text: string): void {
  process.stderr.write(withoutCiCommands(text));
}

export function printError(error: unknown): void {
  writeStderr(describeError(error, wantsColor(process.stderr)));
}

/** What the user types to run mdtest. */
export function commandName(): string {
  return process.env.npm_lifecycle_event === "mdtest" ? "npm run mdtest --" : "mdtest";
}
