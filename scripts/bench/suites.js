// Workloads of suites in mdtest's own format.
import { execFileSync, spawn } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { globSync } from "tinyglobby";
import { CLI, copyWritable } from "../cli.js";
import { cacheFolder, environmentWith, installedTool } from "../environments.js";
import { ENVIRONMENT, median, profile, race, time } from "./measure.js";
import { ALL_PASS, buildWheel, forgetEarlierRuns, ours } from "./subjects.js";

/** @typedef {import("./subjects.js").Workload} Workload */

const OLD_TY = "ty@0.0.74";

/**
 * @param {number} number
 * @returns {string}
 */
function snippet(number) {
  return `from typing_extensions import reveal_type\n\ndef f(x: list[int], y: str) -> None:\n    reveal_type(x[${number}])  # revealed: int\n    reveal_type(y)  # revealed: str\n`;
}

/**
 * @param {number} count
 * @param {number} [first]
 * @returns {string}
 */
function suite(count, first = 0) {
  return Array.from(
    { length: count },
    (_, n) => `## Test ${n}\n\n\`\`\`python\n${snippet(n === 0 ? first : n)}\`\`\`\n`,
  ).join("\n");
}

/** @type {Workload} */
export async function floor(folder, corpus) {
  const suites = path.join(corpus, "ty");
  let count = 0;
  for (const file of globSync("**/*.md", { cwd: suites, absolute: true })) {
    const text = readFileSync(file, "utf8");
    /** @type {{ language: string, code: string, named: boolean }[][]} */
    const sections = [[]];
    for (const [whole, label, language = "", code = ""] of text.matchAll(
      /^#+ .*|(^`[^`\n]+`:.*\n\n)?^```(\w*).*\n([\s\S]*?)^```/gm,
    )) {
      if (whole.startsWith("#")) sections.push([]);
      else if (/^py/.test(language) && language !== "pycon")
        sections.at(-1)?.push({ language, code, named: label !== undefined });
    }
    for (const fences of sections) {
      const [first] = fences;
      if (
        !first ||
        fences.some(({ named, language }) => named || language !== first.language) ||
        text.includes("dependencies = [")
      )
        continue;
      writeFileSync(
        path.join(folder, `s${count++}.${first.language === "pyi" ? "pyi" : "py"}`),
        fences.map(({ code }) => code).join(""),
      );
    }
  }
  const subject = ours([suites, "-c", OLD_TY]);
  time(subject);
  const check = [
    installedTool("ty-0.0.74") ?? "",
    "check",
    "--output-format",
    "concise",
    "--python-version",
    "3.12",
    ".",
  ];
  const [own = 0, theirs = 0] = race(5, subject, { command: check, cwd: folder, expect: /Found \d+ diagnostics/ });
  return [
    {
      work: `ty's suite, beside one \`ty check\` of its ${count} single-file snippets`,
      ours: own,
      theirs,
    },
  ];
}

/** @type {Workload} */
export async function sections(folder) {
  const file = path.join(folder, "test_typing_bench.md");
  writeFileSync(file, suite(100));
  const python = environmentWith(
    ["pytest-typing==26.5.0", "pytest-xdist", "ty==1.5.0", "mypy==2.5.0", "pyright==1.1.414", "pyrefly==1.5.3"],
    true,
  );
  const subject = ours([file, "-c", "ty,mypy,pyright,pyrefly", "--python", python], /400 passed, 0 failed/);
  writeFileSync(path.join(folder, "pytest.ini"), "[pytest]\ntyping_checkers =\n  ty\n  mypy\n  pyright\n  pyrefly\n");
  const env = {
    PATH: `${path.dirname(python)}${path.delimiter}${process.env.PATH}`,
    PYRIGHT_PYTHON_IGNORE_WARNINGS: "1",
  };
  time(subject);
  const [cold = 0] = race(3, { ...subject, before: forgetEarlierRuns });
  const [warm = 0] = race(5, subject);
  const theirs = time({ command: [python, "-m", "pytest", "-q", "-n", "2"], cwd: folder, env, expect: /^400 passed/m });
  return [
    {
      work: "100 sections on four checkers, beside pytest-typing with two workers",
      ours: warm,
      theirs,
      faster: true,
    },
    { work: "The same, before mypy has cached typeshed", ours: cold, theirs, faster: true },
  ];
}

