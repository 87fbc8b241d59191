// Chooses how mypy is run: in the worker if that is possible, and otherwise through its command line.

import type { Project, Tool } from "../../checker.js";
import { isTracingPrograms } from "../../process/trace.js";
import type { Call, Run } from "./call.js";
import { isComplete } from "./output.js";
import { startWorker, type Worker } from "./worker.js";

export interface Launcher {
  run(call: Call): Promise<Run>;
  close(): Promise<void>;
}

async function runCommandLine(call: Call, tool: Tool): Promise<Run> {
  return (await import("./command-line.js")).runCommandLine(call, tool);
}

function fallbackNotice({ version }: Tool, reason: string): string {
  return (
    `mdtest cannot keep mypy ${version} running between tests, because mypy's internals have changed (${reason}). ` +
    "It ran mypy's command line instead, which checks the same tests but is slower. " +
    "For faster runs, upgrade mdtest or choose an earlier mypy with `-c mypy@VERSION`"
  );
}

export function launch(first: Project, tool: Tool): Launcher {
  let worker: Worker | undefined = tool.installed && startWorker(first, tool, tool.installed);
  return {
    async run(call) {
      if (!worker) return runCommandLine(call, tool);
      if (isTracingPrograms()) await (await import("./command-line.js")).traceEquivalent(call, tool);
      const answer = await worker.run(call);
      if (answer.incompatible === undefined) return answer;
      const run = await runCommandLine(call, tool);
      // If the command line crashes too, the fault is in mypy or a plugin and not in the worker.
      if (!isComplete(run)) return run;
      tool.notify?.(fallbackNotice(tool, answer.incompatible));
      await worker.close();
      worker = undefined;
      return run;
    },
    close: async () => worker?.close(),
  };
}
