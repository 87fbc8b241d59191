import { expect, test } from "vitest";
import { measureCoverage } from "../../../runner/coverage/measure.js";
import { folder, py } from "../../harness.js";

const LIBRARY = `from typing import Callable, ParamSpec

P = ParamSpec("P")

def call(f: Callable[P, object], *args: P.args, **kwargs: P.kwargs) -> None: ...
`;

test.each([
  ["call(len, 'a')", []],
  ["call(len, 1)  # error: [invalid-argument-type]", ["args", "kwargs"]],
])("`P.args` and `P.kwargs` are replaced as a pair: %s", async (code, expected) => {
  const work = folder({
    "mdtest.toml": 'paths = ["src"]',
    "src/calls/__init__.py": LIBRARY,
    "a.md": py(`from calls import call\n${code}`),
  });
  const { coverage } = await measureCoverage({ config: { cwd: work.cwd } });
  const covered = coverage.annotations.filter(({ covered, part }) => covered && part.endsWith("args"));
  expect(covered.map(({ part }) => part)).toEqual(expected);
});
