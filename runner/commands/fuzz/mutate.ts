import { syntaxTree } from "../../../checker/python/parser.js";
import type { Random } from "../../collections/random.js";
import { spansOf } from "../../reduce/statements.js";
import { type Subject, withLines } from "../../reduce/subject.js";
import { isPythonFile } from "../../suite/places.js";
import { indentOf } from "../../text/lines.js";

interface Material {
  readonly lines: readonly string[];
  /** Another snippet to take code from. */
  readonly donor: readonly string[];
  readonly random: Random;
}

type Mutation = (material: Material) => string[];

/** Forms that checkers find hard, with `$` for the name that they replace. */
const WRAPPERS = [
  ...[
    "list[$]",
    "type[$]",
    "$[$]",
    "$[()]",
    "$[...]",
    '"$"',
    "$ | $",
    "$ | None",
    "tuple[$, ...]",
    "tuple[*$]",
    "*$",
    "**$",
  ],
  ...[
    "$()",
    "$($)",
    "$.__class__",
    "($ := $)",
    "(lambda: $)",
    "(yield $)",
    "(await $)",
    "[$ for $ in $]",
    "($ if $ else $)",
  ],
  ...["(not $)", "-$", "{$: $}", 'f"{$}"', "($,)", "None", "...", "0", "10 ** 30", "Self", "super()"],
];
const HEADERS = ["class C:", "def f():", "async def f[T](x: T):", "while True:", "if False:", "for _ in ():", "try:"];

function pick<Item>(items: readonly Item[], random: Random): Item | undefined {
  return items[random(items.length)];
}

function statementIn(lines: readonly string[], random: Random): { start: number; end: number; indent: number } {
  return pick(spansOf(lines), random) ?? { start: 0, end: 0, indent: 0 };
}

function reindented(lines: readonly string[], indent: number): string[] {
  const old = indentOf(lines[0] ?? "");
  return lines.map((line) => " ".repeat(indent) + line.slice(Math.min(old, indentOf(line))));
}

function insertFrom(source: readonly string[], { lines, random }: Material): string[] {
  const [taken, place] = [statementIn(source, random), statementIn(lines, random)];
  return lines.toSpliced(place.start, 0, ...reindented(source.slice(taken.start, taken.end), place.indent));
}

function replaceName(
  { lines, random }: Material,
  replace: (name: string, names: readonly string[]) => string,
): string[] {
  const text = lines.join("\n");
  const found = syntaxTree(text).descendantsOfType("identifier");
  const chosen = pick(found, random);
  if (!chosen) return [...lines];
  const replacement = replace(
    chosen.text,
    found.map((name) => name.text),
  );
  return (text.slice(0, chosen.startIndex) + replacement + text.slice(chosen.endIndex)).split("\n");
}

function wrapName(material: Material): string[] {
  return replaceName(material, (name) => (pick(WRAPPERS, material.random) ?? "$").replaceAll("$", name));
}

const MUTATIONS: readonly Mutation[] = [
  ({ lines, random }) => {
    const { start, end } = statementIn(lines, random);
    return lines.toSpliced(start, end - start);
  },
  ({ lines, random }) => {
    const { start, end, indent } = statementIn(lines, random);
    const header = " ".repeat(indent) + pick(HEADERS, random);
    return lines.toSpliced(start, end - start, header, ...reindented(lines.slice(start, end), indent + 4));
  },
  ({ lines, random }) => {
    const index = random(lines.length);
    const characters = [...(lines[index] ?? "")];
    return lines.toSpliced(index, 1, characters.toSpliced(random(characters.length), 1 + random(6)).join(""));
  },
  (material) => insertFrom(material.lines, material),
  (material) => insertFrom(material.donor, material),
  // Swapping names makes cycles, such as a class that is its own base.
  (material) => replaceName(material, (name, names) => pick(names, material.random) ?? name),
  // Listed twice, so that it is chosen twice as often.
  wrapName,
  wrapName,
];

/** Changes one Python file of a subject in one to four ways. */
export function mutate(subject: Subject, donor: Subject, random: Random): Subject {
  const isPython = (file: Subject[number]): boolean => isPythonFile(file.path);
  const target = pick(subject.filter(isPython), random);
  let lines = target?.lines ?? [];
  for (let count = 1 + random(4); count > 0; count--) {
    lines = pick(MUTATIONS, random)?.({ lines, donor: donor.find(isPython)?.lines ?? [], random }) ?? lines;
  }
  return subject.map((file) => (file === target ? withLines(file, lines) : file));
}
