// mypy 1.17 to 1.19 print `def () -> int | None` both for an optional function and for one with an optional result.

import type { Diagnostic } from "../../checker.js";
import { compareVersions } from "../../settings/versions.js";

/** Makes those releases print `Union[def () -> int, None]`. */
export const UNION_FLAG = "--force-union-syntax";

function isAmbiguous({ revealed = "" }: Diagnostic): boolean {
  return /^(?=(.*?\bdef ))\1.* \| /.test(revealed);
}

export function hasAmbiguousCallables(diagnostics: readonly Diagnostic[], version: string): boolean {
  return compareVersions(version, "1.17") >= 0 && compareVersions(version, "1.20") < 0 && diagnostics.some(isAmbiguous);
}

/** Takes each type with a function in a union from the run with the flag. Messages stay as mypy printed them. */
export function withClearCallables(diagnostics: readonly Diagnostic[], flagged: readonly Diagnostic[]): Diagnostic[] {
  const placeOf = ({ path, start }: Diagnostic): string => `${path}:${start.line}:${start.column}`;
  const clear = new Map<string, string[]>();
  for (const found of flagged) {
    if (found.revealed !== undefined) clear.set(placeOf(found), [...(clear.get(placeOf(found)) ?? []), found.revealed]);
  }
  return diagnostics.map((found) => {
    const revealed = found.revealed === undefined ? "" : (clear.get(placeOf(found))?.shift() ?? "");
    return isAmbiguous(found) && /^(?=(.*?\bUnion\[))\1.*\bdef /.test(revealed) ? { ...found, revealed } : found;
  });
}
