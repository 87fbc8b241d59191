import { expect, test } from "vitest";
import { parseDirective } from "../../../runner/suite/directives.js";
import { parseFenceInfo } from "../../../runner/suite/fence-info.js";
import { selects } from "../../../runner/suite/selectors.js";
import { expectPassed, fakeTy, fence, folder, named, py, statuses } from "../../harness.js";

const CHECKERS = ["ty", "mypy"];
const VERSIONS = '[environment]\npython-version = ["3.11", "3.12"]';

test.each([
  ["python<3.12", true],
  ["python > 3.9", true],
  ["python!=3.11", false],
  ["mypy>=2", true],
  ["mypy==2", false],
  ["mypy==2.*", true],
  ["ty<9", false],
  ["ty, python<=3.11", true],
  ["ty & python<=3.11", false],
  ["mypy&python==3.11", true],
])("%s holds for mypy 2.5.0 on Python 3.11: %s", (condition, holds) => {
  const target = { checker: "mypy", version: "2.5.0", python: "3.11" };
  expect(selects(parseDirective(`skip ${condition}`, CHECKERS, 1).checkers, target)).toBe(holds);
  expect(selects(parseFenceInfo(`py only=${condition} stage=1`, CHECKERS, 1).only, target)).toBe(holds);
});

test.each([
  "pyton<3.12",
  "python=3.12",
  "python=<3.12",
  "python<312",
  "python<",
  "python3.12",
  "python 3.12",
  "python>=3.11,<3.13",
  "mypy@2",
  "mypy>=two",
  "mypy&ty",
])("%s is an error", (condition) => {
  const atItsLine = expect.objectContaining({ line: 7 });
  expect(() => parseDirective(`skip ${condition}`, CHECKERS, 7)).toThrow(atItsLine);
  expect(() => parseFenceInfo(`py skip=${condition}`, CHECKERS, 7)).toThrow(atItsLine);
});

test("a sentence with a comparison in it is prose", () => {
  expect(parseDirective("skip this part if x > 3", CHECKERS, 1)).toBeUndefined();
  expect(parseDirective("needs python>=3.12", CHECKERS, 1)).toBeUndefined();
});

test("a file can have a text for each version, in a suite and on a page", async () => {
  const [old, recent] = ["py only=python<3.12", "py skip=python<3.12"];
  const lib = `${named("lib.py", "size = 1", old)}\n${named("lib.py", "from itertools import batched as size", recent)}`;
  const work = folder({
    "mdtest.toml": VERSIONS,
    "a.md": `${lib}\n${py("from lib import size")}`,
    "b.md": `${py("x = 1")}\n${fence(recent, "from itertools import batched")}`,
  });
  expectPassed(await work.run({ filters: ["a.md"] }), 2);
  expectPassed(await work.run({ filters: ["b.md"], preset: "docs" }), 2);
});

test("an executable is asked for its version", async () => {
  const work = folder({
    "a.md": `<!-- skip ty==99.1: broken -->\n\n${py("1")}`,
    "ty.cjs": `if (process.argv[2] === "--version") { console.log("ty 99.1.0"); process.exit(); }\n${await fakeTy()}`,
  });
  expect(statuses(await work.run({ checkers: ["ty", "ty=./ty.cjs"] }))).toEqual(["skipped", "passed"]);
});

test("an update fills in the snapshot of each version, and keeps the conditions", async () => {
  const code = py("import sys\nlen(sys.version_info.minor)  # snapshot");
  const work = folder({ "mdtest.toml": VERSIONS, "a.md": `${code}\n\`\`\`snapshot only=python<3.12\n\`\`\`\n` });
  expectPassed(await work.run({ update: "reveals" }), 2);
  expect(work.read("a.md")).toMatch(/snapshot only=python<3\.12\n.*Literal\[11\].*```snapshot\n.*Literal\[12\]/s);
});
