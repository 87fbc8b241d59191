import { defineConfig } from "vitest/config";
import { mdtest } from "./dist/vitest.js";

const TYPE_CHECKERS = ["ty", "mypy", "pyright", "pyrefly", "zuban"];

export default defineConfig({
  test: {
    globalSetup: "tests/install-checkers.ts",
    projects: [
      { test: { name: "tests", include: ["tests/**/*.test.ts"], testTimeout: 900_000, hookTimeout: 900_000 } },
      {
        plugins: [mdtest({ checkers: TYPE_CHECKERS, external: true })],
        test: { name: "typing", include: ["resources/mdtest/**/*.md"], exclude: ["resources/mdtest/lint/**"] },
      },
      { plugins: [mdtest()], test: { name: "lint", include: ["resources/mdtest/lint/*.md"] } },
    ],
  },
});