/** @type {Workload} */
export async function small(folder) {
  const file = path.join(folder, "small.md");
  writeFileSync(file, suite(1));
  writeFileSync(path.join(folder, "small.py"), snippet(0));
  time(ours([file]));
  const check = { command: [installedTool("ty-1.5.0") ?? "", "check", "small.py"], cwd: folder, expect: /Found \d/ };
  const [own = 0, node = 0, ty = 0] = race(
    31,
    ours([file]),
    { command: [process.execPath, "-e", "0"], expect: /^/ },
    check,
  );
  return [{ work: "One small file, beside `node -e 0` plus `ty check`", ours: own, theirs: node + ty }];
}

/** @type {Workload} */
export async function server(folder) {
  const file = path.join(folder, "served.md");
  writeFileSync(file, suite(100));
  time(ours([file]));
  const command = JSON.stringify([installedTool("ty-1.5.0"), "server"]);
  writeFileSync(
    path.join(folder, "mdtest.toml"),
    `[checker.own]\ncommand = ${command}\nformat = "lsp"\nkeep-running = true\nreveal = 'Revealed type.*?\`(?<type>.*)\`'\n`,
  );
  const [own = 0, theirs = 0] = race(15, ours([file, "-c", "own"]), ours([file, "-c", "ty"]));
  return [{ work: "100 tests on ty as a custom language server, beside the built-in adapter", ours: own, theirs }];
}

/** @type {Workload} */
export async function long(folder) {
  const subjects = [10_000, 1000].map((lines) => {
    const file = path.join(folder, `lines${lines}.md`);
    const calls = "y = assert_type(x, int)\n".repeat(lines);
    const head = "from typing_extensions import assert_type\n\nx = int()\n";
    writeFileSync(file, `## Long\n\n\`\`\`python\n${head}${calls}\`\`\`\n`);
    return ours([file]);
  });
  race(1, ...subjects);
  const [own = 0, theirs = 0] = race(7, ...subjects);
  return [{ work: "A test of 10,000 lines of `assert_type`, beside one of 1,000", ours: own, theirs }];
}

/** @type {Workload} */
export async function watch(folder) {
  const file = path.join(folder, "watched.md");
  writeFileSync(file, suite(10));
  const [cold = 0] = race(15, ours([file]));
  const child = spawn(process.execPath, [CLI, file, "--watch"], {
    cwd: folder,
    env: ENVIRONMENT,
    stdio: ["pipe", "pipe", "inherit"],
  });
  /** @type {() => Promise<void>} */
  const verdict = () =>
    new Promise((resolve) => {
      child.stdout.removeAllListeners("data").on("data", (chunk) => ALL_PASS.test(String(chunk)) && resolve());
    });
  await verdict();
  const times = [];
  for (let round = 1; round <= 15; round++) {
    await sleep(300);
    const started = performance.now();
    writeFileSync(file, suite(10, 100 + round));
    await verdict();
    times.push((performance.now() - started) / 1000);
  }
  child.stdin.end("q");
  return [{ work: "A save in watch mode, beside a cold run of that file", ours: median(times), theirs: cold }];
}

/** @type {Workload} */
export async function scale(folder, corpus) {
  for (let copy = 0; copy < 10; copy++) {
    copyWritable(path.join(corpus, "ty"), path.join(folder, String(copy)));
  }
  const one = ours([path.join(folder, "0"), "-c", OLD_TY]);
  const ones = [await profile(one), await profile(one), await profile(one)];
  const ten = await profile(ours([folder, "-c", OLD_TY]));
  const megabytes = median(ones.map(({ bytes }) => bytes / 1e6));
  return [
    {
      work: "Ten copies of ty's suite, beside one: time",
      ours: ten.seconds,
      theirs: median(ones.map(({ seconds }) => seconds)),
    },
    {
      work: "The same: peak memory, checkers included",
      ours: ten.bytes / 1e6,
      theirs: megabytes,
      unit: "MB",
    },
  ];
}

/** @type {Workload} */
export async function launcher(folder) {
  const file = path.join(folder, "small.md");
  writeFileSync(file, suite(1));
  const python = environmentWith([buildWheel(folder)], true, path.join(folder, "environment"));
  const ask = "from mdtest_runner.launcher import command; print(*command('cli.js'), sep='\\n')";
  const program = execFileSync(python, ["-c", ask], { encoding: "utf8" }).trim().split(/\r?\n/);
  const env = { MDTEST_CACHE_DIR: cacheFolder() };
  const [own = 0, theirs = 0] = race(
    31,
    { command: [path.join(path.dirname(python), "mdtest"), file], env, expect: ALL_PASS },
    { command: [...program, file], env, expect: ALL_PASS },
  );
  return [{ work: "One small file from the wheel, beside its program without the launcher", ours: own, theirs }];
}
