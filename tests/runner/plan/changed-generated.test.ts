// After a random change to a generated project, `--changed` must fail whenever the whole run does.

import { mkdirSync, renameSync, rmSync, symlinkSync } from "node:fs";
import path from "node:path";
import { execa } from "execa";
import fc from "fast-check";
import { expect, test } from "vitest";
import { SetupError } from "../../../runner/errors/errors.js";
import { folder, POSIX, py } from "../../harness.js";

const GOOD = "def size() -> int: return 1\n";
const BAD = "def size() -> str: return ''\n";
const USE = "from boxes import size\n\ncount: int = size()";
const INIT = "from .core import *\n";

const git = (cwd, ...args) =>
  execa("git", ["-c", "user.name=test", "-c", "user.email=test@example.com", ...args], { cwd });

async function commit(cwd) {
  for (const args of [["init"], ["add", "-A"], ["commit", "--allow-empty", "-m", "all"]]) await git(cwd, ...args);
}

function link(work, name, target) {
  rmSync(work.path(name), { force: true });
  mkdirSync(path.dirname(work.path(name)), { recursive: true });
  symlinkSync(path.relative(path.dirname(work.path(name)), work.path(target)), work.path(name));
}

function library(work, root, core = GOOD) {
  work.write(`${root}/boxes/__init__.py`, INIT);
  work.write(`${root}/boxes/core.py`, core);
}

/** Each puts the package `boxes` into the folder `lib`. It returns the real folder, and the link if there is one. */
const LAYOUTS = {
  plain: (work) => {
    library(work, "lib");
    return { real: "lib" };
  },
  ignored: (work) => {
    library(work, "lib");
    work.write(".gitignore", "core.py*");
    return { real: "lib" };
  },
  submodule: async (work) => {
    library(work, "lib");
    await commit(work.path("lib"));
    work.write(".gitmodules", '[submodule "lib"]\npath = lib\nurl = ./lib\nignore = all\n');
    return { real: "lib", inner: "lib" };
  },
  ...(POSIX &&
    Object.fromEntries(
      ["", "/boxes", "/boxes/core.py"].flatMap((part) =>
        [".store", "../outside"].map((real) => [
          `lib${part} linked to ${real}`,
          (work) => {
            library(work, real);
            library(work, ".other", BAD);
            if (part.endsWith(".py")) work.write("lib/boxes/__init__.py", INIT);
            link(work, `lib${part}`, real + part);
            return { real, linked: part };
          },
        ]),
      ),
    )),
};

const CHANGES = {
  edit: (work, { real }) => work.write(`${real}/boxes/core.py`, BAD),
  remove: (work, { real }) => rmSync(work.path(`${real}/boxes/core.py`)),
  rename: (work, { real }) => renameSync(work.path(`${real}/boxes/core.py`), work.path(`${real}/boxes/moved.py`)),
  "shadow with a stub": (work) => work.write("lib/boxes/core.pyi", "def size() -> str: ..."),
  "shadow with a package": (work) => work.write("lib/boxes/core/__init__.py", BAD),
  "shadow with a stub package": (work) => work.write("lib/boxes-stubs/__init__.pyi", "def size() -> str: ..."),
  "retarget, or else remove the package": (work, { linked }) =>
    linked === undefined
      ? rmSync(work.path("lib/boxes"), { recursive: true })
      : link(work, `lib${linked}`, `.other${linked}`),
  "edit behind git's back": async (work, { real, inner = "." }) => {
    const file = work.path(`${real}/boxes/core.py`);
    await git(work.path(inner), "update-index", "--assume-unchanged", file).catch(() => {});
    work.write(`${real}/boxes/core.py`, BAD);
  },
};

const TESTS = {
  suite: { "mdtest.toml": 'paths = ["lib"]', "a.md": py(USE) },
  "Python test": { "mdtest.toml": 'include = ["checks/*.py"]\npaths = ["lib"]', "checks/use.py": USE },
  "Python test with ty.toml": {
    "mdtest.toml": 'include = ["checks/*.py"]',
    "ty.toml": 'environment.extra-paths = ["lib"]',
    "checks/use.py": USE,
  },
  page: { "mdtest.toml": 'paths = ["lib"]\ninclude = ["*.md"]\nformat.document = true', "a.md": py(USE) },
};

const oneOf = (table) => fc.constantFrom(...Object.keys(table));
const SAMPLES = fc.sample(fc.tuple(oneOf(TESTS), oneOf(LAYOUTS), oneOf(CHANGES), fc.boolean()), {
  seed: 7,
  numRuns: Number(process.env.MDTEST_GENERATED ?? 20),
});

test.each(SAMPLES)("%s, library %s, change: %s, committed: %s", async (kind, layout, change, isCommitted) => {
  const work = folder(TESTS[kind]);
  const made = await LAYOUTS[layout](work);
  await commit(work.cwd);
  await CHANGES[change](work, made);
  if (isCommitted && made.inner) await commit(work.path(made.inner));
  if (isCommitted) await commit(work.cwd);
  const fails = (changed) =>
    work.runSteps({ select: { changed } }).then(
      ({ summary }) => summary.failed > 0,
      (error) => error instanceof SetupError && !error.message.includes("--changed"),
    );
  // Every change is one that breaks the test, so that a `--changed` which skips it cannot go unnoticed.
  expect([await fails(undefined), await fails(isCommitted ? "HEAD~1" : "HEAD")]).toEqual([true, true]);
});

test.each(Object.keys(TESTS))("%s passes before the change, and is then left out", async (kind) => {
  const work = folder(TESTS[kind]);
  await LAYOUTS[POSIX ? "lib/boxes linked to .store" : "plain"](work);
  await commit(work.cwd);
  work.write("notes.txt", "");
  const passed = async (changed) => (await work.runSteps({ select: { changed } })).summary.passed;
  expect([await passed(undefined), await passed("HEAD")]).toEqual([1, 0]);
});
