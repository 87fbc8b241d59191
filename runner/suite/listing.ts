// The text of an API snapshot: a stub, in which an entry may have a text for some checkers or versions only.

import { masked } from "../../checker/python/lexer.js";
import { compareText, groupBy } from "../collections/collections.js";
import { LineError } from "../errors/errors.js";

export interface Variant {
  /** The runs that it is for, such as `mypy` or `ty 3.12`. Without them, it is for all others. */
  readonly labels?: readonly string[];
  readonly text: string;
  /** In the suite, if it was read from there. */
  readonly line?: number;
}

export interface Listed {
  /** The module, the classes around it, and its own name. A module has only the first. */
  readonly path: readonly string[];
  readonly variants: readonly Variant[];
}

/** The entries by `keyOfPath`. */
export type Listing = ReadonlyMap<string, Listed>;

const INDENT = "    ";
const MODULE = /^# Module (\S+)/;
const LABELS = /^# On (.+):$/;
const NAME = /^(?:(?:async )?def|class|type) (\p{ID_Continue}+)|^(\p{ID_Continue}+|"(?:[^"\\]|\\.)*")(?::| =)/u;

/** A module and a name in its package may be called the same. */
export function keyOfPath(path: readonly string[]): string {
  return path.join("\0");
}

/** Reads a listing line by line. */
class ListingReader {
  readonly listing = new Map<string, { path: readonly string[]; variants: Variant[] }>();
  /** The module, and the classes around the last entry. */
  #scopes: string[] = [];
  #labels?: string[];
  #lastKey = "";

  #add(path: readonly string[], text: string, line: number): void {
    const key = keyOfPath(path);
    const { variants } = this.listing.get(key) ?? { variants: [] as Variant[] };
    const last = variants.at(-1);
    // Overloads, and a property with its setter, are one entry.
    if (last && key === this.#lastKey && !this.#labels)
      variants.splice(-1, 1, { ...last, text: `${last.text}\n${text}` });
    else variants.push({ labels: this.#labels, text, line });
    this.listing.set(key, { path, variants });
    [this.#labels, this.#lastKey] = [undefined, key];
  }

  comment(text: string, line: number): void {
    const module = MODULE.exec(text)?.[1];
    this.#labels = LABELS.exec(text)?.[1]?.split(/, */) ?? this.#labels;
    if (module === undefined) return;
    this.#scopes = [module];
    if (!module.endsWith("._")) this.#add([module], `# Module ${module}`, line);
  }

  /** `rows` are one statement with its decorators. */
  statement(rows: readonly string[], line: number): void {
    const depth = Math.floor((rows[0]?.search(/\S/) ?? 0) / INDENT.length);
    const own = rows.map((row) => row.slice(depth * INDENT.length).trimEnd());
    const [, defined, assigned] = NAME.exec(own.find((row) => !row.startsWith("@")) ?? "") ?? [];
    const name = defined ?? assigned;
    if (name === undefined || depth >= this.#scopes.length)
      throw new LineError(
        line,
        "this line of the API snapshot cannot be read. Delete the code block, and write it again with -u",
      );
    const path = [...this.#scopes.slice(0, depth + 1), name.startsWith('"') ? JSON.parse(name) : name];
    const isClass = own.some((row) => row.startsWith("class "));
    this.#scopes = isClass ? path : path.slice(0, -1);
    this.#add(path, isClass ? own.join("\n").replace(/: \.\.\.(?= {2}#|$)/, ":") : own.join("\n"), line);
  }
}

/** `first` is the line of the suite on which the text starts. */
export function readListing(lines: readonly string[], first: number): Listing {
  const reader = new ListingReader();
  let rows: string[] = [];
  for (const [index, row] of lines.entries()) {
    const text = row.trim();
    if (text.startsWith("#")) reader.comment(text, first + index);
    else if (text !== "") rows.push(row);
    const isContinued = text.startsWith("@") || /[(,]$/.test(masked(text).trimEnd());
    if (rows.length === 0 || (index < lines.length - 1 && (isContinued || text === ""))) continue;
    reader.statement(rows, first + index - rows.length + 1);
    rows = [];
  }
  return reader.listing;
}

/** In a class, attributes come first, then constructors, and then the rest. The private module is the last. */
function sortKey({ path, variants }: Listed): string {
  const isMethod = variants.some(({ text }) => /^(?:async def|def|class) /m.test(text));
  const rank = !isMethod ? "\x01" : /^__(?:new|init)__$/.test(path.at(-1) ?? "") ? "\x02" : "";
  const ranked = path.map((name, at) =>
    at === 0 ? name.replace(/\._$/, ".\uffff") : at > 1 && at === path.length - 1 ? rank + name : name,
  );
  return keyOfPath(ranked);
}

function variantLines({ labels, text }: Variant, indent: string, isEmptyClass: boolean): string[] {
  const own = isEmptyClass ? text.replace(/:(?= {2}# not exported$|$)/, ": ...") : text;
  return [...(labels ? [`# On ${labels.join(", ")}:`] : []), ...own.split("\n")].map((row) => indent + row);
}

function summaryOf(entries: readonly Listed[]): string {
  const names = entries.filter(({ path }) => path.length > 1);
  const unknown = names.filter(({ variants }) => variants.some(({ text }) => /\bUnknown\b/.test(masked(text)))).length;
  return unknown === 0
    ? "# The checkers know every type."
    : `# Names with a type that is Unknown to a checker: ${unknown}`;
}

export function listingText(entries: readonly Listed[]): string {
  const sorted = entries
    .map((entry) => ({ entry, key: sortKey(entry) }))
    .sort((a, b) => compareText(a.key, b.key))
    .map(({ entry }) => entry);
  const owners = new Set(sorted.map(({ path }) => keyOfPath(path.slice(0, -1))));
  const modules = [...groupBy(sorted, ({ path }) => path[0])].map(([module, own]) => {
    const rows = own.flatMap(({ path, variants }, index) => {
      const isClass = variants.some(({ text }) => /^class /m.test(text));
      const isSpaced = path.length === 2 && (isClass || own[index - 1]?.path.length !== 2);
      const lines = variants.flatMap((variant, at) =>
        variantLines(
          variant,
          INDENT.repeat(Math.max(0, path.length - 2)),
          isClass && (!owners.has(keyOfPath(path)) || at < variants.length - 1),
        ),
      );
      return isSpaced ? ["", ...lines] : lines;
    });
    const heading = own[0]?.path.length === 1 ? [] : [`# Module ${module} (private types that the API exposes)`];
    return [...heading, ...rows].join("\n");
  });
  return [summaryOf(entries), ...modules].join("\n\n");
}
