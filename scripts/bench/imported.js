// Workloads of other runners' tests, imported.
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { globSync } from "tinyglobby";
import { parse } from "yaml";
import { copyWritable, mdtest } from "../cli.js";
import { cacheFolder, environmentWith, LIBRARIES } from "../environments.js";
import { race, time } from "./measure.js";
import { buildWheel, forgetEarlierRuns, NO_MYPY_CACHE, ours } from "./subjects.js";

/** @typedef {import("./subjects.js").Workload} Workload */

const RETURNS_PACKAGES = [...LIBRARIES, "pytest-mypy-plugins==4.1.0", "pytest-xdist"];
const RETURNS_VERDICT = /\d+ passed, 4 failed/;

/**
 * @param {string} python
 * @param {string} cwd
 * @param {readonly string[]} args
 * @param {RegExp} expect
 * @returns {import("./measure.js").Subject}
 */
function pytest(python, cwd, args, expect) {
  const PATH = `${path.dirname(python)}${path.delimiter}${process.env.PATH}`;
  const env = { PATH, TMPDIR: path.dirname(cwd), MDTEST_CACHE_DIR: cacheFolder() };
  return { command: [python, "-m", "pytest", "-q", "-p", "no:cacheprovider", ...args], cwd, env, expect };
}

/**
 * @param {string} folder
 * @param {string} corpus
 * @returns {{ yaml: string, out: string }}
 */
function importReturns(folder, corpus) {
  const [yaml, out] = [path.join(folder, "yaml"), path.join(folder, "imported")];
  copyWritable(path.join(corpus, "returns"), yaml);
  mdtest(["import", yaml, "--out", out, "--mypy-config", path.join(yaml, "mypy.ini")]);
  return { yaml, out };
}

/** @type {Workload} */
export async function returns(folder, corpus) {
  const { yaml, out } = importReturns(folder, corpus);
  const python = environmentWith(RETURNS_PACKAGES, true);
  const subject = ours([out, "-c", "mypy@2.3.0", "--python", python], RETURNS_VERDICT);
  time(subject);
  const [warm = 0] = race(5, subject);
  const theirs = time(pytest(python, yaml, ["-n", "2", "--mypy-ini-file=mypy.ini"], /4 failed, \d+ passed/));
  return [{ work: "`returns`, beside pytest-mypy-plugins with two workers", ours: warm, theirs, faster: true }];
}

