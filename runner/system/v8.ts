// V8's flags apply to the whole process, so only mdtest's own programs set them, and never the library.

import { setFlagsFromString } from "node:v8";

/** How long code must run before V8 optimizes it. Later versions of V8 do not have this flag. */
function budget(size: number): string {
  return process.versions.node.startsWith("20.") ? ` --interrupt-budget=${size}` : "";
}

const LONG_RUN_FLAGS = `--no-turbo-inlining --heap-growing-percent=40 --no-flush-bytecode${budget(1_000_000)}`;
const DEFAULT_FLAGS = `--turbo-inlining --heap-growing-percent=0 --flush-bytecode${budget(67_584)}`;

let isTuned = false;

/**
 * In a long run, V8's optimizer takes more CPU time from the checkers than it saves, and the heap would grow to four
 * times what is in use. V8 would also drop the compiled code of the start-up, which the code cache would then lack.
 * The flags are set after a delay, because a short run starts faster without them.
 */
export function tuneForLongRun(): void {
  setTimeout(() => {
    isTuned = true;
    setFlagsFromString(LONG_RUN_FLAGS);
  }, 400).unref();
}

/** V8 accepts compiled code only under the flags that it was saved with. */
export function restoreFlags(): void {
  if (isTuned) setFlagsFromString(DEFAULT_FLAGS);
}
