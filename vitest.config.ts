import { realpathSync } from "node:fs";
import os from "node:os";
import { defineConfig } from "vitest/config";
import { mdtest } from "./dist/vitest.js";

// The tests compare paths as text. The temporary folder is behind a link on macOS, and has a short name on Windows.
const temporary = realpathSync.native(os.tmpdir());
if (temporary !== os.tmpdir()) Object.assign(process.env, { TMPDIR: temporary, TEMP: temporary, TMP: temporary });

const TYPE_CHECKERS = ["ty", "mypy", "pyright", "pyrefly", "zuban"];

// No test keeps state in a module, so a worker loads the source once.
const SHARED = { isolate: false, testTimeout: 900_000, hookTimeout: 900_000 };

export default defineConfig({
  test: {
    globalSetup: "tests/install-checkers.ts",
    // Tests mostly wait for a checker, so no core is kept free for vitest itself.
    maxWorkers: os.availableParallelism(),
    projects: [
      { test: { ...SHARED, name: "tests", include: ["tests/**/*.test.ts"] } },
      {
        plugins: [mdtest({ checkers: TYPE_CHECKERS, external: true })],
        test: {
          ...SHARED,
          name: "typing",
          include: ["resources/mdtest/**/*.md"],
          exclude: ["resources/mdtest/lint/**"],
        },
      },
      { plugins: [mdtest()], test: { ...SHARED, name: "lint", include: ["resources/mdtest/lint/*.md"] } },
    ],
  },
});
