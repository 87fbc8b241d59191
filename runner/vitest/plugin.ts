import path from "node:path";
import { fileURLToPath } from "node:url";
import { Configs } from "../config/config.js";
import type { RunOptions } from "../index.js";
import { loadSuite } from "../suite/parse.js";
import { type Suite, titleInFile } from "../suite/suite.js";
import { toPosix } from "../text/paths.js";

export type PluginOptions = Pick<
  RunOptions,
  "checkers" | "external" | "config" | "preset" | "python" | "isolate" | "maxWorkers" | "timeout"
> & {
  /** Reports known failures as failures, like `--no-baseline`. */
  readonly baseline?: "ignore";
};

/** The part of Vite's plugin interface that mdtest uses. Importing Vite's own type would force users to install it. */
export interface VitestPlugin {
  readonly name: string;
  readonly enforce: "pre";
  configResolved(config: { readonly root: string }): void;
  load(id: string): Promise<string | undefined>;
}

const RUNTIME = toPosix(fileURLToPath(new URL("./vitest-runtime.js", import.meta.url)));

/** Each test is put on the line of its heading, because vitest's locations and its FILE:LINE filter use that line. */
function testCalls(suite: Suite): string {
  const [problem] = suite.problems;
  const tests = problem
    ? [{ line: problem.line, title: "is well-formed" }]
    : suite.tests.map((test) => ({ line: test.line, title: titleInFile(suite, test) }));
  if (tests.length === 0) return 'test.skip("has no test", () => {});';
  const lines = suite.lines.map(() => "");
  for (const { line, title } of tests)
    lines[line - 1] = `test(${JSON.stringify(title)}, { meta: { line: ${line} }, timeout: 0 }, suite.verdict);`;
  return lines.join("\n");
}

/** Makes each Markdown file that vitest includes a test file, and each of its sections a test. */
export function mdtest(options: PluginOptions = {}): VitestPlugin {
  let cwd = process.cwd();
  return {
    name: "mdtest",
    enforce: "pre",
    configResolved({ root }) {
      cwd = root;
    },
    async load(id) {
      if (!id.endsWith(".md")) return undefined;
      const file = path.resolve(id);
      const suite = await loadSuite(file, new Configs({ ...options, cwd }).forSuite(file));
      const imports = `import { test } from "vitest"; import { suiteRunner } from ${JSON.stringify(RUNTIME)};`;
      const setUp = `${imports} const suite = suiteRunner(${JSON.stringify({ file, ...options, cwd })});`;
      return `${setUp} ${testCalls(suite)}\n`;
    },
  };
}

export default mdtest;
