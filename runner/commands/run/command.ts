import { run } from "../../pipeline.js";
import type { Invocation } from "../../terminal/invocation.js";
import { outputFor } from "../../terminal/output.js";
import { withProgress } from "../../terminal/progress.js";
import { runOptionsOf } from "../../terminal/run-options.js";

export async function runCommand(invocation: Invocation): Promise<number> {
  if (invocation.flags.bisect !== undefined) return (await import("./bisect/command.js")).bisectCommand(invocation);
  if (invocation.flags.lsp) return (await import("./lsp.js")).lspCommand(invocation);
  if (invocation.flags.coverage || invocation.flags.failUnder !== undefined)
    return (await import("../../coverage/command.js")).coverageCommand(invocation);
  const output = await outputFor(invocation.flags);
  if (invocation.flags.watch) return (await import("./watch.js")).watchCommand(invocation, output);
  const report = await withProgress((progress) => run(runOptionsOf(invocation, progress)));
  return output(report, performance.now() / 1000);
}
