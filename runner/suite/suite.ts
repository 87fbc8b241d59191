import path from "node:path";
import type { InPlace, Table } from "../../checker/checker.js";
import type { Habit } from "../../checker/habits.js";
import type { Config } from "../config/config.js";
import type { Settings } from "../config/schema.js";
import type { EditedText } from "../text/edited.js";
import type { Decoded } from "../text/encoding.js";
import type { Listing } from "./listing.js";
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
  /** The path in the test's virtual file system. Without one, the fence is part of the default file. */
  readonly path?: string;
  /** The path as the author wrote it. */
  readonly label?: string;
  readonly stage: number;
  /** The file is gone from this stage on. */
  readonly deleted: boolean;
  readonly snapshots: Fence[];
  /** The document line of each of its lines. Set only if they do not directly follow the opening line. */
  readonly origins?: readonly number[];
  /**
   * The index at which each of its lines starts in the document line. Set only if they may not run to the end of it.
   */
  readonly offsets?: readonly number[];
  /** Its lines as the checker gets them, if that is another text. A column moves only as `example.edited` says. */
  readonly sent?: readonly string[];
  /** Code that no reader sees. A diagnostic in the `prelude` fails the test, and one in mdtest's own `glue` does not. */
  readonly hidden?: "prelude" | "glue";
  /** For each line of the document, the constructs on it that are normal in an example, and are not reported. */
  readonly habits?: ReadonlyMap<number, readonly Habit[]>;
  /** Set for an example on a page. The rest of the file works without it, so it is left out if it does not parse. */
  readonly example?: {
    readonly skipMark: string;
    /** The quotes of the string that it stands in. */
    readonly quotes?: string;
    readonly takesSnapshots: boolean;
    /** Set for code that a manual's settings add to each page. It does not count among the page's examples. */
    readonly isGlobal?: boolean;
    /** Each line as the checker gets it, with the way back to its columns. */
    readonly edited: readonly EditedText[];
    /** For each name in `sent` that stands for another, the written one. */
    readonly aliases: ReadonlyMap<string, string>;
  };
}

export function skipAdvice(mark: string): string {
  return `If the example is incomplete on purpose, put \`${mark}\` before it`;
}

export interface Directive {
  readonly kind: "skip" | "xfail" | "expect-panic" | "snapshot-diagnostics" | "shared" | "api";
  readonly line: number;
  /** Selectors, such as `mypy` and `python<3.12`. Empty for all checkers. */
  readonly checkers: readonly string[];
  readonly text: string;
}

/** A section that has the snapshot of a package's API. */
export interface ApiSection {
  readonly name: string;
  /** The last line of the directive. */
  readonly line: number;
  readonly fence?: Fence;
  readonly listing?: Listing;
}

export interface Test {
  /** The file's name, followed by the titles of the enclosing sections and its own. */
  readonly name: string;
  readonly titles: readonly string[];
  /** The lines of the headings of those sections. */
  readonly headings: readonly number[];
  readonly line: number;
  /** The last line of its own section. */
  readonly endLine: number;
  /** The shared fences of the sections above it, then its own. */
  readonly fences: readonly CodeFence[];
  readonly settings: Settings & Table;
  readonly directives: readonly Directive[];
  readonly api?: ApiSection;
  /** Set for a Python file that is checked in place, inside its project. */
  readonly inPlace?: Pick<InPlace, "folder" | "importRoot">;
  /** For a file that is checked in place: the other tools' assertions in it. */
  readonly marks?: FileMarks;
  /** Errors that fail the test but do not stop it from being checked. */
  readonly faults?: readonly Problem[];
  /**
   * For a page: its fences, split into modules so that checking continues after the statements on these lines, which
   * never complete.
   */
  goingOnAfter?(lines: readonly number[]): readonly CodeFence[];
  /** For a page: the lines on which its examples define or assign each top-level name, in order. */
  readonly definitions?: ReadonlyMap<string, readonly number[]>;
  /** Removes mdtest's generated names from a checker's text. */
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

/** Each list of selectors in a test, with its line. */
export function selectionsIn({ directives, fences }: Test): { line: number; selectors: readonly string[] }[] {
  return [
    ...directives.map(({ line, checkers }) => ({ line, selectors: checkers })),
    ...fences.flatMap((own) => [own, ...own.snapshots]).map((own) => ({ line: own.line, selectors: selectorsOf(own) })),
  ];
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

/** Whether a directive applies to all, some or none of the versions of a checker and of Python. */
export function extentOf(test: Test, kind: Directive["kind"], checker: string): "all" | "some" | "none" {
  const selectors = test.directives.flatMap(({ checkers }) => checkers);
  const found = targetsToTry(selectors, checker).map((target) => directiveFor(test, kind, target));
  return found.every(Boolean) ? "all" : found.some(Boolean) ? "some" : "none";
}

/** A fence of generated lines, which appear in no document. */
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
