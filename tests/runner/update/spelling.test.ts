import { describe, expect, test } from "vitest";
import { expectPassed, folder, kinds, py } from "../../harness.js";

const LIBRARY = `import asyncio
import concurrent.futures
import enum
from typing import Callable, Literal, NamedTuple, TypedDict
from . import a, b

class Color(enum.Enum):
    RED = 1
    BLUE = 2
class Row(TypedDict):
    owner: a.User
class Pair(NamedTuple):
    size: int
class Job:
    def run(self, times: int = 3) -> a.User: raise NotImplementedError

def first[T: a.User, U = int](x: T, y: U) -> tuple[T, U]: raise NotImplementedError
future: asyncio.Future[int]
nested: dict[str, list[a.User | None]]
maker: Callable[[a.User], Job]
color: Literal[Color.RED]
row: Row
pair: Pair
job: Job
user: a.User
`;
const LOOSE = 'exact-types = []\ncheckers = ["ty", "mypy"]';
const EXACT = 'checkers = ["ty", "mypy"]';

function project(settings, ...lines) {
  return folder({
    "mdtest.toml": `${settings}\npaths = ["src"]\nenvironment.python-version = "3.13"`,
    "src/jobs/__init__.py": LIBRARY,
    "src/jobs/a.py": "class User: ...",
    "src/jobs/b.py": "class User: ...",
    "a.md": py(["import jobs", ...lines].join("\n")),
  });
}

/** The code after an update, which leaves nothing to do for a second one. */
async function updated(work, options = {}) {
  await work.run({ update: "reveals", ...options });
  const again = await work.run({ update: "reveals", ...options });
  expect([again.updates, kinds(again)]).toEqual([[], []]);
  return work.read("a.md").split("\n").slice(2, -2);
}

const reveal = (expression, type = "") => `reveal_type(${expression})  # revealed: ${type}`.trimEnd();

async function failingAfter(work, change) {
  work.write("src/jobs/__init__.py", change(LIBRARY));
  return kinds(await work.run());
}

const swapFuture = (text) => text.replace(": asyncio.Future", ": concurrent.futures.Future");

describe("a shared assertion", () => {
  test("has every detail that a checker stated, at any depth", async () => {
    const types = {
      "jobs.future": "_asyncio.Future[int]",
      "jobs.nested": "dict[str, list[jobs.a.User | None]]",
      "jobs.maker": "(jobs.a.User, /) -> jobs.Job",
      "jobs.first": "def first[T: jobs.a.User, U = int](x: T, y: U) -> tuple[T, U]",
      "jobs.row": "TypedDict(jobs.Row, {'owner': jobs.a.User})",
      "jobs.job.run": "bound method Job.run(times: int = 3) -> jobs.a.User",
      "jobs.color": "Literal[jobs.Color.RED]",
      "jobs.pair": "tuple[int, fallback=jobs.Pair]",
    };
    const work = project(LOOSE, ...Object.keys(types).map((expression) => reveal(expression)));
    expect(await updated(work)).toEqual(Object.entries(types).map((entry) => reveal(...entry)));
    const failing = await failingAfter(work, (text) => swapFuture(text).replaceAll("a.User", "b.User"));
    expect(failing).toEqual([3, 4, 5, 6, 7, 8].map((line) => `wrong-reveal@${line}`));
  });

  test.each([["ty"], ["pyright"]])(
    "of %s and mypy has no line number and no name of the test's module",
    async (other) => {
      const code = ["class Own: ...", "def f() -> None:", "    class Local: ..."];
      const expression = "(Own(), Local(), jobs.job)";
      const work = project(`exact-types = []\ncheckers = ["mypy", "${other}"]`, ...code, `    ${reveal(expression)}`);
      expect((await updated(work)).at(-1)).toBe(`    ${reveal(expression, "tuple[Own, Local, jobs.Job]")}`);
    },
  );

  test("keeps the details that it had, even if no checker of the run states them", async () => {
    const work = project(
      "exact-types = []",
      reveal("jobs.future", "_asyncio.Future[str]"),
      reveal("jobs.nested", "jobs.a.User"),
      reveal("jobs.first", "def first[T: jobs.a.User](x: T) -> T"),
    );
    expect(await updated(work)).toEqual([
      reveal("jobs.future", "_asyncio.Future[int]"),
      reveal("jobs.nested", "dict[str, list[jobs.a.User | None]]"),
      reveal("jobs.first", "def first[T: jobs.a.User, U](x: T, y: U) -> tuple[T, U]"),
    ]);
  });

  test("gives up a detail that a checker contradicts", async () => {
    const work = project(
      LOOSE,
      reveal("jobs.user", "jobs.b.User"),
      "def f[T](x: T) -> T: return x",
      reveal("f", "[T: int](x: T) -> str"),
    );
    expect(await updated(work)).toEqual([
      reveal("jobs.user", "jobs.a.User"),
      expect.anything(),
      reveal("f", "def f[T](x: T) -> T"),
    ]);
  });

  test("takes over from a checker's own assertion, along with its details", async () => {
    const work = project(LOOSE, "# mypy-revealed: jobs.Other", reveal("jobs.job", "int"));
    expect(await updated(work)).toEqual([reveal("jobs.job", "jobs.Job")]);
  });
});

