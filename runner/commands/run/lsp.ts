import { SetupError } from "../../errors/errors.js";
import { serve } from "../../lsp/server.js";
import type { Flags, Invocation } from "../../terminal/invocation.js";
import { runOptionsOf } from "../../terminal/run-options.js";

/** The flags that write files, print a report or choose a part of a run. The server does none of that. */
const NOT_FOR_EDITORS = {
  update: "--update",
  updateAll: "--update-all",
  updateBaseline: "--update-baseline",
  upgradeLocks: "--upgrade-locks",
  watch: "--watch",
  reporter: "--reporter",
  outputFile: "--output-file",
  testName: "--test-name",
  shard: "--shard",
  changed: "--changed",
  bail: "--bail",
  shuffle: "--shuffle",
} as const satisfies Partial<Record<keyof Flags, string>>;

export function lspCommand(invocation: Invocation): Promise<number> {
  for (const [name, flag] of Object.entries(NOT_FOR_EDITORS)) {
    if (invocation.flags[name as keyof Flags] !== undefined)
      throw new SetupError(`--lsp cannot be used with ${flag}. Remove ${flag} from the editor's settings`);
  }
  const { config, select, plan, execute, baseline } = runOptionsOf(invocation, {
    show() {},
    announce: (_, work) => work(),
  });
  return serve({ config, plan, execute, baseline, filters: select?.filters ?? [] }, invocation.signal);
}
