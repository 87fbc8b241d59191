import path from "node:path";
import type { Table } from "../../../checker/checker.js";

/** A file to import. */
export interface Source {
  readonly file: string;
  /** Its path from the argument that named it, with `/`. */
  readonly relative: string;
}

export interface ImportedSuite {
  readonly source: Source;
  readonly text: string;
  /** How many tests it has that will run. */
  readonly count: number;
}

/** The result of importing the files of one format. */
export interface Imported {
  readonly suites: readonly ImportedSuite[];
  /** For `mdtest.toml`. */
  readonly settings: Table;
  /** What could not be imported, each with its location and the reason. */
  readonly lost: readonly string[];
}

export function suiteFileOf({ relative }: Source, out: string): string {
  return path.join(out, relative.replace(/(\.\w+)?$/, ".md"));
}

export function titleOf({ relative }: Source): string {
  const words = path
    .parse(relative)
    .name.replace(/^test[-_]/, "")
    .replace(/[-_]+/g, " ")
    .trim();
  return words.charAt(0).toUpperCase() + words.slice(1);
}
