import { fileURLToPath } from "node:url";
import { execa } from "execa";
import fc from "fast-check";
import { expect, test } from "vitest";
import { folder, named, py, section, uv } from "../../harness.js";

const EXAMPLES = [
  [">>> len(1)"],
  [">>> len(1), len(2)", "(1, 2)"],
  [">>> len(1)  # doctest: +ELLIPSIS", "1..."],
  [">>> # We ignore this.", ">>> len(2)  # a remark  # doctest: +SKIP"],
  [">>> reveal_type(1)  # revealed: str  # doctest: +SKIP"],
  [">>> reveal_type(ENDING)  # revealed:"],
  [">>> reveal_type(QUOTES)  # revealed:"],
  [">>> reveal_type(TEXT)", "0"],
  [">>> # error: [stale]", ">>> 1", "1"],
  [">>> # error: [stale]", "... 1"],
  [">>> if TEXT:", "...     len(1)", "...     print(len(1),", "...           len(2))", "1"],
  ["", "Some words.", ""],
];
const docstring = fc
  .tuple(
    fc.array(fc.constantFrom(...EXAMPLES), { minLength: 1, maxLength: 4 }),
    fc.constantFrom('"""', "'''", 'r"""'),
    fc.boolean(),
    fc.boolean(),
  )
  .map(([examples, quotes, opensAlone, closesAlone]) => {
    const lines = [
      ...(opensAlone ? ["Words.", ""] : [">>> len(3)", ""]),
      ...examples.flat(),
      ...(closesAlone ? [""] : []),
    ];
    return `    ${quotes}${lines.join("\n    ")}${quotes.slice(-3)}`;
  });
const module = fc
  .array(docstring, { minLength: 1, maxLength: 3 })
  .map((docstrings) => docstrings.map((text, index) => `def f${index}():\n${text}\n    return 1\n`).join("\n"))
  .map(
    (functions) =>
      `from typing import Final\nTEXT: Final = "a"\nENDING: Final = "\\n"\nQUOTES: Final = "'''"\n${functions}`,
  );

test("after an update, Python and doctest read a file as they did", async () => {
  const files = Object.fromEntries(
    fc.sample(module, { seed: 5, numRuns: 60 }).map((text, index) => [`m${index}.py`, text]),
  );
  const work = folder(files);
  const script = fileURLToPath(new URL("meaning.py", import.meta.url));
  const meaning = async () =>
    JSON.parse((await execa((await uv.python()).executable, [script], { cwd: work.cwd })).stdout);
  const before = await meaning();
  const { updates, notices } = await work.run({ preset: "docs", update: "all" });
  expect(await meaning()).toEqual(before);
  expect(updates.length).toBeGreaterThan(50);
  expect(notices.join()).toContain("backslash");
  expect((await work.run({ preset: "docs", update: "all" })).updates).toEqual([]);
});

const shared = fc.array(
  fc.constantFrom(
    "reveal_type(value)  # revealed: int",
    "reveal_type(value)  # revealed:",
    "len(value)",
    "len(value), len(value)",
    "value.real  # error: [stale]",
  ),
  { minLength: 1, maxLength: 3 },
);
const child = fc.tuple(
  fc.constantFrom("int", "str", "bytes"),
  fc.constantFrom("pass", "pass", "nope  # snapshot"),
  fc.constantFrom("", "", "<!-- xfail -->"),
);
const suite = fc.tuple(shared, fc.array(child, { minLength: 2, maxLength: 3 })).map(([lines, children]) => {
  const tests = children.map(([type, code, mark], index) =>
    section(index === 0 ? "Chosen" : `Other ${index}`, mark, named("b.py", `value: ${type}`), py(code)),
  );
  return `# All\n\n<!-- shared -->\n\n${py(["from b import value", ...lines].join("\n"))}\n${tests.join("")}`;
});

test("an update of one test breaks none that shares its code", async () => {
  const work = folder(
    Object.fromEntries(fc.sample(suite, { seed: 11, numRuns: 40 }).map((text, index) => [`${index}.md`, text])),
  );
  const passing = async () =>
    (await work.run()).tests.filter(({ status }) => status === "passed").map(({ name }) => name);
  await work.run({ update: "reveals", testName: "Other" });
  const before = await passing();
  const { updates } = await work.run({ update: "all", testName: "Chosen" });
  expect(await passing()).toEqual(expect.arrayContaining(before));
  expect(Math.min(before.length, updates.length)).toBeGreaterThan(5);
});
