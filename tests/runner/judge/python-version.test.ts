import { expect, test } from "vitest";
import { check, failures, fence, py } from "../../harness.js";

const checkers = ["ty", "mypy", "pyright", "pyrefly"];

test("a name that the standard library lacks gets a hint with the version of Python", async () => {
  const fromNewerPython = ["from typing import assert_type", "import tomllib", "print(asyncio.TaskGroup)"];
  const otherMistakes = ["import nowhere", "from typing_extensions import nope", "print(Path().nope)", "chr('')"];
  const code = ["import asyncio", "from pathlib import Path", ...fromNewerPython, ...otherMistakes];
  const { tests } = await check(py(code.join("\n")), { checkers });
  expect(tests).toHaveLength(checkers.length);
  for (const result of tests) {
    const hinted = result.failures.filter(({ hint }) => hint?.includes("Python 3.10 (the default)"));
    expect(
      hinted.map(({ line }) => code[line - 2]),
      result.checker,
    ).toEqual(fromNewerPython);
  }
});

test("newer syntax in a suite gets a hint with the version to set", async () => {
  const suite = fence("toml", 'environment.python-version = "3.11"') + py("type Size = int");
  const [{ hint }] = failures(await check(suite, { checkers: ["ty"] }));
  expect(hint).toMatch(/for Python 3\.11, .*python-version = "3\.12"/);
});
