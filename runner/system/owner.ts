// A temporary file has the process that made it in its name, so that a later run can tell whether it is still in use.

import { readFileSync, readlinkSync } from "node:fs";
import os from "node:os";
import { digest } from "../text/digest.js";

const TAG = /^([0-9a-f]{6})_(\d+)_(\d+)$/;

/** A process's start time, since ids are reused. It is "0" if the system does not say, and missing if the process has ended. */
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

/** Containers that share a folder and a host name still have separate process ids. */
function processSpace(): string {
  try {
    return readlinkSync("/proc/self/ns/pid");
  } catch {
    return "";
  }
}

let own: string | undefined;

/** Identifies this process, in a form that can be part of a file name. */
export function ownerTag(): string {
  own ??= `${digest([os.hostname(), processSpace()]).slice(0, 6)}_${process.pid}_${startOf(process.pid)}`;
  return own;
}

/** The state is unknown for a process on another machine, and for a text that is not a tag. */
export function ownerState(tag: string): "running" | "ended" | "unknown" {
  const [, machine, pid, start] = TAG.exec(tag) ?? [];
  if (!ownerTag().startsWith(`${machine}_`)) return "unknown";
  const now = startOf(Number(pid));
  return now !== undefined && (now === start || now === "0" || start === "0") ? "running" : "ended";
}
