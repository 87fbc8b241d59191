import path from "node:path";
import { fileURLToPath } from "node:url";
import { displayPath, isFolder } from "../../text/paths.js";
import { readLines } from "../../text/reading.js";
import { withoutCredentials } from "../sources/credentials.js";

/** A package index, with the keys of uv's `[[index]]`. Without a URL, uv's own settings must define the name. */
export type Index = {
  readonly name?: string;
  readonly url?: string;
  readonly format?: "flat";
  /** Whether it replaces PyPI. */
  readonly default?: boolean;
};

/** An index from which one package comes, on the platforms that match the marker. */
export interface IndexPin {
  readonly index: Index;
  readonly marker?: string;
}

export type Source =
  | { readonly kind: "index"; readonly pins: readonly IndexPin[] }
  /** A project on this machine, such as a member of the workspace. */
  | { readonly kind: "folder"; readonly folder: string }
  /** A repository, a URL, an archive or a path that does not exist. */
  | { readonly kind: "location"; readonly location: string }
  /** The file mentions the package, but cannot be read. */
  | { readonly kind: "unknown"; readonly problem: string };

/** A statement in the project's files that a package does not simply come from the user's indexes. */
export type Origin = Source & {
  /** The package's normal name. */
  readonly name: string;
  readonly file: string;
  /** Text by which to find the statement's line. */
  readonly written: string;
};

/** Indexes that one of the project's files adds for all of its packages. */
export interface IndexList {
  readonly indexes: readonly Index[];
  /** The normal names of the packages that the file lists. */
  readonly packages: readonly string[];
  /** False for a file that only a part of the project uses, such as `requirements-docs.txt`. */
  readonly isProjectWide: boolean;
}

export interface Declarations {
  readonly origins: readonly Origin[];
  readonly lists?: readonly IndexList[];
}

/** PDM and Hatch write the project's folder as a variable. */
const PROJECT_ROOT = /^(?:file:\/*)?(?:\$\{PROJECT_ROOT\}|\{root(?::uri)?\}|\{tox_?(?:inidir|root)\})/;

/** The source at a URL, or at a path from `folder`. */
export function sourceAt(location: string, folder: string): Source {
  const place = location.replace(PROJECT_ROOT, ".").replace(/^file:(?!\/\/)|#.*/g, "");
  const file = /^file:\/\/\//.test(place) ? localFile(place) : path.resolve(folder, place);
  return isFolder(file) ? { kind: "folder", folder: file } : { kind: "location", location };
}

function localFile(url: string): string {
  try {
    return fileURLToPath(url);
  } catch {
    return url;
  }
}

function placeOf({ file, written, name }: Origin): string {
  const lines = readLines(file);
  const holding = lines.flatMap((line, index) => (line.includes(written) ? [index] : []));
  const index = holding.find((at) => lines[at]?.toLowerCase().includes(name)) ?? holding[0];
  return `${displayPath(file)}${index === undefined ? "" : `:${index + 1}`}`;
}

function sourceText(source: Exclude<Source, { kind: "unknown" }>): string {
  if (source.kind === "folder") return `the folder ${displayPath(source.folder)}`;
  if (source.kind === "location") return source.location;
  return source.pins.map(({ index }) => `the index ${index.url ?? `\`${index.name}\``}`).join(" or ");
}

/** A sentence without its full stop, such as "pyproject.toml:7 takes `six` from https://…". */
export function describeOrigin(origin: Origin): string {
  return withoutCredentials(
    origin.kind === "unknown"
      ? `${displayPath(origin.file)} may say where \`${origin.name}\` comes from, but it cannot be read: ${origin.problem}`
      : `${placeOf(origin)} takes \`${origin.name}\` from ${sourceText(origin)}`,
  );
}
