// `npm run test:quick`: the tests that take under a minute in all. They cover reading suites, matching, updates,
// configuration, reports and the command line.

import os from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    globalSetup: "tests/install-checkers.ts",
    maxWorkers: os.availableParallelism(),
    isolate: false,
    testTimeout: 900_000,
    include: [
      "tests/checker/{formats/*,python/syntax}.test.ts",
      "tests/runner/{baseline,cli,collections,plan,report,terminal}/*.test.ts",
      "tests/runner/config/config.test.ts",
      "tests/runner/execute/{stages,workspace,sharing/rules}.test.ts",
      "tests/runner/judge/matching/*.test.ts",
      "tests/runner/suite/{format,hidden-fences,selectors,assertions/*}.test.ts",
      "tests/runner/update/update.test.ts",
    ],
  },
});
