// Workloads of the language server.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { CLI } from "../cli.js";
import { Client } from "../editors/client.js";
import { installedTool } from "../environments.js";
import { ENVIRONMENT, median, treeMemory } from "./measure.js";

/** @typedef {import("./subjects.js").Row} Row */

const TESTS = 200;
/** The line and column of `x` in the first reveal of a snippet, and the lines of the suite before that snippet. */
const [HOVER, LINES_BEFORE] = [{ line: 3, character: 16 }, 3];

/**
 * @param {number} number
 * @param {string} expected
 * @returns {string}
 */
function snippet(number, expected) {
  return `from typing_extensions import reveal_type\n\ndef f(x: list[int]) -> None:\n    reveal_type(x[${number}])  # revealed: ${expected}\n`;
}

/**
 * @param {number} edit
 * @returns {string} a suite whose first test has new code, and fails with a message that names this edit
 */
function suite(edit) {
  const code = (/** @type {number} */ n) => (n === 0 ? snippet(TESTS + edit, `Edit${edit}x`) : snippet(n, "int"));
  return Array.from({ length: TESTS }, (_, n) => `## Test ${n}\n\n\`\`\`python\n${code(n)}\`\`\`\n`).join("\n");
}

/**
 * @param {() => Promise<unknown>} work
 * @returns {Promise<number>}
 */
async function milliseconds(work) {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

/** mdtest's server with the suite open. */
class Typist {
  /** @param {string} folder */
  constructor(folder) {
    const file = path.join(folder, "typed.md");
    writeFileSync(file, "");
    this.uri = pathToFileURL(file).href;
    this.client = new Client([process.execPath, CLI, "--lsp", "typed.md"], folder, ENVIRONMENT);
    this.ready = this.client.initialize({ initializationOptions: { debounce: 0 } });
  }

  /**
   * @param {number} edit
   * @returns {Promise<number>} the time until its verdict
   */
  async type(edit) {
    const text = suite(edit);
    await this.ready;
    return milliseconds(() => {
      this.client.setText(this.uri, text);
      return this.client.until(
        this.uri,
        (found) => found.length === 1 && String(found[0]?.message).includes(`Edit${edit}x`),
      );
    });
  }
}

/**
 * @param {string} folder
 * @returns {Promise<Row>}
 */
async function keystroke(folder) {
  const file = path.join(folder, "watched/a.md");
  mkdirSync(path.dirname(file));
  writeFileSync(file, suite(0));
  const watcher = spawn(process.execPath, [CLI, "--watch"], {
    cwd: path.dirname(file),
    env: ENVIRONMENT,
    stdio: ["pipe", "pipe", "inherit"],
  });
  const verdict = (/** @type {number} */ edit) =>
    new Promise((resolve) => {
      watcher.stdout
        .removeAllListeners("data")
        .on("data", (chunk) => String(chunk).includes(`Edit${edit}x`) && resolve(0));
    });
  await verdict(0);
  const typist = new Typist(folder);
  await typist.type(0);
  const [typed, saved] = [/** @type {number[]} */ ([]), /** @type {number[]} */ ([])];
  for (let edit = 1; edit <= 31; edit++) {
    await sleep(150);
    typed.push(await typist.type(edit));
    await sleep(150);
    const text = suite(edit);
    saved.push(await milliseconds(() => Promise.all([verdict(edit), writeFileSync(file, text)])));
  }
  watcher.stdin.end("q");
  await Promise.all([typist.client.stop(), once(watcher, "exit")]);
  const work = `A keystroke in a suite of ${TESTS} tests on ty, beside a save in watch mode`;
  return { work, ours: median(typed), theirs: median(saved), unit: "ms" };
}

/**
 * @param {Client} client
 * @param {string} uri
 * @param {number} linesBefore
 * @returns {Promise<number>}
 */
function hoverTime(client, uri, linesBefore) {
  const position = { ...HOVER, line: HOVER.line + linesBefore };
  return milliseconds(async () => {
    const answer = await client.rpc.sendRequest("textDocument/hover", { textDocument: { uri }, position });
    if (!JSON.stringify(answer).includes("list[int]")) throw new Error(`wrong hover: ${JSON.stringify(answer)}`);
  });
}

/**
 * @param {string} folder
 * @returns {Promise<Row>}
 */
async function hover(folder) {
  const typist = new Typist(folder);
  await typist.type(0);
  const file = path.join(folder, "bare/a.py");
  const uri = pathToFileURL(file).href;
  mkdirSync(path.dirname(file));
  writeFileSync(file, snippet(0, "int"));
  const bare = new Client([installedTool("ty-1.5.0") ?? "", "server"], path.dirname(file), ENVIRONMENT);
  await bare.initialize({ initializationOptions: { logLevel: "error" } });
  bare.setText(uri, snippet(0, "int"), "python");
  const [own, theirs] = [/** @type {number[]} */ ([]), /** @type {number[]} */ ([])];
  for (let round = 0; round < 101; round++) {
    own.push(await hoverTime(typist.client, typist.uri, LINES_BEFORE));
    theirs.push(await hoverTime(bare, uri, 0));
  }
  await Promise.all([typist.client.stop(), bare.stop()]);
  return { work: "A warm hover, beside ty's own server", ours: median(own), theirs: median(theirs), unit: "ms" };
}

/**
 * @param {string} folder
 * @returns {Promise<Row>}
 */
async function memory(folder) {
  const typist = new Typist(folder);
  const megabytes = [];
  for (let edit = 0; edit <= 1000; edit++) {
    await typist.type(edit);
    megabytes.push(treeMemory(typist.client.process.pid ?? 0) / 1e6);
  }
  await typist.client.stop();
  // One reading depends on when the garbage was last collected.
  const [ours, theirs] = [median(megabytes.slice(-21)), median(megabytes.slice(80, 101))];
  return { work: "Memory after 1,000 edits, checkers included, beside that after 100", ours, theirs, unit: "MB" };
}

/** @type {import("./subjects.js").Workload} */
export async function editor(folder) {
  return [await keystroke(folder), await hover(folder), await memory(folder)];
}
