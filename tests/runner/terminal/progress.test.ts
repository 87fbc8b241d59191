import { expect, onTestFinished, test, vi } from "vitest";
import { withProgress } from "../../../runner/terminal/progress.js";

test("a progress line is printed once, even if the work is repeated in a later run", async () => {
  const write = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  vi.stubEnv("TERM", "dumb");
  onTestFinished(() => {
    write.mockRestore();
    vi.unstubAllEnvs();
  });
  const work = vi.fn(async () => {});
  for (const what of ["Locking a", "Locking a", "Locking b"])
    await withProgress(({ announce }) => announce(what, work));
  expect([write.mock.calls.flat(), work.mock.calls.length]).toEqual([["Locking a…\n", "Locking b…\n"], 3]);
});
