import path from "node:path";
import type { InPlace, Table } from "../../checker/checker.js";
import type { Habit } from "../../checker/habits.js";
import type { Config } from "../config/config.js";
import type { Settings } from "../config/schema.js";
import type { Decoded } from "../text/encoding.js";
import type { FileMarks } from "./python/marks.js";
import { selects, type Target, targetsToTry } from "./selectors.js";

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
  /** For each of its lines, the line of the document, if they do not follow the opening one. */
  readonly origins?: readonly number[];
  /** For each, where it starts in that line, if it does not run to the end. */
  readonly offsets?: readonly number[];
  /** Its lines as the checker gets them, if that is another text. A column moves only as `example.places` says. */
  readonly sent?: readonly string[];
  /** Code that no reader sees. A diagnostic in the `prelude` fails the test, and one in mdtest's own `glue` does not. */
  readonly hidden?: "prelude" | "glue";
  /** For a line of the document, what is no mistake on it. */
  readonly habits?: ReadonlyMap<number, readonly Habit[]>;
  /** Set if the rest of the file makes sense without this fence, which is then left out if it is not Python. */
  readonly example?: {
    readonly skipMark: string;
    /** The quotes of the string that it stands in. */
    readonly quotes?: string;
    readonly takesSnapshots: boolean;
    /** For each line whose columns have moved in `sent`: for each index there, the index in the written line. */
    readonly places: readonly (readonly number[] | undefined)[];
    /** For each name in `sent` that stands for another, the written one. */
    readonly aliases: ReadonlyMap<string, string>;
  };
}

export function skipAdvice(mark: string): string {
  return `If the example is incomplete on purpose, put \`${mark}\` before it`;
}

export interface Directive {
  readonly kind: "skip" | "xfail" | "expect-panic" | "snapshot-diagnostics" | "shared";
  readonly line: number;
  /** Selectors, such as `mypy` and `python<3.12`. Empty for all checkers. */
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
  /** Set for a Python file that is checked where it lies. */
  readonly inPlace?: Pick<InPlace, "folder" | "importRoot">;
  /** For a file in place: what it has of other tools' marks. */
  readonly marks?: FileMarks;
  /** Mistakes that fail it, though it is checked all the same. */
  readonly faults?: readonly Problem[];
  /** For a page: its fences, laid out so that a checker goes on after the statements on these lines, which never complete. */
  goingOnAfter?(lines: readonly number[]): readonly CodeFence[];
  /** For a page: the lines on which its examples define or assign each top-level name, in order. */
  readonly definitions?: ReadonlyMap<string, readonly number[]>;
  /** A checker's text without the names that mdtest has made up. */
  asShown?(text: string): string;
}

export interface Problem {
  readonly line: number;
  readonly message: string;
  readonly hint?: string;
}

/** An example, or a part of one, that is not checked. */
export interface Omission {
  readonly line: number;
  readonly endLine?: number;
  readonly reason: string;
  /** Set if the rest of its example is checked. */
  readonly isPart?: boolean;
}

/** Lines that follow a page's own in `Suite.lines`, from `first` on: an included file, or the text of a notebook's cell. */
export interface Appendix {
  readonly file: string;
  readonly first: number;
  /** `origins` has the line of the notebook's JSON for each of the cell's. */
  readonly cell?: { readonly number: number; readonly type: string; readonly origins: readonly number[] };
}

export interface Suite {
  readonly path: string;
  readonly config: Config;
  readonly source: Decoded;
  readonly lines: readonly string[];
  /** Empty if there is a problem: a malformed suite runs nothing. */
  readonly tests: readonly Test[];
  readonly problems: readonly Problem[];
  /** Set for a page of documentation. */
  readonly document?: {
    readonly appendices: readonly Appendix[];
    /** The other files on which its examples depend. */
    readonly inputs: readonly string[];
    readonly leftOut: readonly Omission[];
  };
}

export function selectorsOf({ only = [], skip = [] }: Pick<Fence, "only" | "skip">): string[] {
  return [...only, ...skip];
}

/** Given only a checker's name: whether the fence applies to it on any version. */
export function appliesTo(fence: Pick<Fence, "only" | "skip">, target: Target | string): boolean {
  const { only, skip } = fence;
  if (!only && !skip) return true;
  if (typeof target === "string") return targetsToTry(selectorsOf(fence), target).some((one) => appliesTo(fence, one));
  return (!only || selects(only, target)) && !selects(skip ?? [], target);
}

export function directiveFor(test: Test, kind: Directive["kind"], target: Target): Directive | undefined {
  return test.directives.findLast(
    (directive) => directive.kind === kind && (directive.checkers.length === 0 || selects(directive.checkers, target)),
  );
}

/** On which of a checker's versions, and of Python's, a test has a directive. */
export function extentOf(test: Test, kind: Directive["kind"], checker: string): "all" | "some" | "none" {
  const selectors = test.directives.flatMap(({ checkers }) => checkers);
  const found = targetsToTry(selectors, checker).map((target) => directiveFor(test, kind, target));
  return found.every(Boolean) ? "all" : found.some(Boolean) ? "some" : "none";
}

/** Lines that are in no document. */
export function unwritten(
  file: string,
  lines: readonly string[],
  hidden: CodeFence["hidden"],
  language: string = "py",
): CodeFence {
  return {
    line: 0,
    endLine: 0,
    lines,
    origins: lines.map(() => 1),
    language,
    path: file,
    hidden,
    stage: 1,
    deleted: false,
    snapshots: [],
  };
}

/** A test's name without that of its file, unless that is all of it. */
export function titleInFile(suite: Suite, { name }: Test): string {
  return name.slice(path.basename(suite.path).length + " - ".length) || name;
}
