import { expect, test } from "vitest";
import { bareFindings } from "../../bare.js";
import { commitAll, folder } from "../../harness.js";
import { BREAKING, HARMLESS, SAME } from "./kinds.js";

const CHECKERS = ["ty", "mypy", "pyright"];
const IMPORTS = `from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from enum import Enum, Flag
from typing import Any, AnyStr, ClassVar, Final, Generic, List, Literal, NamedTuple, NewType, NoReturn, NotRequired
from typing import Optional, ParamSpec, Protocol, ReadOnly, Self, TypeAlias, TypedDict, TypeGuard, TypeVar, Union
from typing import dataclass_transform, final, overload, runtime_checkable
from warnings import deprecated
`;
const KINDS = [...BREAKING, ...HARMLESS, ...SAME];

function isRefusal({ text }) {
  return /revealed|Type of/i.test(text) ? /\b(?:Any|Unknown)\b|\(\.\.\.\)/.test(text) : /\berror\b/.test(text);
}

function library(side) {
  return Object.fromEntries(KINDS.map((kind, at) => [`lib/k${at}.pyi`, `${IMPORTS}${kind[side]}\n`]));
}

test("each kind of change is judged as the bare checkers judge a client of it", async () => {
  const clients = BREAKING.map(([, , , code], at) => [
    `c${at}.py`,
    `from typing import assert_never, reveal_type\nimport lib.k${at} as m\n${code.replace("MODULE", `lib.k${at}`)}\n`,
  ]);
  const work = folder({
    "mdtest.toml": `paths = ["."]\ncheckers = ${JSON.stringify(CHECKERS)}\nenvironment.python-version = "3.13"`,
    "pyproject.toml":
      '[project]\nname = "lib"\nrequires-python = ">=3.13"\n[tool.mypy]\npython_version = "3.13"\n[tool.pyright]\npythonVersion = "3.13"\nreportMissingModuleSource = false\nreportUnusedExpression = false',
    "lib/__init__.pyi": "",
    "lib/py.typed": "",
    ...Object.fromEntries(clients),
    ...library(1),
  });
  /** For each client, the checkers that refuse it or reveal a type with `Any`. */
  const refusals = async () => {
    const found = await Promise.all(
      CHECKERS.map((name) =>
        bareFindings(
          name,
          work.cwd,
          clients.map(([file]) => file),
          { notes: true },
        ),
      ),
    );
    return clients.map(([file]) =>
      CHECKERS.filter((_, at) => found[at].some((one) => one.file === file && isRefusal(one))),
    );
  };
  await commitAll(work.cwd);
  const before = await refusals();
  for (const [file, text] of Object.entries(library(2))) work.write(file, text);
  const after = await refusals();
  const { stdout, stderr, exitCode } = await work.cli(["diff", "--against", "HEAD", "--reporter", "json"]);
  expect([exitCode, stderr]).toEqual([1, ""]);
  const { changes, problems } = JSON.parse(stdout);
  const wrong = KINDS.flatMap(([title], at) => {
    const own = changes.filter(({ file }) => file === `lib/k${at}.pyi`);
    const breaking = own.filter((one) => one.breaking);
    const verdict = breaking.length > 0 ? BREAKING : own.length > 0 ? HARMLESS : SAME;
    if (!verdict.includes(KINDS[at])) return `${title}: ${JSON.stringify(own)}`;
    if (verdict !== BREAKING) return [];
    if (before[at].length > 0 || after[at].length === 0)
      return `${title}: the client is refused by [${before[at]}] and then [${after[at]}]`;
    const missed = after[at].filter((name) => !breaking.some(({ checkers }) => checkers.includes(name)));
    return missed.length > 0 ? `${title}: missed on ${missed}` : [];
  });
  expect([problems, wrong]).toEqual([[], []]);
});
