import { expect, test } from "vitest";
import { fakeTy, fence, folder, named, py, section, statuses } from "../../../harness.js";

const rules = (text) => fence("toml", `[rules]\n${text}`);
const DIVIDES = section("Default", py("1 / 0  # error: [division-by-zero]"));
const ALIKE = [
  DIVIDES,
  section("Off", rules('division-by-zero = "ignore"'), py("1 / 0")),
  section("Another off", rules('invalid-assignment = "ignore"'), py('x: int = ""\n1 / 0  # error')),
];

test("tests that differ only in rules are one batch on ty", async () => {
  const work = folder({ "a.md": ALIKE.join(""), "fake.cjs": await fakeTy() });
  expect(statuses(await work.run({ checkers: ["ty=./fake.cjs"] }))).toEqual(["passed", "passed", "passed"]);
  expect(work.read("calls.log").trim().split("\n")).toHaveLength(1);
});

test("each has the result that it has alone, whichever comes first", async () => {
  const helper = named("helper.py", "1 / 0");
  const sections = [
    section("Unknown", rules('no-such-rule = "error"'), py("x = 1")),
    ...ALIKE,
    section("Raised", rules('division-by-zero = "error"'), py("1 / 0")),
    section("As it is", py("1 / 0")),
    section("All", rules('all = "ignore"'), py("1 / 0")),
    section("Helper off", rules('division-by-zero = "ignore"'), helper, py("import helper")),
    section("Helper on", helper, py("import helper")),
    section("Drawn", rules('division-by-zero = "warn"'), py("1 / 0  # snapshot")),
    section("Drawn as it is", py("1 / 0  # snapshot")),
  ];
  for (const order of [sections, sections.toReversed()]) {
    const work = folder({ "a.md": order.join("") });
    const alone = await work.run({ isolate: true });
    expect((await work.run()).tests).toEqual(alone.tests);
    expect(alone.summary).toMatchObject({ passed: 5, failed: 6 });
  }
});

test("tests with helpers in an extra path are one batch, unless their helpers clash", async () => {
  const settings = fence("toml", 'environment.extra-paths = ["/helpers"]');
  const uses = (name, type, title) =>
    section(
      title,
      settings,
      named(`/helpers/${name}.pyi`, `size: ${type}`),
      py(`import ${name}\nreveal_type(${name}.size)  # revealed: ${type}`),
    );
  const suite = uses("boxes", "int", "A") + uses("racks", "str", "B") + uses("boxes", "bytes", "C");
  const work = folder({ "a.md": suite, "fake.cjs": await fakeTy() });
  expect(statuses(await work.run({ checkers: ["ty=./fake.cjs"] }))).toEqual(["passed", "passed", "passed"]);
  expect(work.read("calls.log").trim().split("\n")).toHaveLength(2);
});
