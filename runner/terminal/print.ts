import { visible } from "../../checker/drawing/visible.js";
import { messageOf, SetupError } from "../errors/errors.js";
import { colorsFor, indent, wantsColor } from "../report/style.js";

export function print(text: string): void {
  process.stdout.write(text.endsWith("\n") || text === "" ? text : `${text}\n`);
}

/** What was thrown, in words for the user. */
export function describeError(error: unknown, color: boolean): string {
  const colors = colorsFor(color);
  const place = error instanceof SetupError ? error.place : undefined;
  const known = error instanceof SetupError || (error as NodeJS.ErrnoException | undefined)?.syscall !== undefined;
  const where = place ? `${place.file}:${place.line}: ` : known ? "" : "mdtest has a bug: ";
  const detail = !known && process.env.MDTEST_DEBUG && error instanceof Error ? error.stack : undefined;
  let text = `${colors.bold(colors.red("error:"))} ${visible(where + (detail ?? messageOf(error)))}\n`;
  if (place?.source) text += `\n${indent(`${colors.dim(`${place.line} │`)} ${visible(place.source.slice(0, 200))}`)}\n`;
  return text;
}

export function printError(error: unknown): void {
  process.stderr.write(describeError(error, wantsColor(process.stderr)));
}

/** What the user types to run mdtest. */
export function commandName(): string {
  return process.env.npm_lifecycle_event === "mdtest" ? "npm run mdtest --" : "mdtest";
}
