import { SOURCE_ROOT } from "../../../checker/project/disk.js";
import { groupBy } from "../../collections/collections.js";
import { narrowedTo } from "../selectors.js";
import { appliesTo, type CodeFence, unwritten } from "../suite.js";
import { type CodeLine, type Example, textsOf } from "./example.js";
import type { Link } from "./link.js";
import { sentLine } from "./sent.js";
import type { Step } from "./steps.js";

/**
 * Replaces a top-level `await ` for checkers that cannot infer its type. It has the same length, so no column moves.
 */
const AWAIT = "_aw_**";
const AWAIT_MODULE = `from typing import Awaitable, TypeVar
T = TypeVar("T")
class Await:
    def __pow__(self, awaitable: Awaitable[T]) -> T:
        raise NotImplementedError
_aw_ = Await()`;

const FUTURE_ANNOTATIONS = "from __future__ import annotations";
const LAZY_ANNOTATIONS = "python>=3.14";

/** The ranges of lines that are all hidden or all shown. */
function runsOf(lines: readonly CodeLine[]): [number, number][] {
  const starts = lines.flatMap(({ hidden = false }, index) =>
    hidden === (lines[index - 1]?.hidden ?? false) && index > 0 ? [] : [index],
  );
  return starts.map((start, index) => [start, starts[index + 1] ?? lines.length]);
}

/** The fences of these steps of an example, in which the checker gets the lines `sent`. */
function exampleFences(file: string, example: Example, steps: readonly Step[], sent: readonly string[]): CodeFence[] {
  const all = steps.flatMap((step) => step.lines);
  const { line, endLine, only, skip, skipMark, quotes, snapshots } = example;
  const habits = new Map(steps.flatMap((step) => [...step.habits]));
  if (line === 0) return [{ ...unwritten(file, textsOf(all), "prelude"), sent, habits }];
  const aliases = new Map(steps.flatMap((step) => [...step.aliases]));
  return runsOf(all).map(([from, to]) => {
    const lines = all.slice(from, to);
    return {
      ...unwritten(file, textsOf(lines), lines[0]?.hidden ? "glue" : undefined),
      ...{ line, endLine, only, skip, habits, sent: sent.slice(from, to) },
      origins: lines.map((code) => code.line),
      offsets: lines.map(({ offset }) => offset),
      snapshots: lines.at(-1) === example.lines.at(-1) ? (snapshots ?? []) : [],
      example: {
        ...{ skipMark, quotes, aliases, takesSnapshots: snapshots !== undefined },
        isGlobal: example.doctest?.source === "conf.py",
        edited: lines.map((code) => sentLine(code, example)),
      },
    };
  });
}

/** A step's lines with each `await` outside a function turned into an operator. */
function withoutAwait({ sent, awaits }: Step): string[] {
  const lines = [...sent];
  for (const { line, index } of awaits) {
    const text = lines[line] ?? "";
    if (text.startsWith("await ", index)) lines[line] = text.slice(0, index) + AWAIT + text.slice(index + AWAIT.length);
  }
  return lines;
}

/**
 * An example's fences. If it has a top-level `await`, there is a second set for the checkers that do not support that.
 */
function withAwait(
  file: string,
  example: Example,
  steps: readonly Step[],
  unable: readonly string[],
  helper: string,
): CodeFence[] {
  const fences = exampleFences(
    file,
    example,
    steps,
    steps.flatMap(({ sent }) => sent),
  );
  const meant = unable.filter((name) => appliesTo(example, name));
  if (meant.length === 0 || steps.every(({ awaits }) => awaits.length === 0)) return fences;
  const glue = unwritten(file, [`from ${helper} import _aw_`], "glue");
  return [
    ...fences.map((fence) => ({ ...fence, skip: [...(fence.skip ?? []), ...meant] })),
    ...[glue, ...exampleFences(file, example, steps, steps.flatMap(withoutAwait))].map((fence) => ({
      ...fence,
      only: narrowedTo(meant, fence.only),
    })),
  ];
}

/** The files of a page's modules. `unable` names the checkers that infer no type for an `await` outside a function. */
export function fencesOf(links: readonly Link[], stem: string, unable: readonly string[]): CodeFence[] {
  const helper = `${stem}await`;
  const fences = links.flatMap(({ module, steps, imports, exports, forAnnotations }) => {
    const file = `${SOURCE_ROOT}/${module.replaceAll(".", "/")}.py`;
    const isFuture = (line: string): number => Number(line.startsWith("from __future__ "));
    const own = [...groupBy(steps, ({ example }) => example)].flatMap(([example, parts]) =>
      withAwait(file, example, parts, unable, helper),
    );
    const later = [...forAnnotations].filter((line) => !imports.has(line));
    const only = imports.has(FUTURE_ANNOTATIONS) ? undefined : [LAZY_ANNOTATIONS];
    return [
      unwritten(
        file,
        [...imports].sort((a, b) => isFuture(b) - isFuture(a)),
        "glue",
      ),
      ...own,
      unwritten(file, exports, "glue"),
      ...(later.length > 0 ? [{ ...unwritten(file, later, "glue"), only }] : []),
    ];
  });
  const awaits = fences.some(({ lines }) => lines[0] === `from ${helper} import _aw_`);
  return awaits
    ? [...fences, { ...unwritten(`${SOURCE_ROOT}/${helper}.py`, AWAIT_MODULE.split("\n"), "glue"), only: unable }]
    : fences;
}
