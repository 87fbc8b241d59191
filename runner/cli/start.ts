// All that `dist/cli.js` holds. The programs themselves are one script beside it, which scripts/build.js makes.

import { createRequire as makeRequire } from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { cacheFolder } from "../config/cache-folder.js";
import { needsRestart, restart } from "../system/address-space.js";
import { CODE_CACHE, compile } from "../system/code-cache.js";

interface Programs {
  cli(afterRun: () => void): Promise<void>;
  pytest(afterRun: () => void): Promise<void>;
  restoreFlags(): void;
}

/** The build keeps an import of a computed name only where it is awaited. Any other becomes `require`. */
async function importUsersModule(file: string): Promise<unknown> {
  return await import(file);
}

function run(name: "cli" | "pytest"): void {
  const url = new URL("./program.js", import.meta.url);
  const { script, save } = compile(fileURLToPath(url), path.join(cacheFolder(), CODE_CACHE));
  const module = {} as { exports: Programs };
  script.runInThisContext()(module, makeRequire(url), url.href, importUsersModule);
  // V8 compiles a function when it is first called, so only after a run does it have what the next run needs.
  void module.exports[name](() => {
    if (!save) return;
    module.exports.restoreFlags();
    save();
  });
}

export function start(name: "cli" | "pytest"): void {
  if (needsRestart()) restart();
  else run(name);
}
