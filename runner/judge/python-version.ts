// A test is checked for one version of Python, which the user may never have chosen. These hints name the version
// when it could be the cause of a diagnostic.

import type { Diagnostic } from "../../checker/checker.js";
import { isOfFamily, rowsOf } from "../../checker/codes.js";
import { STANDARD_MODULES } from "../../checker/project/standard-modules.js";
import { type Import, importsIn } from "../../checker/python/imports.js";
import { compareVersions } from "../../checker/settings/versions.js";
import { remember } from "../collections/collections.js";
import { DEFAULT_PYTHON_VERSION } from "../config/defaults.js";
import type { LibraryFault } from "../library/fault.js";
import type { Case } from "../plan/case.js";
import { startLine } from "../suite/file-assertions.js";
import type { SourceFile } from "../suite/files.js";

const QUOTED_NAME = /(?<=["`'])[\w.]+(?=["`'])/g;
/** `STANDARD_MODULES` also has the modules that checkers bring along, which do not come with Python. */
const BUNDLED = /_extensions$|^_typeshed$|^conftest$/;

const importsByFile = new WeakMap<SourceFile, Import[]>();

/** The version of Python that a syntax error asks for. The message may also name the one in use, which is older. */
export function neededPython({ message }: Diagnostic): string | undefined {
  const minors = [...message.matchAll(/\bPython 3\.(\d+)/g)].map(([, minor]) => Number(minor));
  return minors.length > 0 && !/\bremoved\b/.test(message) ? `3.${Math.max(...minors)}` : undefined;
}

function isStandard(module: string): boolean {
  const [top = ""] = module.split(".");
  return STANDARD_MODULES.has(top) && !BUNDLED.test(top);
}

/** Whether a diagnostic says that a module of the standard library, or a name in one, does not exist. */
function isMissingFromStandardLibrary(
  found: Diagnostic,
  code: string,
  imports: readonly Import[],
  dialect: string | undefined,
): boolean {
  const quoted: readonly string[] = found.message.match(QUOTED_NAME) ?? [];
  if (imports.length === 0) return false;
  const families = rowsOf(found, dialect);
  if (families.includes("module")) return isStandard(quoted[0] ?? "");
  const isImported = ({ names }: Import): boolean => names.some((name) => quoted.includes(name));
  const isAccessed = ({ module }: Import): boolean => quoted.some((name) => code.includes(`${module}.${name}`));
  if (families.includes("member of a module")) return imports.some(isImported);
  return families.includes("attribute") && /\bmodule\b/i.test(found.message) && imports.some(isAccessed);
}

function standardImportsIn(text: string): Import[] {
  return importsIn(text).filter(({ module }) => isStandard(module));
}

/** A hint for a diagnostic in a test that another version of Python may not have. */
export function pythonVersionHint(found: Diagnostic, file: SourceFile, item: Case): string | undefined {
  const imports = remember(importsByFile, file, () => standardImportsIn(file.lines.join("\n")));
  return versionHint(found, file.lines[startLine(found, file) - 1] ?? "", imports, item);
}

export function libraryVersionHint({ diagnostic, source, statement }: LibraryFault, item: Case): string | undefined {
  return versionHint(diagnostic, source, standardImportsIn(statement), item);
}

function versionHint(
  found: Diagnostic,
  code: string,
  imports: readonly Import[],
  { conditions, rules }: Case,
): string | undefined {
  const { pythonVersion } = conditions.setup;
  const { dialect } = rules.checker;
  const isDefault = pythonVersion === DEFAULT_PYTHON_VERSION && conditions.python === undefined;
  const target = `This code is checked for Python ${pythonVersion}${isDefault ? " (the default)" : ""}`;
  const needed = neededPython(found);
  if (needed !== undefined && compareVersions(needed, pythonVersion) > 0 && isOfFamily("syntax", found, dialect))
    return `${target}, and this syntax needs a newer version. Set \`environment.python-version = "${needed}"\` in mdtest.toml`;
  if (!isMissingFromStandardLibrary(found, code, imports, dialect)) return undefined;
  return `${target}. If this needs another version's standard library, set \`environment.python-version\` in mdtest.toml`;
}
