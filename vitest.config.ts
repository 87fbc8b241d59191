import os from "node:os";
import { defineConfig } from "vitest/config";
import { mdtest } from "./dist/vitest.js";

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
