// By default V8 reserves up to 10 GB of address space for each WebAssembly memory, which `ulimit -v` can forbid.

import { readFileSync } from "node:fs";
import { createRequire as makeRequire } from "node:module";

/** Makes V8 check bounds instead. Node reads this flag only when it starts. */
const FLAG = "--disable-wasm-trap-handler";
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Whether this process has a limit on its address space and was started without the flag. Only Linux enforces one. */
export function needsRestart(): boolean {
  if (process.platform !== "linux" || process.execArgv.includes(FLAG)) return false;
  try {
    return /^Max address space +\d/m.test(readFileSync("/proc/self/limits", "latin1"));
  } catch {
    return false;
  }
}

/** Runs the same command line in a Node that has the flag, and ends as that one does. */
export function restart(): void {
  const args = [FLAG, ...process.execArgv, ...process.argv.slice(1)];
  // Since Node 22.15 a process can replace itself, and this call does not return.
  (process as { execve?(file: string, args: string[]): never }).execve?.(process.execPath, [process.execPath, ...args]);
  // An import would load this module in every run.
  const { spawn } = makeRequire(import.meta.url)("node:child_process") as typeof import("node:child_process");
  const child = spawn(process.execPath, args, { stdio: "inherit" });
  // A terminal sends Ctrl-C to both processes, and a second signal would cut the gentle stop short.
  const hasTerminal = process.stdout.isTTY || process.stderr.isTTY;
  for (const name of SIGNALS) process.on(name, () => (name === "SIGINT" && hasTerminal) || child.kill(name));
  child.on("error", (error) => {
    process.stderr.write(`error: cannot start Node: ${error.message}\n`);
    process.exit(2);
  });
  child.on("exit", (status, signal) => {
    process.exitCode = status ?? 2;
    if (signal) process.removeAllListeners(signal).kill(process.pid, signal);
  });
}
