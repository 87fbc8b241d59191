import type { Diagnostic } from "../../checker/checker.js";
import { isOfFamily, lacksModule } from "../../checker/codes.js";
import { indexAt } from "../../checker/project/columns.js";
import type { SourceFile } from "../suite/files.js";
import type { Failure } from "./result.js";

/** What a diagnostic says that an example takes for granted or leaves out, if that is all it says. */
export function missingIn(found: Diagnostic, file: SourceFile, dialect: string | undefined): Failure["missing"] {
  if (isOfFamily("syntax", found, dialect)) return { kind: "syntax" };
  const quoted = /["`']([\p{L}\p{N}_.]+)["`']/u.exec(found.message)?.[1];
  if (quoted !== undefined && lacksModule(found, dialect)) return { kind: "module", name: quoted };
  if (!isOfFamily("name", found, dialect)) return undefined;
  const text = file.lines[found.start.line - 1] ?? "";
  const [name = quoted] = /^[\p{L}\p{N}_]+/u.exec(text.slice(indexAt(text, found.start.column))) ?? [];
  // One checker says the same of a dotted name in an annotation, whose first part it does know.
  return name === undefined || quoted?.includes(".") ? undefined : { kind: "name", name: quoted ?? name };
}
