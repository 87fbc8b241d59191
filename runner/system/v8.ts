const LONG_RUN_FLAGS = "--no-turbo-inlining --heap-growing-percent=40";

/**
 * In a long run, V8's inlining takes more of the cores from the checkers than it gives back, and its heap would grow
 * to four times what is in use. A short run is over before this, and starts faster without it.
 */
export function tuneForLongRun(): void {
  setTimeout(() => void import("node:v8").then((v8) => v8.setFlagsFromString(LONG_RUN_FLAGS)), 400).unref();
}