/** @type {Workload} */
export async function cold(folder, corpus) {
  const { yaml, out } = importReturns(folder, corpus);
  const python = environmentWith(RETURNS_PACKAGES, true);
  const snippets = globSync("**/*.yml", { cwd: yaml, absolute: true })
    .flatMap((file) => parse(readFileSync(file, "utf8")))
    .filter(({ main }) => !main.includes("{{"))
    .map(({ main }, index) => {
      writeFileSync(path.join(yaml, `s${index}.py`), main);
      return `s${index}.py`;
    });
  const subject = ours([out, "-c", "mypy@2.3.0", "--python", python], RETURNS_VERDICT);
  const bare = {
    command: [python, "-m", "mypy", ...NO_MYPY_CACHE, ...snippets],
    cwd: yaml,
    expect: /\(checked \d+ source/,
  };
  time(subject);
  const [own = 0, theirs = 0] = race(3, { ...subject, before: forgetEarlierRuns }, bare);
  return [
    { work: `\`returns\` from an empty cache, beside one mypy on its ${snippets.length} snippets`, ours: own, theirs },
  ];
}

/** @type {Workload} */
export async function plugin(folder, corpus) {
  const { out } = importReturns(folder, corpus);
  const python = environmentWith([...LIBRARIES, buildWheel(folder)], true, path.join(folder, "environment"));
  const subject = pytest(python, out, ["--mdtest-checker", "mypy@2.3.0"], /4 failed, \d+ passed/);
  // Where it may not keep them, pytest compiles every plugin's modules anew on each run.
  const underPytest = { ...subject, env: { ...subject.env, PYTHONDONTWRITEBYTECODE: "" } };
  const command = [path.join(path.dirname(python), "mdtest"), "-c", "mypy@2.3.0"];
  const alone = { ...underPytest, command, expect: RETURNS_VERDICT };
  time(underPytest);
  const [own = 0, theirs = 0] = race(11, underPytest, alone);
  return [{ work: "`returns` under pytest, beside the command", ours: own, theirs }];
}

/** @type {Workload} */
export async function conformance(folder, typing) {
  const [tests, out] = [path.join(folder, "tests"), path.join(folder, "imported")];
  copyWritable(path.join(typing, "conformance/tests"), tests);
  writeFileSync(path.join(folder, "pyproject.toml"), 'project.requires-python = ">=3.12"\n');
  mdtest(["import", tests, "--out", out]);
  const python = environmentWith(
    ["ty==1.5.0", "mypy==2.5.0", "pyright==1.1.414", "pyrefly==1.5.3", "zuban==0.11.1"],
    true,
  );
  /** @type {(name: string) => string} */
  const program = (name) => path.join(path.dirname(python), name);
  const [pyright = ""] = globSync("../**/pyright/dist/index.js", { cwd: path.dirname(python), absolute: true });
  const files = globSync("[a-z]*.{py,pyi}", { cwd: tests });
  const version = ["--python-version", "3.12"];
  /** @type {Record<string, [string[], RegExp]>} */
  const bare = {
    ty: [[program("ty"), "check", "--output-format", "concise", ...version], /Found \d+ diagnostics/],
    mypy: [[program("mypy"), ...NO_MYPY_CACHE, ...version], /\(checked \d+ source/],
    pyright: [[process.execPath, pyright, "--pythonversion", "3.12"], /\d+ errors, /],
    pyrefly: [[program("pyrefly"), "check", "--preset", "default", "--output-format", "min-text", ...version], /ERROR/],
    zuban: [[program("zuban"), "check", ...version], /\(checked \d+ source/],
  };
  const rows = Object.entries(bare).map(([name, [command, expect]]) => {
    const subject = ours([out, "-c", name, "--python", python], /\d+ passed, \d+ failed/);
    time(subject);
    const [own = 0, theirs = 0] = race(
      3,
      { ...subject, before: forgetEarlierRuns },
      { command: [...command, ...files], cwd: tests, expect },
    );
    return { work: `The same, on ${name}`, ours: own, theirs };
  });
  /** @type {(side: "ours" | "theirs") => number} */
  const sum = (side) => rows.reduce((total, row) => total + row[side], 0);
  const work = "The conformance files, a suite each, beside one run of each bare checker";
  return [{ work, ours: sum("ours"), theirs: sum("theirs") }, ...rows];
}

const DJANGO = [
  ...["django-stubs==6.1.0", "django-stubs-ext==6.1.0", "django==5.2.17", "mypy==2.3.1", "pytest-mypy-plugins==4.0.3"],
  ...["psycopg[binary]", "psycopg2-binary", "jinja2", "pyyaml", "pytest-xdist"],
];

/** @type {Workload} */
export async function django(folder, checkout) {
  const project = path.join(folder, "project");
  for (const part of ["scripts", "tests/typecheck"]) copyWritable(path.join(checkout, part), path.join(project, part));
  copyFileSync(path.join(checkout, "mypy.ini"), path.join(project, "mypy.ini"));
  const python = environmentWith(DJANGO, true);
  const hook = "scripts.tests_extension_hook.django_plugin_hook";
  const flags = ["--mypy-config", "mypy.ini", "--python", python, "--extension-hook", hook];
  time({ ...ours(["import", "tests/typecheck", "--out", "out", ...flags], /Imported/), cwd: project });
  const subject = { ...ours(["out", "-c", "mypy@2.3.1"], /421 passed/), cwd: project };
  const empty = time({ ...subject, before: forgetEarlierRuns });
  const warm = time(subject);
  const peer = ["-n", "2", "--mypy-ini-file=mypy.ini", `--mypy-extension-hook=${hook}`, "tests/typecheck"];
  const theirs = time(pytest(python, project, peer, /421 passed/));
  return [
    { work: "django-stubs, beside pytest-mypy-plugins with two workers", ours: warm, theirs, faster: true },
    { work: "The same, from an empty cache", ours: empty, theirs, faster: true },
  ];
}
