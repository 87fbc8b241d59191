import { SOURCE_ROOT } from "../../../checker/project/disk.js";
import { groupBy } from "../../collections/collections.js";
import { narrowedTo } from "../selectors.js";
import type { CodeFence } from "../suite.js";
import { appliesTo, unwritten } from "../suite.js";
import type { Example } from "./example.js";
import type { Link } from "./program.js";
import type { Step } from "./steps.js";

/** Stands for `await` where a checker would give up on it. It is as long as that word and its blank. */
const AWAIT = "_aw_**";
const AWAIT_MODULE = `from typing import Awaitable, TypeVar
T = TypeVar("T")
class Await:
    def __pow__(self, awaitable: Awaitable[T]) -> T:
        raise NotImplementedError
_aw_ = Await()`;

function exampleFence(file: string, example: Example, steps: readonly Step[]): CodeFence {
  const lines = steps.flatMap((step) => step.lines);
  const { line, endLine, only, skip, skipMark, quotes, snapshots } = example;
  const isWhole = steps.at(-1)?.lines.at(-1) === example.lines.at(-1);
  const own = {
    sent: steps.flatMap((step) => step.sent),
    habits: new Map(steps.flatMap((step) => [...step.habits])),
  };
  if (line === 0)
    return {
      ...unwritten(
        file,
        lines.map(({ text }) => text),
        "prelude",
      ),
      ...own,
    };
  return {
    ...unwritten(
      file,
      lines.map(({ text }) => text),
      undefined,
    ),
    ...{ line, endLine, only, skip, ...own },
    origins: lines.map((code) => code.line),
    offsets: lines.map(({ offset }) => offset),
    snapshots: isWhole ? (snapshots ?? []) : [],
    example: { skipMark, quotes, takesSnapshots: snapshots !== undefined },
  };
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

/** The fence, and if it awaits at the top, another for the checkers that would not follow that. */
function withAwait(fence: CodeFence, steps: readonly Step[], unable: readonly string[], helper: string): CodeFence[] {
  const meant = unable.filter((name) => appliesTo(fence, name));
  if (meant.length === 0 || steps.every(({ awaits }) => awaits.length === 0)) return [fence];
  const sent = steps.flatMap(withoutAwait);
  const glue = unwritten(fence.path ?? "", [`from ${helper} import _aw_`], "glue");
  return [
    { ...fence, skip: [...(fence.skip ?? []), ...meant] },
    { ...glue, only: meant },
    { ...fence, sent, only: narrowedTo(meant, fence.only) },
  ];
}

/** The files of a page's modules. `unable` names the checkers that find no type for an `await` outside a function. */
export function fencesOf(links: readonly Link[], stem: string, unable: readonly string[]): CodeFence[] {
  const helper = `${stem}await`;
  const fences = links.flatMap(({ module, steps, imports, exports }) => {
    const file = `${SOURCE_ROOT}/${module}.py`;
    const isFuture = (line: string): number => Number(line.startsWith("from __future__ "));
    const own = [...groupBy(steps, ({ example }) => example)].flatMap(([example, parts]) =>
      withAwait(exampleFence(file, example, parts), parts, unable, helper),
    );
    return [
      unwritten(
        file,
        [...imports].sort((a, b) => isFuture(b) - isFuture(a)),
        "glue",
      ),
      ...own,
      unwritten(file, exports, "glue"),
    ];
  });
  const awaits = fences.some(({ lines }) => lines[0] === `from ${helper} import _aw_`);
  return awaits
    ? [...fences, { ...unwritten(`${SOURCE_ROOT}/${helper}.py`, AWAIT_MODULE.split("\n"), "glue"), only: unable }]
    : fences;
}
