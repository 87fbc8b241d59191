// Leads a checker's answers out of the temporary project: to a fence, to a real file, or nowhere.

import { existsSync } from "node:fs";
import path from "node:path";
import type { Location, Range } from "vscode-languageserver/node";
import { onDisk } from "../../../checker/project/disk.js";
import { originOf } from "../../suite/appendices.js";
import { fenceAt, type SourceFile } from "../../suite/files.js";
import type { Suite } from "../../suite/suite.js";
import { splitLines } from "../../text/lines.js";
import { isWithin, realPath, toPosix } from "../../text/paths.js";
import { rangeFromFile } from "../positions.js";
import type { Span } from "../ranges.js";
import { pathOf } from "../uris.js";
import type { Server } from "./servers.js";
import type { Spot } from "./spot.js";

/** A Markdown link to a file, with the line and column that some servers add. */
const FILE_LINK = /\[([^\]]{0,1000})\]\((file:[^)#\s]{0,4096})(?:#L?(\d{1,9})(?:,(\d{1,9}))?[^)]{0,100})?\)/g;

function inSuite(suite: Suite, source: SourceFile, range: Range): Span | undefined {
  // The docstrings of a script import a copy of it.
  if (source.content === splitLines(suite.source.text).join("\n")) return { file: suite.path, range };
  const written = rangeFromFile(suite, source, range);
  if (!written) return undefined;
  const [start, end] = [originOf(suite, written.start.line + 1), originOf(suite, written.end.line + 1)];
  if (start.cell) return undefined;
  const from = { ...written.start, line: start.line - 1 };
  const isOrdered = end.file === start.file && end.line >= start.line;
  return { file: start.file, range: { start: from, end: isOrdered ? { ...written.end, line: end.line - 1 } : from } };
}

export class Places {
  constructor(
    private readonly spot: Spot,
    private readonly server: Server,
    private readonly uriOf: (file: string) => string,
  ) {}

  /** The test's own file with this URI, if it is one. */
  sourceAt(uri: string): SourceFile | undefined {
    const place = pathOf(uri);
    if (place === undefined) return undefined;
    const { root } = this.server.project;
    return this.spot.sources[this.spot.files.findIndex((file) => path.relative(onDisk(root, file.path), place) === "")];
  }

  /** The temporary project holds links to real files, and copies where a link would not do. */
  #realFile(place: string): string | undefined {
    const { root, setup } = this.server.project;
    const real = this.server.site.restore(realPath(place));
    if (!isWithin(root, real)) return real;
    const [, installed] = toPosix(path.relative(root, real)).split("/site-packages/");
    return installed && setup.packages.map((folder) => path.join(folder, installed)).find((file) => existsSync(file));
  }

  /** Gives nothing for a place that exists only in the temporary project. */
  locate({ uri, range }: Location): Location | undefined {
    const [source, place] = [this.sourceAt(uri), pathOf(uri)];
    const real = source || place === undefined ? undefined : this.#realFile(place);
    const span = source ? inSuite(this.spot.item.suite, source, range) : real && { file: real, range };
    return span ? { uri: this.uriOf(span.file), range: span.range } : undefined;
  }

  /** The names that mdtest has put in the place of the user's, in the example at the spot. */
  get #aliases(): ReadonlyMap<string, string> {
    const { source, position } = this.spot;
    return fenceAt(source, position.line + 1)?.example?.aliases ?? new Map();
  }

  /** A text without the names that mdtest has made up for a page. */
  withShownNames(text: string): string {
    const aliases = this.#aliases;
    const shown = this.spot.item.test.asShown?.(text) ?? text;
    return aliases.size > 0 ? shown.replace(/\w+/g, (word) => aliases.get(word) ?? word) : shown;
  }

  /** A server's text with its links mapped or dropped, and without temporary paths or made-up names. */
  readonly text = (original: string): string => {
    const linked = original.replace(FILE_LINK, (_, label: string, uri: string, line = "1", column = "1") => {
      const start = { line: Number(line) - 1, character: Number(column) - 1 };
      const found = this.locate({ uri, range: { start, end: start } });
      return found
        ? `[${label}](${found.uri}#L${found.range.start.line + 1},${found.range.start.character + 1})`
        : label;
    });
    const { root } = this.server.project;
    return this.withShownNames(linked.replaceAll(root, "").replaceAll(toPosix(root), ""));
  };

  /** Applies `text` to every string in a part of an answer. */
  texts<Value>(value: Value): Value {
    if (typeof value === "string") return this.text(value) as Value;
    if (Array.isArray(value)) return value.map((item) => this.texts(item)) as Value;
    if (typeof value !== "object" || value === null) return value;
    return Object.fromEntries(
      Object.entries(value).map(([key, item]) => [key, key === "kind" ? item : this.texts(item)]),
    ) as Value;
  }
}
