import path from "node:path";
import { expect, test } from "vitest";
import { ty } from "../../../checker/adapters/ty/ty.js";
import { checkOnce } from "../../../checker/process/once.js";
import { run } from "../../../runner/index.js";
import { ROOT, statuses } from "../../harness.js";

const options = { filters: [path.join(ROOT, "resources/mdtest/modules/incremental.md")], checkers: ["own"] };
const serving = (serve) => ({ ...ty, name: "own", serve });

test("staged tests fail on a checker that ignores the edit", async () => {
  const stale = serving(async (first, tool) => {
    const answer = await checkOnce(ty.serve(first, tool), first);
    return { check: async () => answer, close: async () => {} };
  });
  expect(statuses(await run({ ...options, adapters: [stale] }))).toEqual(["failed", "failed", "failed", "failed"]);
});

test("one running checker gets all stages, and a file with only new assertions is not edited", async () => {
  const sessions = [];
  const spy = serving(async (first, tool) => {
    const [session, seen] = [await ty.serve(first, tool), []];
    sessions.push(seen);
    return {
      close: () => session.close(),
      check(project) {
        seen.push(project.files.map(({ content }) => content));
        return session.check(project);
      },
    };
  });
  expect(statuses(await run({ ...options, testName: "reaches the importer", adapters: [spy] }))).toEqual(["passed"]);
  const [[before, after], ...others] = sessions;
  expect(others).toEqual([]);
  expect([before[0] === after[0], before[1] === after[1]]).toEqual([false, true]);
});
