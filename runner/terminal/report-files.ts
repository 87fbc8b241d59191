import { existsSync, statSync } from "node:fs";
import path from "node:path";
import { SetupError } from "../errors/errors.js";
import { isSuiteFile } from "../suite/places.js";
import { isStream, saveFile } from "../system/write.js";
import { readText } from "../text/encoding.js";
import { realPath } from "../text/paths.js";
import { print, printExactly } from "./print.js";

/** Files that a report never replaces. They are recognised by name, because a custom reporter can write any content. */
const INPUTS: readonly (readonly [RegExp, string])[] = [
  [/\.(?:pyi?|ipynb)$/i, "Python code"],
  [/\.lock$/i, "a lock file"],
  [/\.snap$/i, "a snapshot"],
  [/\.(?:toml|ini|cfg)$|^(?:pyrightconfig|package)\.json$/i, "a configuration file"],
];
/** How the Markdown reports of a run and of `diff` start. They may quote anything. */
const MARKDOWN_REPORT = /^## (?:mdtest: \d|(?=.*: ).+ → )/;
/** A title, front matter, a fence of Python, a directive or a doctest. */
const AUTHORED = /^(?:# |---\r?\n)|(?:^|\n)[ \t>]*(?:(?:```|~~~)[`~ {.]*(?:i?py|code-)|\.\. [\w-]+::|>>> )/i;

function isStepSummary(file: string): boolean {
  const { GITHUB_STEP_SUMMARY } = process.env;
  return !!GITHUB_STEP_SUMMARY && realPath(path.resolve(GITHUB_STEP_SUMMARY)) === realPath(path.resolve(file));
}

function isAuthored(file: string): boolean {
  try {
    const { text } = readText(file);
    return AUTHORED.test(text) && !MARKDOWN_REPORT.test(text);
  } catch {
    return true;
  }
}

/**
 * Throws if a report would replace something that the user wrote. If `suites` is given, those are the documents to
 * protect. Otherwise a document is recognised by its text, which does not work for a custom reporter, whose output may
 * look like a document.
 */
export function refuseAsReport(file: string, suites?: readonly string[]): void {
  if (isStream(file) || isStepSummary(file) || !existsSync(file) || statSync(file).size === 0) return;
  const real = realPath(file);
  const isDocument = suites ? suites.some((suite) => realPath(suite) === real) : isSuiteFile(real) && isAuthored(real);
  const what = isDocument ? "a suite or a document" : INPUTS.find(([name]) => name.test(path.basename(real)))?.[1];
  if (what !== undefined)
    throw new SetupError(`${file} is ${what}, and a report never overwrites one. Name another file for the report`);
}

/** Writes a report to its file, or else to standard output. It is UTF-8, whatever encoding the old file had. */
export function deliver(file: string | undefined, text: string, mayHoldCommands: boolean = false): void {
  const show = mayHoldCommands ? printExactly : print;
  // These may be sockets, which cannot be opened by name.
  if (file === undefined || file === "/dev/stdout") show(text);
  else if (file === "/dev/stderr") show(text, process.stderr);
  else saveFile(file, Buffer.from(text), { replaces: () => true, append: isStepSummary(file), isOutput: true });
}
