import { expect, test } from "vitest";
import { seeded } from "../../../runner/collections/random.js";
import { bareFindings } from "../../bare.js";
import { folder, TYPE_CHECKERS } from "../../harness.js";

// Random Python tests, whose right verdict comes from the bare checker. Each has a twin in which the assertion is
// spoiled, and the checker has looked at the assertion only if it reports on the twin.
// For a long run: MDTEST_GENERATED=400 npx vitest run evidence/generated
const COUNT = Number(process.env.MDTEST_GENERATED ?? 40);
const SEED = process.env.MDTEST_SEED ?? "1";

const LIBRARY = `from typing import NoReturn
from typing_extensions import assert_type as expect_type
__all__ = ["expect_type", "grow", "log", "size", "stop"]
def size() -> int: return 1
def grow(step: int) -> None: ...
def log() -> None: ...
def stop() -> NoReturn: raise ValueError
`;
const HEAD = "from typing_extensions import assert_type\nfrom boxes import expect_type, grow, log, size, stop\n";
const IGNORES = { mypy: "type: ignore", zuban: "type: ignore", pyrefly: "pyrefly: ignore" };

const indented = (code) => code.replace(/^/gm, "    ");
const PLACES = [
  (code) => `def check() -> None:\n${indented(code)}`,
  (code) => `def check():\n${indented(code)}`,
  (code) => `if size():\n${indented(code)}`,
  (code) => `if False:\n${indented(code)}`,
  (code) => `if size() is None:\n${indented(code)}`,
  (code) => `for _ in range(2):\n${indented(code)}\n    break`,
  (code) => `try:\n    log()\nexcept ValueError:\n${indented(code)}`,
  (code) => `log()\n${code}\nlog()`,
  (code) => `stop()\n${code}`,
  (code) => `${code}\nstop()`,
  (code) => `assert isinstance(size(), str)\n${code}`,
];

/** An assertion, which may be wrong, and a spoiled one. */
function assertions(random, checker) {
  const holds = random(5) > 0;
  const call = ["assert_type", "expect_type"][random(2)];
  const step = holds ? '"a"' : "1";
  return random(2) === 0
    ? [`${call}(size(), ${holds ? "int" : "str"})`, `${call}(size(), bytes)`]
    : [`grow(${step})  # ${IGNORES[checker] ?? `${checker}: ignore`}`, `grow(${step})`];
}

test.each(TYPE_CHECKERS)("on %s, a test passes exactly if the checker evaluates it and agrees", async (checker) => {
  const random = seeded(`${SEED}:${checker}`);
  const files = { "boxes.py": LIBRARY, "mdtest.toml": "", "pyrefly.toml": "" };
  for (let index = 0; index < COUNT; index++) {
    const places = Array.from({ length: random(3) }, () => PLACES[random(PLACES.length)]);
    const [own, twin] = assertions(random, checker).map((code) => places.reduce((inner, place) => place(inner), code));
    Object.assign(files, { [`own${index}.py`]: `${HEAD}${own}\n`, [`twin${index}.py`]: `${HEAD}${twin}\n` });
  }
  const work = folder(files);
  const names = Object.keys(files).filter((name) => name.endsWith(".py"));
  const reported = new Set((await bareFindings(checker, work.cwd, names)).map(({ file }) => file));
  const report = await work.run({ filters: names.filter((name) => name.startsWith("own")), checkers: [checker] });
  const isSound = (file) => !reported.has(file) && reported.has(file.replace("own", "twin"));
  const wrong = report.tests.filter(({ file, status }) => (status === "passed") !== isSound(file));
  expect(wrong.map(({ file, status }) => `${status}:\n${files[file]}`)).toEqual([]);
  expect(new Set(report.tests.map(({ status }) => status))).toEqual(new Set(["passed", "failed"]));
});
