import type { Invocation } from "../../cli/commands.js";
import { run } from "../../pipeline.js";
import { outputFor } from "../../terminal/output.js";
import { withProgress } from "../../terminal/print.js";
import { runOptionsOf } from "../../terminal/run-options.js";

export async function runCommand(invocation: Invocation): Promise<number> {
  const output = await outputFor(invocation.flags);
  if (invocation.flags.watch) return (await import("./watch.js")).watchCommand(invocation, output);
  const report = await withProgress((progress) => run(runOptionsOf(invocation, progress)));
  return output(report, performance.now() / 1000);
}
