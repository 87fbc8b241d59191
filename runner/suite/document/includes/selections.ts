// The ways to include only a part of a file.

import { linesOfDefinition } from "../../../../checker/python/bodies.js";
import { after, type CodeLine, textsOf } from "../example.js";

/** Picks lines of a file. It calls `fail` with the reason if it cannot. */
export type Selection = (lines: readonly CodeLine[], fail: (reason: string) => never) => readonly CodeLine[];

export const WHOLE: Selection = (lines) => lines;

function inTurn(steps: readonly Selection[]): Selection {
  return (lines, fail) => steps.reduce((left, step) => step(left, fail), lines);
}

/**
 * Selects lines by a list such as `1,3-5,9-`, where `mark` separates the ends of a range. A negative end counts from
 * the last line.
 */
export function lineRanges(list: string, mark: "-" | ":"): Selection {
  return (lines, fail) => {
    const picked = list.split(",").flatMap((range) => {
      const ends = range.split(mark).map((end) => end.trim());
      if (ends.length > 2 || range.trim() === "" || !ends.every((end) => /^(?:-?\d+)?$/.test(end)))
        fail(`\`${list}\` is not a list of lines such as \`1,3${mark}5\``);
      const [from, to] = [ends[0], ends.at(-1)].map((end) => (Number(end) < 0 ? lines.length + 1 : 0) + Number(end));
      return lines.slice(Math.max(0, (from ?? 0) - 1), to || undefined);
    });
    return picked.length > 0 ? picked : fail(`the file has no lines \`${list}\``);
  };
}

function marker(text: string, cut: (lines: readonly CodeLine[], index: number) => CodeLine[], from = 0): Selection {
  return (lines, fail) => {
    const index = lines.findIndex((line, at) => at >= from && line.text.includes(text));
    return index < 0 ? fail(`no line contains \`${text}\``) : cut(lines, index);
  };
}

function definition(name: string): Selection {
  return (lines, fail) => {
    const [first, last] =
      linesOfDefinition(textsOf(lines).join("\n"), name) ?? fail(`the file does not define \`${name}\``);
    return lines.slice(first - 1, last);
  };
}

type Steps = Readonly<Record<string, (value: string) => Selection>>;

function fromOptions(steps: Steps): (options: ReadonlyMap<string, string>) => Selection {
  return (options) =>
    inTurn(Object.entries(steps).flatMap(([name, step]) => (options.has(name) ? step(options.get(name) ?? "") : [])));
}

/** The options of `literalinclude`, in the order in which Sphinx applies them. */
export const literalSelection = fromOptions({
  pyobject: definition,
  "start-at": (text) => marker(text, (lines, index) => lines.slice(index)),
  "start-after": (text) => marker(text, (lines, index) => lines.slice(index + 1)),
  "end-at": (text) => marker(text, (lines, index) => lines.slice(0, index + 1)),
  "end-before": (text) => marker(text, (lines, index) => lines.slice(0, index), 1),
  lines: (list) => lineRanges(list, "-"),
});

function wholeNumber(value: string, cut: (lines: readonly CodeLine[], index: number) => CodeLine[]): Selection {
  return (lines, fail) =>
    /^-?\d+$/.test(value) ? cut(lines, Number(value)) : fail(`\`${value}\` is not a line number`);
}

/** The options of `include`. Its lines count from 0, and its markers may stand in the middle of a line. */
export const includeSelection = fromOptions({
  "end-line": (value) => wholeNumber(value, (lines, index) => lines.slice(0, index)),
  "start-line": (value) => wholeNumber(value, (lines, index) => lines.slice(index)),
  "start-after": (text) =>
    marker(text, (lines, index) => {
      const line = lines[index] as CodeLine;
      return [after(line, line.text.indexOf(text) + text.length), ...lines.slice(index + 1)];
    }),
  "end-before": (text) => marker(text, (lines, index) => lines.slice(0, index)),
});

const SECTION_MARK = /-8<-+\s+\[\s*(start|end)\s*:\s*([\w-]+)\s*\]/;

/** The lines between `--8<-- [start:name]` and `--8<-- [end:name]`. */
export function section(name: string): Selection {
  return (lines, fail) => {
    const indexOf = (side: string): number =>
      lines.findIndex(({ text }) => SECTION_MARK.exec(text)?.slice(1).join() === `${side},${name}`);
    const [start, end] = [indexOf("start"), indexOf("end")];
    return start < 0 ? fail(`the file has no section \`${name}\``) : lines.slice(start + 1, end < 0 ? undefined : end);
  };
}
