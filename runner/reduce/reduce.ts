import { chunks } from "../collections/collections.js";
import { indentOf } from "../text/lines.js";
import { spansOf } from "./statements.js";
import { type Subject, withLines } from "./subject.js";

/** Returns, for each candidate, whether it still shows what is being kept. Candidates are checked together. */
export type Oracle = (candidates: readonly Subject[]) => Promise<boolean[]>;

/** Replaces some lines of one file, or with no `range` removes the file. */
interface Cut {
  readonly file: number;
  readonly range?: readonly [start: number, end: number];
  readonly lines?: readonly string[];
}

function applyCuts(subject: Subject, cuts: readonly Cut[]): Subject {
  return subject.flatMap((file, index) => {
    const own = cuts.filter((cut) => cut.file === index);
    if (own.some(({ range }) => !range)) return [];
    const lines: string[][] = file.lines.map((line) => [line]);
    for (const { range: [start, end] = [0, 0], lines: replacement = [] } of own) {
      lines.fill([], start, end);
      lines[start] = [...replacement];
    }
    return [own.length === 0 ? file : withLines(file, lines.flat())];
  });
}

type Pass = (lines: readonly string[]) => Omit<Cut, "file">[];

/** The passes over the statements at one indentation: remove them, empty their blocks, or keep only their blocks. */
function statementPasses(indent: number): Pass[] {
  const at = (lines: readonly string[]): ReturnType<typeof spansOf> =>
    spansOf(lines).filter((found) => found.indent === indent);
  const blocks = (lines: readonly string[]): ReturnType<typeof spansOf> =>
    at(lines).filter(({ body, end }) => body < end);
  return [
    (lines) => at(lines).map(({ start, end }) => ({ range: [start, end] })),
    (lines) =>
      blocks(lines)
        .filter(({ body, end }) => lines.slice(body, end).join("").trim() !== "...")
        .map(({ body, end }) => ({ range: [body, end], lines: [`${" ".repeat(indentOf(lines[body] ?? ""))}...`] })),
    (lines) =>
      blocks(lines).map(({ start, body, end }) => {
        const extra = indentOf(lines[body] ?? "") - indent;
        return {
          range: [start, end],
          lines: lines.slice(body, end).map((line) => line.slice(Math.min(extra, indentOf(line)))),
        };
      }),
  ];
}

const eachLine: Pass = (lines) => lines.map((_, index) => ({ range: [index, index + 1] }));

/** Makes as many of the cuts as the oracle allows, trying large groups of them before small ones. */
async function tryCuts(subject: Subject, cuts: readonly Cut[], oracle: Oracle): Promise<Subject> {
  let made: Cut[] = [];
  let left = cuts;
  for (let size = Math.ceil(cuts.length / 4); left.length > 0; size = Math.ceil(size / 4)) {
    const groups = chunks(left, size);
    const alone = await oracle(groups.map((group) => applyCuts(subject, [...made, ...group])));
    const good = groups.filter((_, index) => alone[index]);
    // Cuts that work one by one may not work together, so the longest prefix of them that does is taken.
    const runs = good.map((_, index) => [...made, ...good.slice(0, index + 1).flat()]);
    const together = [true, ...(await oracle(runs.slice(1).map((run) => applyCuts(subject, run))))];
    made = runs[together.lastIndexOf(true)] ?? made;
    const done = new Set(made);
    left = left.filter((cut) => !done.has(cut));
    if (size === 1) break;
  }
  return applyCuts(subject, made);
}

/** Removes files, blocks, statements and lines until the oracle accepts no further cut. */
export async function reduce(start: Subject, oracle: Oracle): Promise<Subject> {
  let subject = start;
  const run = async (pass: Pass): Promise<void> => {
    const cuts = subject.flatMap((file, index) =>
      file.cellStarts ? [] : pass(file.lines).map((cut) => ({ ...cut, file: index })),
    );
    subject = await tryCuts(subject, cuts, oracle);
  };
  const text = (): string => JSON.stringify(subject.map(({ content }) => content));
  for (let before = ""; before !== text(); ) {
    before = text();
    if (subject.length > 1)
      subject = await tryCuts(
        subject,
        subject.map((_, file) => ({ file })),
        oracle,
      );
    const indents = new Set(subject.flatMap(({ lines }) => spansOf(lines).map(({ indent }) => indent)));
    for (const indent of [...indents].sort((a, b) => a - b))
      for (const pass of statementPasses(indent)) await run(pass);
    await run(eachLine);
  }
  return subject;
}
