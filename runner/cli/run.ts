import { run } from "../run/run.js";
import type { Invocation } from "./commands.js";
import { outputFor } from "./output.js";
import { runOptionsOf } from "./run-options.js";
import { withProgress } from "./terminal.js";

export async function runCommand(invocation: Invocation): Promise<number> {
  const output = await outputFor(invocation.flags);
  if (invocation.flags.watch) return (await import("../watch/command.js")).watchCommand(invocation, output);
  const report = await withProgress((progress) => run(runOptionsOf(invocation, progress)));
  return output(report, performance.now() / 1000);
}
