import { symlinkSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { execa } from "execa";
import { expect, test } from "vitest";
import { folder, py, QUIET, ROOT, repository, uv } from "./harness.js";

const PROGRAM = `import { reporters, run, SetupError } from "mdtest";
import { mdtest } from "mdtest/vitest";
import schema from "mdtest/schema.json" with { type: "json" };
const report = await run({ filters: ["a.md"] });
console.log(reporters.concise(report, { color: false, command: "mdtest" }), SetupError.name, mdtest().name, schema.title);`;

test.each(["npm pack", "a git URL"])("installed from %s, mdtest works outside the checkout", async (way) => {
  const source = await repository(folder({}, "repository").cwd);
  let spec = `git+${pathToFileURL(source).href}`;
  if (way === "npm pack") {
    symlinkSync(path.join(ROOT, "node_modules"), path.join(source, "node_modules"), "junction");
    await execa("npm", ["pack"], { cwd: source });
    spec = path.join(source, "mdtest-0.1.0.tgz");
    await execa("publint", ["--strict", spec], { cwd: ROOT, preferLocal: true });
  }
  const work = folder({
    "package.json": '{"type": "module"}',
    "a.md": `- ${py("  reveal_type(1)  # revealed: Literal[1]").replace("\n```", "\n  ```")}`,
    "program.mts": PROGRAM,
    "program.mjs": PROGRAM,
  });
  const quick = { npm_config_prefer_offline: "true", npm_config_audit: "false", npm_config_fund: "false" };
  await execa("npm", ["install", spec], { cwd: work.cwd, env: quick });
  // The grammars, the themes and the regex engine are inside other packages, which do not carry their notices.
  const notices = work.read("node_modules/mdtest/dist/THIRD-PARTY-NOTICES.txt");
  for (const title of ["execa", "tree-sitter-python", "python.json", "github-dark-default.json", "Oniguruma"])
    expect(notices).toContain(`\n${title} `);
  const options = { cwd: work.cwd, env: { ...QUIET, MDTEST_CACHE_DIR: uv.cache } };
  const installed = (...args) => execa(work.path("node_modules/.bin/mdtest"), args, options);
  expect((await installed("a.md", "-c", "ty,mypy")).stdout).toContain("2 passed, 0 failed");
  expect((await installed("docs", "a.md", "--out", "site")).stdout).toContain("Wrote 1 suite");
  expect((await execa(process.execPath, ["program.mjs"], options)).stdout).toMatch(
    /1 passed.*SetupError mdtest mdtest\.toml/s,
  );
  const tsc = [
    path.join(ROOT, "node_modules/typescript/bin/tsc"),
    "--noEmit",
    "--strict",
    "--module",
    "nodenext",
    "--resolveJsonModule",
    "program.mts",
  ];
  expect((await execa(process.execPath, tsc, { ...options, reject: false })).stdout).toBe("");
});
