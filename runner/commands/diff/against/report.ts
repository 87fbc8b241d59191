// What `mdtest diff --against` has found.

import type { Change } from "../../../api/compare/changes.js";
import { isUndecided } from "../../../api/compare/findings.js";
import { compareText, groupBy, unique } from "../../../collections/collections.js";
import type { Comparison } from "../comparison.js";

export interface ApiChange {
  /**
   * The public dotted name.
   * @example "shapes.area"
   */
  readonly name: string;
  /**
   * What has happened to it.
   * @example "changed"
   */
  readonly kind: "added" | "removed" | "changed";
  /**
   * Whether code that was right for the old version could now be refused.
   * @example true
   */
  readonly breaking: boolean;
  /**
   * Why it is breaking.
   * @example "a call may be refused"
   */
  readonly reason?: string;
  /**
   * The checkers on which it breaks. For a harmless change, those that see it.
   * @example ["mypy", "ty"]
   */
  readonly checkers: readonly string[];
  /**
   * The old definition, as a stub. Missing if it was added.
   * @example "def area(radius: float) -> float: ..."
   */
  readonly before?: string;
  /**
   * The new definition. Missing if it was removed.
   * @example "def area(radius: int) -> float: ..."
   */
  readonly after?: string;
  /**
   * Its source file, relative to the working folder and with `/`.
   * @example "src/shapes/__init__.py"
   */
  readonly file: string;
  /**
   * Its line. For a name that was removed, the line in the old version.
   * @example 4
   */
  readonly line: number;
}

/** A mistake in one version of the library that may hide changes. */
export interface Problem {
  readonly version: string;
  readonly file: string;
  readonly line: number;
  readonly message: string;
  readonly checkers: readonly string[];
}

/** This is also the JSON. */
export interface ApiReport {
  readonly before: string;
  readonly packages: readonly string[];
  /** Each with its version. */
  readonly checkers: readonly string[];
  readonly changes: readonly ApiChange[];
  readonly problems: readonly Problem[];
  /** How the results of the project's tests and documentation differ. Missing if it has none. */
  readonly tests?: Comparison;
}

const KINDS: readonly Change["kind"][] = ["removed", "changed", "added"];

/** One change for each name, breaking ones first. */
export function merged(found: readonly (Change & { readonly checker: string })[]): ApiChange[] {
  const changes = [...groupBy(found, ({ name }) => name).values()].flatMap((all): ApiChange[] => {
    const breaking = all.filter(({ reason }) => reason !== undefined);
    const shown = breaking.length > 0 ? breaking : all;
    const { name, kind, reason, before, after, file, line } = (shown.find((one) => !isUndecided(one.reason)) ??
      shown[0]) as Change;
    return [
      {
        name,
        kind,
        breaking: breaking.length > 0,
        reason,
        checkers: unique(shown.map(({ checker }) => checker)).sort(),
        before,
        after,
        file,
        line,
      },
    ];
  });
  return changes.sort(
    (a, b) =>
      Number(b.breaking) - Number(a.breaking) ||
      KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind) ||
      compareText(a.name, b.name),
  );
}