test.each(["mypy", "pyrefly", "zuban"])("%s notices that a bound is gone, and an update drops it", async (checker) => {
  const code = "def f[T](x: T) -> T: return x";
  const work = project(`checkers = ["${checker}"]`, code, reveal("f", "[T: int](x: T) -> T"));
  expect(kinds(await work.run())).toEqual(["wrong-reveal@4"]);
  expect((await updated(work)).at(-1)).toContain("[T]");
});

describe("where ty must match exactly", () => {
  test("mypy gets an assertion only for a type that ty's spelling leaves open", async () => {
    const clear = [reveal("jobs.job", "Job"), reveal("iter([1])", "Iterator[int]")];
    const work = project(
      EXACT,
      reveal("jobs.future"),
      reveal("jobs.user"),
      reveal("jobs.first"),
      reveal("jobs.job"),
      reveal("iter([1])"),
    );
    expect(await updated(work)).toEqual([
      "# mypy-revealed: _asyncio.Future[int]",
      reveal("jobs.future", "Future[int]"),
      "# mypy-revealed: jobs.a.User",
      reveal("jobs.user", "User"),
      "# mypy-revealed: def [T <: jobs.a.User, U = int] (x: T, y: U) -> tuple[T, U]",
      reveal("jobs.first", "def first[T, U](x: T, y: U) -> tuple[T, U]"),
      ...clear,
    ]);
    expect(await failingAfter(work, swapFuture)).toEqual(["wrong-reveal@3"]);
    expect((await updated(work))[0]).toBe("# mypy-revealed: concurrent.futures._base.Future[int]");
  });

  test("a suite that is meant for ty alone gets none, unless its assertion had the detail", async () => {
    const work = project("", reveal("jobs.future", "int"), reveal("jobs.job", "jobs.Job"));
    expect(await updated(work, { checkers: ["ty", "mypy"] })).toEqual([
      reveal("jobs.future", "Future[int]"),
      "# mypy-revealed: jobs.Job",
      reveal("jobs.job", "Job"),
    ]);
  });
});

test("an empty assertion that ty alone would leave open waits for mypy", async () => {
  const work = project(LOOSE, reveal("jobs.future"), reveal("len([])"));
  await updated(work, { checkers: ["ty"] });
  expect(await updated(work, { checkers: ["mypy"] })).toEqual([
    "# ty-revealed: Future[int]",
    reveal("jobs.future", "_asyncio.Future[int]"),
    reveal("len([])", "int"),
  ]);
  expectPassed(await work.run(), 2);
});

describe("a checker's own assertion", () => {
  test("is not dropped if it is a pattern", async () => {
    const work = project(LOOSE, "# mypy-revealed: /str/", reveal("len([])", "int"));
    const report = await work.run({ update: "reveals" });
    expect([report.updates, kinds(report)]).toEqual([[], ["wrong-reveal@3"]]);
  });

  test("gets the checker's spelling if only that is wrong", async () => {
    const work = project('checkers = ["mypy"]', "reveal_type(jobs.job)  # mypy-revealed: Job");
    expect(await updated(work)).toEqual(["reveal_type(jobs.job)  # mypy-revealed: jobs.Job"]);
  });

  test("does not give way to an `# error` without a code", async () => {
    const work = project(LOOSE, "# mypy-error: [misc]", "len(1)  # error");
    expect(await updated(work, { update: "all" })).toEqual(["# mypy-error: [arg-type]", "len(1)  # error"]);
  });
});
