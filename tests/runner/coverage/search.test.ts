import { expect, test } from "vitest";
import { BUILT_IN_CHECKERS } from "../../../checker/registry.js";
import { seeded, shuffled } from "../../../runner/collections/random.js";
import { measureCoverage } from "../../../runner/coverage/measure.js";
import { folder, py, section } from "../../harness.js";

const HEAD = `from collections.abc import Callable
from typing import NoReturn, TypeVar, overload
from typing_extensions import TypeIs

T = TypeVar("T")
`;

/** A piece of a library, and tests that may go with it. `N` becomes a number. */
const PIECES = [
  [
    "def fN(a: int, b: str = ...) -> int: ...",
    ["reveal_type(lib.fN(1))  # revealed: int", 'lib.fN("")  # error', "lib.fN(1)"],
  ],
  [
    "class CN:\n    size: int\n    def __add__(self, other: int) -> str: ...",
    ['lib.CN() + ""  # error', "reveal_type(lib.CN().size)  # revealed: int"],
  ],
  [
    "def makeN() -> list[str]: ...\ndef firstN(items: list[T]) -> T: ...",
    ["reveal_type(lib.firstN(lib.makeN()))  # revealed: str"],
  ],
  ["def applyN(f: Callable[[int], object]) -> None: ...", ["lib.applyN(len)  # error", "lib.applyN(print)"]],
];

/** In each of these, one change causes an error that a second change hides. */
const HIDING = [
  [
    "@overload\ndef pickN(a: int) -> int: ...\n@overload\ndef pickN(a: str) -> str: ...\ndef takeN(a: str) -> None: ...",
    ['lib.takeN(lib.pickN(""))'],
  ],
  [
    "@overload\ndef overN(a: int) -> int: ...\n@overload\ndef overN(a: str) -> str: ...\ndef onlyN(a: dict[T, T] | str) -> None: ...",
    ['textN = lib.overN("")\nlib.onlyN(textN)'],
  ],
  [
    "def findN() -> str | None: ...\ndef stopN() -> NoReturn: ...",
    ["def useN() -> None:\n    found = lib.findN()\n    if found is None:\n        lib.stopN()\n    found.upper()"],
  ],
  [
    "def anyN() -> int | str: ...\ndef isN(a: object) -> TypeIs[str]: ...",
    ["valueN = lib.anyN()\nif lib.isN(valueN):\n    valueN.upper()"],
  ],
];

function generate(seed) {
  const random = seeded(seed);
  const chosen = [...HIDING, ...Array.from({ length: 8 }, () => PIECES[random(PIECES.length)])];
  const pieces = shuffled(chosen, random).map((piece, index) => {
    const [library, ...uses] = piece.flat().map((text) => text.replace(/(?<=[a-zC])N\b/g, index));
    return { library, uses: uses.filter(() => HIDING.includes(piece) || random(2) === 0), test: random(3) };
  });
  const tests = [0, 1, 2].map((number) => {
    const uses = pieces.filter(({ test }) => test === number).flatMap(({ uses }) => uses);
    return section(`Test ${number}`, py(["import lib", ...uses].join("\n")));
  });
  return folder({
    "mdtest.toml": 'paths = ["src"]',
    "src/lib/__init__.pyi": [HEAD, ...pieces.map(({ library }) => library), ""].join("\n"),
    "a.md": tests.join(""),
  });
}

const { MDTEST_COVERAGE_SEEDS = "1", MDTEST_COVERAGE_CHECKER = "ty" } = process.env;
/** A checker that keeps running between trials must agree with new processes. */
const isolate = BUILT_IN_CHECKERS.find(({ name }) => MDTEST_COVERAGE_CHECKER.startsWith(name)).sharing.rereadsLibraries;

test.each(Array.from({ length: Number(MDTEST_COVERAGE_SEEDS) }, (_, seed) => seed))(
  "groups find what changing one annotation at a time finds, in fewer trials (seed %i)",
  async (seed) => {
    const config = { cwd: generate(`${seed}`).cwd, checkers: [MDTEST_COVERAGE_CHECKER] };
    const grouped = await measureCoverage({ config });
    expect(grouped.report.tests.flatMap(({ failures }) => failures)).toEqual([]);
    const plain = await measureCoverage({ config, oneAtATime: true, execute: { isolate } });
    expect(grouped.coverage.annotations).toEqual(plain.coverage.annotations);
    const hidden = plain.coverage.annotations.filter(
      ({ name, covered }) => covered && /\.(pick|over|stop|is)\d/.test(name),
    );
    expect(hidden.length).toBeGreaterThanOrEqual(4);
    expect(grouped.coverage.trials).toBeLessThan(plain.coverage.trials);
  },
);

test("annotations that no test depends on take a few trials, however many there are", async () => {
  const library = Array.from({ length: 200 }, (_, index) => `def f${index}(a: int) -> int: ...`).join("\n");
  const work = folder({
    "mdtest.toml": 'paths = ["src"]',
    "src/lib/__init__.pyi": library,
    "src/lib/unused.pyi": library,
    "a.md": py("import lib\n\nreveal_type(lib.f7(1))  # revealed: int\nlib.f8(1)"),
  });
  const { coverage } = await measureCoverage({ config: { cwd: work.cwd } });
  expect(coverage.summary).toEqual({ covered: 1, total: 800 });
  expect(coverage.trials).toBeLessThanOrEqual(5);
});
