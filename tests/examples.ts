// Runs the examples of the manual. CONTRIBUTING.md describes how a page marks them.

import { mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { execa } from "execa";
import { parse as parseToml } from "smol-toml";
import { expect } from "vitest";
import { parse as parseYaml } from "yaml";
import { Configs } from "../runner/config/config.js";
import { scanBlocks } from "../runner/suite/markdown/scan.js";
import { toPosix } from "../runner/text/paths.js";
import { folder, GIT_IDENTITY, kinds, QUIET, ROOT, TYPE_CHECKERS, uv } from "./harness.js";
import { withGeneratedParts } from "./reference.js";

export const PAGES = [
  "README.md",
  "CONTRIBUTING.md",
  ...readdirSync(path.join(ROOT, "docs"), { recursive: true })
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${toPosix(name)}`),
];
export const read = (page) => readFileSync(path.join(ROOT, page), "utf8");
export const needsPytest = (page) => /^(?:\$ )?pytest\b/m.test(read(page));

const EXAMPLE_INDEX = "https://packages.example.com/simple";

/** Makes a folder that stands in for the private index of the examples, and returns its URL. */
async function makeIndex() {
  const index = folder();
  const { executable } = await uv.python();
  await execa(executable, [path.join(ROOT, "tests/example-index.py"), index.cwd]);
  return pathToFileURL(index.cwd).href;
}

/** The examples are written for a reader who has activated an environment. */
async function activateEnvironment() {
  const { cwd } = folder();
  await uv.run(["venv", "--allow-existing", "--python", (await uv.python()).executable, cwd]);
  return { VIRTUAL_ENV: cwd };
}

/** Runs one command of an example. Installing and testing mdtest itself is left to `.ci/run`. */
function runCommand(command, { work, pytest, env }) {
  const words = command
    .replace("npm ci && ", "")
    .match(/"[^"]*"|\S+/g)
    .map((word) => word.replaceAll('"', ""));
  const node = (...args) =>
    execa(process.execPath, args, {
      cwd: work.cwd,
      reject: false,
      env: { ...QUIET, FORCE_COLOR: undefined },
      all: true,
    });
  const ways = {
    mdtest: () => work.cli(words.slice(1), { input: "q", env }),
    git: () => execa("git", [...GIT_IDENTITY, ...words.slice(1)], { cwd: work.cwd, all: true }),
    pip: () => ({ exitCode: 0 }),
    pytest: () => pytest(words.slice(1)),
    node: () => node(...words.slice(1)),
    npx: () => node(path.join(ROOT, "node_modules/vitest/vitest.mjs"), ...words.slice(2)),
    npm: () => (words[1] === "test" ? { exitCode: 0 } : work.cli(words.slice(4), { cwd: ROOT })),
  };
  return ways[words[0]]();
}

async function runShell(lines, context) {
  for (const line of lines) {
    const [command, comment = ""] = line.split(/ +# /);
    const { exitCode, all } = await runCommand(command, context);
    expect(exitCode, `${line}\n${all}`).toBe(comment.includes("exits with 1") ? 1 : 0);
  }
}

/** Whether the output is what the page shows. `...` stands for any text, and on a line of its own for any lines. */
function isShown(shown, output) {
  const patternOf = (line) =>
    line.trim() === "..." ? "(?:.*\\n)*?" : `${line.replace(/[^\w\s.]|\.+/g, escapeOrWildcard)}\\n`;
  const escapeOrWildcard = (text) => (text === "..." ? ".*" : text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
  return new RegExp(`^${shown.map(patternOf).join("")}$`).test(output);
}

/** Runs the commands of a `console` block, and returns its lines as they should be. */
async function runConsole(lines, context) {
  const result = [];
  for (const part of lines.join("\n").split(/^\$ /m).slice(1)) {
    const [command, ...shown] = part.trimEnd().split("\n");
    const { stdout, stderr } = await runCommand(command, context);
    // What has to be installed depends on the cache.
    const messages = stderr
      .split("\n")
      .filter((line) => !/^(?:Installing|Resolving|Downloading|Listing|Looking) .*…$/.test(line));
    const output = [messages.join("\n"), stdout]
      .filter(Boolean)
      .join("\n")
      .replace(/, \d+\.\d+ s\)$/gm, ")")
      .replace(/ +$/gm, "")
      .replace(/^\n+|\n+$/g, "");
    const actual = output === "" ? [] : output.split("\n");
    result.push(`$ ${command}`, ...(isShown(shown, actual.map((line) => `${line}\n`).join("")) ? shown : actual));
  }
  return result;
}

/** The file that a block holds: its `title`, or the path with which the sentence before it ends. */
function fileOf(info, before) {
  const named = /`([\w./-]+\.\w+)`:$/.exec(before)?.[1];
  return /title="(.*?)"/.exec(info)?.[1] ?? (/^(?:md|py|pyi|toml|ini|rst|js|yaml)$/.test(info) ? named : undefined);
}

async function checkBlock({ info, lines }, before, context) {
  const { work, index } = context;
  const text = `${lines.join("\n")}\n`;
  const file = fileOf(info, before);
  const excerptOf = /excerpt="(.*?)"/.exec(info)?.[1];
  if (file) work.write(file, text.replaceAll(EXAMPLE_INDEX, index));
  else if (excerptOf) expect(work.read(excerptOf)).toContain(text);
  else if (info === "md")
    expect(kinds(await folder({ "a.md": text }).run({ checkers: TYPE_CHECKERS })), text).toEqual([]);
  else if (info === "sh") await runShell(lines, context);
  if (file === "mdtest.toml") expect(new Configs({ cwd: work.cwd }).forFolder(work.cwd).chosen).not.toEqual([]);
  if (info === "toml") expect(() => parseToml(text), text).not.toThrow();
  if (info === "yaml") expect(() => parseYaml(text), text).not.toThrow();
}

/** Runs a page's examples in `work`, and holds the page to their output and to its generated parts. */
export async function runExamples(page, work, pytest) {
  mkdirSync(work.path("node_modules"));
  symlinkSync(ROOT, work.path("node_modules/mdtest"), "junction");
  symlinkSync(path.join(ROOT, "node_modules/vitest"), work.path("node_modules/vitest"), "junction");
  const index = read(page).includes(EXAMPLE_INDEX) ? await makeIndex() : EXAMPLE_INDEX;
  const context = { work, pytest, index, env: await activateEnvironment() };
  const lines = read(page).split("\n");
  const fresh = [...lines];
  for (const block of (await scanBlocks(lines)).filter(({ kind }) => kind === "fence")) {
    if (block.info !== "console") await checkBlock(block, lines[block.line - 3] ?? "", context);
    else {
      const first = block.line + fresh.length - lines.length;
      fresh.splice(first, block.lines.length, ...(await runConsole(block.lines, context)));
    }
  }
  await expect(withGeneratedParts(fresh.join("\n")), "Run `npm run docs`").toMatchFileSnapshot(path.join(ROOT, page));
}
