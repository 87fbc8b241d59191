import { mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import path from "node:path";
import { execa } from "execa";
import { expect } from "vitest";
import { parse } from "yaml";
import { Configs } from "../runner/config/config.js";
import { scanBlocks } from "../runner/suite/markdown/scan.js";
import { failures, folder, QUIET, ROOT, TYPE_CHECKERS } from "./harness.js";

export const PAGES = [
  "README.md",
  ...readdirSync(path.join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
export const read = (page) => readFileSync(path.join(ROOT, page), "utf8");

/** Runs a line of a shell example. Installing and testing mdtest itself is what `.ci/run` does. */
async function runLine(line, work, pytest) {
  const [command, comment = ""] = line.split(/ +# /);
  const words = command
    .replace("npm ci && ", "")
    .match(/"[^"]*"|\S+/g)
    .map((word) => word.replaceAll('"', ""));
  const node = (...args) => execa(process.execPath, args, { cwd: work.cwd, reject: false, all: true, env: QUIET });
  const ways = {
    mdtest: () => work.cli(words.slice(1), { input: "q" }),
    pip: () => ({ exitCode: 0 }),
    pytest: () => pytest(words.slice(1)),
    node: () => node(...words.slice(1)),
    npx: () => node(path.join(ROOT, "node_modules/vitest/vitest.mjs"), ...words.slice(2)),
    npm: () => (words[1] === "test" ? { exitCode: 0 } : work.cli(words.slice(4), { cwd: ROOT })),
  };
  const { exitCode, all } = await ways[words[0]]();
  expect(exitCode, `${line}\n${all}`).toBe(comment.includes("exits with 1") ? 1 : 0);
}

export const needsPytest = (page) => /^pytest\b/m.test(read(page));

/** Writes a page's titled fences as files, and runs its commands among them. */
export async function runExamples(page, work, pytest) {
  mkdirSync(work.path("node_modules"));
  symlinkSync(ROOT, work.path("node_modules/mdtest"), "junction");
  symlinkSync(path.join(ROOT, "node_modules/vitest"), work.path("node_modules/vitest"), "junction");
  for (const { info, lines } of (await scanBlocks(read(page).split("\n"))).filter(({ kind }) => kind === "fence")) {
    const text = `${lines.join("\n")}\n`;
    const title = /title="(.*)"/.exec(info)?.[1];
    if (title) work.write(title, text);
    if (title === "mdtest.toml") expect(new Configs({ cwd: work.cwd }).forFolder(work.cwd).chosen).not.toEqual([]);
    if (info === "md") expect(failures(await folder({ "a.md": text }).run({ checkers: TYPE_CHECKERS }))).toEqual([]);
    if (info === "yaml") expect(parse(text).jobs).toBeDefined();
    if (info === "sh") for (const line of lines) await runLine(line, work, pytest);
  }
}
