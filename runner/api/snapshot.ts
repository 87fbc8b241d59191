// Compares an API with the listing that a suite has stored.

import { groupBy, unique } from "../collections/collections.js";
import { failureAt } from "../judge/excerpts.js";
import type { Failure } from "../judge/result.js";
import type { ApiText } from "../judge/verdict.js";
import { topOf } from "../library/own-code.js";
import type { Case } from "../plan/case.js";
import { keyOfPath, type Listed, type Listing, type Variant } from "../suite/listing.js";
import type { Asked } from "./ask.js";
import { type Api, type Entry, isPrivate, ownName, UNKNOWN, withNames } from "./model.js";
import { printEntry } from "./print.js";

function pathOf(entry: Entry, api: Api): string[] {
  if (entry.shape.kind === "module") return [entry.name];
  const owner = api.get(entry.owner ?? "");
  return [...(owner ? pathOf(owner, api) : [entry.name.slice(0, entry.name.lastIndexOf("."))]), ownName(entry)];
}

/** The words by which a listing can refer to a run. */
function wordsFor({ target, conditions }: Case): string[] {
  return [
    target.checker,
    target.python,
    conditions.setup.pythonPlatform,
    ...(target.mode === undefined ? [] : [target.mode]),
  ];
}

export function isLabelFor(label: string, item: Case): boolean {
  const words = wordsFor(item);
  return label.split(" ").every((word) => words.includes(word));
}

export function variantFor(listed: Listed | undefined, item: Case): Variant | undefined {
  const { variants = [] } = listed ?? {};
  return (
    variants.find(({ labels }) => labels?.some((label) => isLabelFor(label, item))) ??
    variants.find(({ labels }) => !labels)
  );
}

const TOKEN = /b?"(?:[^"\\]|\\.)*"|[\p{ID_Continue}.]+|\S/gu;

function tokensOf(text: string): string[] {
  return text.replace(/,(?=\s*\))/g, "").match(TOKEN) ?? [];
}

/**
 * Whether two texts of an entry say the same. In a type that a checker has printed, a class of another library may lack
 * its module, and an unknown type may be `Any`.
 */
export function saysTheSame(stored: string, { text, isPrinted, synonyms }: ApiText): boolean {
  if (stored === text) return true;
  const [a, b] = [tokensOf(stored), tokensOf(text)];
  const isShortFor = (short: string, long: string): boolean =>
    /^_*\p{Lu}/u.test(short) && long.endsWith(`.${short}`) && !isPrivate(long);
  const same = (one: string, other: string): boolean =>
    one === other ||
    synonyms.get(one) === other ||
    (isPrinted &&
      ([one, other].every((name) => /^(?:Any|Unknown)$/.test(name)) ||
        isShortFor(one, other) ||
        isShortFor(other, one)));
  return a.length === b.length && a.every((token, index) => same(token, b[index] ?? ""));
}

/** `source` has the entries as they were before the checker was asked. */
export function textsOf({ api, unknown, synonyms }: Asked, source: Api): Map<string, ApiText> {
  const shown = withNames(api, new Map([...unknown].map((name) => [name, UNKNOWN.name])));
  const texts = [...shown.values()].map((entry): ApiText => {
    const { question, shape, definition } = source.get(entry.name) ?? entry;
    const isWritten = question !== "type" && shape.kind === entry.shape.kind;
    const isPrinted = question === "type" || question === "result" || question === "constructor";
    const declarations = isWritten
      ? definition?.declarations.map(({ start }) => `${definition.module.file}:${start}`)
      : undefined;
    return { path: pathOf(entry, api), text: printEntry(entry), isPrinted, synonyms, declarations };
  });
  // A name in a package hides the entry of a module that is called the same.
  const modules = unique(texts.map(({ path }) => path[0] ?? "")).filter((name) => !name.endsWith("._"));
  const headings = modules.map((name) => ({ path: [name], text: `# Module ${name}`, isPrinted: false, synonyms }));
  return new Map([...headings, ...texts].map((text) => [keyOfPath(text.path), text]));
}

/** The dotted names from other libraries that a listing has. */
export function foreignNamesIn(listing: Listing, own: string): string[] {
  const texts = [...listing.values()].flatMap(({ variants }) => variants.flatMap(({ text }) => tokensOf(text)));
  return unique(texts).filter((name) => /^\w+(?:\.\w+)+$/.test(name) && !name.startsWith(`${topOf(own)}.`));
}

/** The keys of the entries that differ. A private type that is no longer exposed does not, since its user does. */
export function differingKeys(item: Case, listing: Listing, texts: ReadonlyMap<string, ApiText>): string[] {
  return unique([...listing.keys(), ...texts.keys()]).filter((key) => {
    const [stored, actual] = [variantFor(listing.get(key), item), texts.get(key)];
    return actual ? !stored || !saysTheSame(stored.text, actual) : stored && !isPrivate(key.replaceAll("\0", "."));
  });
}

/** One failure for each name that differs. The members of a class that is new or gone are shown with it. */
export function listingFailures(item: Case, texts: ReadonlyMap<string, ApiText>): Failure[] {
  const { suite, test } = item;
  const { line = test.line, listing, fence } = test.api ?? {};
  if (!listing) return [failureAt(suite, { kind: "snapshot", line, message: "the API snapshot is missing" })];
  const all = differingKeys(item, listing, texts).map((key) => {
    const [stored, actual] = [variantFor(listing.get(key), item), texts.get(key)];
    return { key, path: actual?.path ?? listing.get(key)?.path ?? [], stored, actual };
  });
  const whole = new Set(all.filter(({ stored, actual }) => !stored || !actual).map(({ key }) => key));
  const wholeAround = ({ key, path }: (typeof all)[number]): string =>
    path.map((_, count) => keyOfPath(path.slice(0, count + 2))).find((above) => whole.has(above)) ?? key;
  return [...groupBy(all, wholeAround).values()].flatMap((own) => {
    const [first] = own.sort((a, b) => a.path.length - b.path.length);
    if (!first) return [];
    const { path, stored, actual } = first;
    const join = (side: "stored" | "actual"): string | undefined =>
      first[side] &&
      own.map((one) => one[side]?.text.replace(/^/gm, "    ".repeat(one.path.length - path.length))).join("\n");
    const around = variantFor(listing.get(keyOfPath(path.slice(0, -1))), item);
    return {
      kind: "snapshot",
      line: stored?.line ?? around?.line ?? fence?.line ?? line,
      message: `\`${path.join(".")}\` ${!stored ? "was added to the API" : !actual ? "was removed from the API" : "has changed"}`,
      expected: join("stored"),
      actual: join("actual"),
    };
  });
}
