// Timing and memory of whole processes.
import { spawn, spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";

/** @typedef {{ command: readonly string[], cwd?: string, env?: NodeJS.ProcessEnv, expect: RegExp, before?: () => void }} Subject */

// With extra certificates Node takes about 100 ms longer to start, which would flatter every ratio against it.
const { NODE_EXTRA_CA_CERTS: _, ...inherited } = process.env;
export const ENVIRONMENT = inherited;

/**
 * @param {readonly number[]} values
 * @returns {number}
 */
export function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)] ?? Number.NaN;
}

/**
 * @param {Subject} subject
 * @returns {number} seconds. A run that does not print what it should is thrown, since it may have done less work.
 */
export function time({ command: [program = "", ...args], cwd, env, expect, before }) {
  before?.();
  const started = performance.now();
  const { stdout, stderr } = spawnSync(program, args, {
    cwd,
    env: { ...ENVIRONMENT, ...env },
    encoding: "utf8",
    maxBuffer: 2 ** 30,
  });
  const seconds = (performance.now() - started) / 1000;
  if (!expect.test(stdout?.slice(-2000)))
    throw new Error(`${program} did not print ${expect}:\n${stdout?.slice(-1500)}\n${stderr?.slice(-1500)}`);
  return seconds;
}

/**
 * Runs the subjects in turn, so that a busy spell of the machine hits all alike.
 * @param {number} rounds
 * @param {readonly Subject[]} subjects
 * @returns {number[]} the median time of each
 */
export function race(rounds, ...subjects) {
  const times = Array.from({ length: rounds }, () => subjects.map(time));
  return subjects.map((_, index) => median(times.map((round) => round[index] ?? 0)));
}

/**
 * @param {string | number} pid
 * @returns {number} the resident bytes of a process and of all below it. Linux only.
 */
export function treeMemory(pid) {
  try {
    const own = Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1] ?? 0) * 1024;
    const children = readdirSync(`/proc/${pid}/task`)
      .slice(0, 1)
      .flatMap((task) => readFileSync(`/proc/${pid}/task/${task}/children`, "utf8").split(" "));
    // Between fork and exec a child shows its parent's memory as its own.
    const program = commandOf(pid);
    return children
      .filter((child) => child !== "" && commandOf(child) !== program)
      .reduce((sum, child) => sum + treeMemory(child), own);
  } catch {
    return 0;
  }
}

/**
 * @param {string | number} pid
 * @returns {string}
 */
function commandOf(pid) {
  try {
    return readFileSync(`/proc/${pid}/cmdline`, "utf8");
  } catch {
    return "";
  }
}

/**
 * @param {Subject} subject
 * @returns {Promise<{ seconds: number, bytes: number }>} its time, and the peak memory of its whole process tree
 */
export async function profile({ command: [program = "", ...args], cwd, expect }) {
  const started = performance.now();
  const child = spawn(program, args, { cwd, env: ENVIRONMENT, stdio: ["ignore", "pipe", "inherit"] });
  let [output, bytes] = ["", 0];
  child.stdout.on("data", (chunk) => {
    output += chunk;
  });
  const sampler = setInterval(() => {
    bytes = Math.max(bytes, treeMemory(child.pid ?? 0));
  }, 20);
  await new Promise((resolve) => child.on("close", resolve));
  clearInterval(sampler);
  if (!expect.test(output)) throw new Error(`${program} did not print ${expect}:\n${output.slice(-1500)}`);
  return { seconds: (performance.now() - started) / 1000, bytes };
}
