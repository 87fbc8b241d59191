import type { Diagnostic } from "../../checker/checker.js";
import { isOfFamily, lacksModule, rowsOf } from "../../checker/codes.js";
import { WRONG_ARGUMENTS } from "../../checker/families/calls.js";
import { indexAt } from "../../checker/project/columns.js";
import { masked } from "../../checker/python/lexer.js";
import { neededPython } from "../judge/python-version.js";
import type { Failure } from "../judge/result.js";
import type { SourceFile } from "../suite/files.js";
import { skipAdvice } from "../suite/suite.js";

/** What to do about an example that no version of Python can parse. Returns undefined for any other diagnostic. */
export function syntaxAdvice(found: Diagnostic, skipMark: string, dialect: string | undefined): string | undefined {
  return isOfFamily("syntax", found, dialect) && !neededPython(found) ? skipAdvice(skipMark) : undefined;
}

const PLACEHOLDER = /[(,=]\s*\.\.\.\s*(?:[,)]|$)|^[ \t]*\.\.\.,?[ \t]*$/m;
/** The errors that a checker reports for a call in which `...` replaces some arguments. */
const PLACEHOLDER_ERRORS = ["missing argument", "too many arguments", "overload"];

/** Whether a diagnostic is about a `...` that stands for arguments. A wrong argument beside one is still a mistake. */
function isAboutPlaceholder(found: Diagnostic, file: SourceFile, dialect: string | undefined): boolean {
  const { start, end = start, message } = found;
  if (!PLACEHOLDER.test(masked(file.lines.slice(start.line - 1, end.line).join("\n")))) return false;
  return rowsOf(found, dialect).some(
    (row) =>
      PLACEHOLDER_ERRORS.includes(row) ||
      (WRONG_ARGUMENTS.includes(row) && /\b(?:EllipsisType|ellipsis)\b/.test(message)),
  );
}

/**
 * What the example leaves out, such as an import or a call's arguments, if that is the only cause of the diagnostic.
 */
export function missingIn(found: Diagnostic, file: SourceFile, dialect: string | undefined): Failure["missing"] {
  if (isOfFamily("syntax", found, dialect)) return neededPython(found) ? undefined : { kind: "syntax" };
  if (isAboutPlaceholder(found, file, dialect)) return { kind: "arguments" };
  const quoted = /["`']([\p{L}\p{N}_.]+)["`']/u.exec(found.message)?.[1];
  if (quoted !== undefined && lacksModule(found, dialect)) return { kind: "module", name: quoted };
  if (!isOfFamily("name", found, dialect)) return undefined;
  const text = file.lines[found.start.line - 1] ?? "";
  const [name = quoted] = /^[\p{L}\p{N}_]+/u.exec(text.slice(indexAt(text, found.start.column))) ?? [];
  // One checker uses this code for a dotted name in an annotation even when the first part is defined.
  return name === undefined || quoted?.includes(".") ? undefined : { kind: "name", name: quoted ?? name };
}
