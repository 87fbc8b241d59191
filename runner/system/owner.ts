// A temporary file has the process that made it in its name, so that a later run can tell whether it is still in use.

import { readFileSync, readlinkSync } from "node:fs";
import os from "node:os";
import { digest } from "../text/digest.js";

const TAG = /^([0-9a-f]{6})_(\d+)_(\d+)$/;

/** When a process started, where the system tells: its number may since have gone to another. Missing if it has ended. */
function startOf(pid: number): string | undefined {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ESRCH") return undefined;
  }
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, "latin1");
    const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    return fields[0] === "Z" ? undefined : (fields[19] ?? "0");
  } catch {
    return "0";
  }
}

/** Containers that share a folder and a host name still count their processes apart. */
function processSpace(): string {
  try {
    return readlinkSync("/proc/self/ns/pid");
  } catch {
    return "";
  }
}

let own: string | undefined;

/** This process, as part of a file's name. */
export function ownerTag(): string {
  own ??= `${digest([os.hostname(), processSpace()]).slice(0, 6)}_${process.pid}_${startOf(process.pid)}`;
  return own;
}

/** Nothing is known of a process on another machine, or of a text that is no tag. */
export function ownerState(tag: string): "running" | "ended" | "unknown" {
  const [, machine, pid, start] = TAG.exec(tag) ?? [];
  if (!ownerTag().startsWith(`${machine}_`)) return "unknown";
  const now = startOf(Number(pid));
  return now !== undefined && (now === start || now === "0" || start === "0") ? "running" : "ended";
}
