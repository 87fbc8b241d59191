import type { Table } from "../../checker/checker.js";
import type { Config } from "../config/config.js";
import type { Settings } from "../config/schema.js";
import type { Decoded } from "../text/encoding.js";

/** A fenced block. Its content starts on the line after `line` and ends before `endLine`. */
export interface Fence {
  readonly line: number;
  readonly endLine: number;
  readonly lines: readonly string[];
  readonly only?: readonly string[];
  readonly skip?: readonly string[];
}

export interface CodeFence extends Fence {
  /** `py`, `pyi`, `ipynb`, or the fence's own word for a file that is not Python. */
  readonly language: string;
  /** The path on the test's disk. Without one, this is part of the unnamed file. */
  readonly path?: string;
  /** The path as the author wrote it. */
  readonly label?: string;
  readonly stage: number;
  /** The file is gone from this stage on. */
  readonly deleted: boolean;
  readonly snapshots: Fence[];
}

export interface Directive {
  readonly kind: "skip" | "xfail" | "expect-panic" | "snapshot-diagnostics" | "shared";
  readonly line: number;
  /** Empty for all checkers. */
  readonly checkers: readonly string[];
  readonly text: string;
}

export interface Test {
  /** The file's name and the titles on the way down. */
  readonly name: string;
  readonly titles: readonly string[];
  /** The lines of the headings on the way down. */
  readonly headings: readonly number[];
  readonly line: number;
  /** The last line of its own section. */
  readonly endLine: number;
  /** The shared fences of the sections above it, then its own. */
  readonly fences: readonly CodeFence[];
  readonly settings: Settings & Table;
  readonly directives: readonly Directive[];
}

export interface Problem {
  readonly line: number;
  readonly message: string;
}

export interface Suite {
  readonly path: string;
  readonly config: Config;
  readonly source: Decoded;
  readonly lines: readonly string[];
  /** Empty if there is a problem: a malformed suite runs nothing. */
  readonly tests: readonly Test[];
  readonly problems: readonly Problem[];
}

export function appliesTo(fence: Fence, checker: string): boolean {
  return (fence.only?.includes(checker) ?? true) && !fence.skip?.includes(checker);
}

export function directiveFor(test: Test, kind: Directive["kind"], checker: string): Directive | undefined {
  return test.directives.findLast(
    (directive) => directive.kind === kind && (directive.checkers.length === 0 || directive.checkers.includes(checker)),
  );
}
