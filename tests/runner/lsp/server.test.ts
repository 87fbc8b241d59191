import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { Client } from "../../../scripts/editors/client.js";
import { CLI, eventually, fakeTy, fence, folder, isAlive, POSIX, py, QUIET, section } from "../../harness.js";
import { editor } from "./editor.js";

test("half-typed text never ends the server, and no request fails", async () => {
  const text = section(
    "A",
    fence("toml", '[environment]\npython-version = "3.12"'),
    py("x = [1]\nx.pop(0)  # error: [a]"),
  );
  const { type, shows, client, uri } = await editor();
  for (let length = 0; length < text.length; length += 7) {
    const lines = text.slice(0, length).split("\n");
    // The fence is closed while its content is still being typed.
    type("a.md", lines.join("\n") + (length % 2 === 0 ? "\n```\n" : ""));
    const position = { line: lines.length - 1, character: lines.at(-1).length };
    const params = {
      textDocument: { uri: uri("a.md") },
      position,
      range: { start: position, end: position },
      context: { diagnostics: [] },
    };
    for (const method of ["hover", "completion", "signatureHelp", "definition", "documentSymbol", "codeAction"])
      await client.rpc.sendRequest(`textDocument/${method}`, params);
  }
  client.setText("untitled:1", py("nope"));
  type("a.md", text);
  await shows("a.md", [expect.stringContaining("nothing matches")]);
  expect([client.messages, await client.stop()]).toEqual([[], 0]);
});

/** An editor whose checker hangs on the word `hang`, and the id of the process that hangs. */
async function hanging(options) {
  const temporary = folder();
  const fake = await fakeTy('if (text.includes("hang")) wait(600_000);');
  const files = { "fake.cjs": fake, "mdtest.toml": 'checkers = ["ty=./fake.cjs"]\n' };
  const self = await editor(files, { env: { TMPDIR: temporary.cwd, TEMP: temporary.cwd }, ...options });
  self.type("a.md", py("hang"));
  await eventually(() => existsSync(self.work.path("calls.log")) && self.work.read("calls.log")).toMatch(/\n/);
  return { ...self, temporary, pid: self.work.read("calls.log").split("\n")[0] };
}

test("a checker that hangs is reported when its time is up", async () => {
  const { shows, pid } = await hanging({ args: ["--timeout", "2"] });
  await shows("a.md", [expect.stringMatching(/^1:.*: ty .*2 s/)]);
  await eventually(() => isAlive(pid)).toBe(false);
});

test("a hung checker does not hold up the next text, and a language server that crashes gives no answer", async () => {
  const { type, shows, ask, client } = await hanging({ args: ["--timeout", "500"] });
  type("a.md", py("nope"));
  await shows("a.md", [expect.stringContaining("`nope`")]);
  expect(await ask("hover", "a.md", "nope")).toBeNull();
  expect(client.messages).toEqual([expect.stringContaining("ty's language server gave no answer")]);
});

const WAYS_TO_GO = {
  "says goodbye": (client) => client.stop(),
  "closes the pipe": (client) => client.process.stdin.end(),
  ...(POSIX && { "sends a signal": (client) => client.process.kill("SIGTERM") }),
  dies: (_, owner) => owner.kill("SIGKILL"),
};

test.each(Object.keys(WAYS_TO_GO))("when the editor %s, no process or temporary file stays behind", async (way) => {
  const owner = spawn(process.execPath, ["-e", "setInterval(() => {}, 1000)"]);
  onTestFinished(() => void owner.kill());
  const { client, pid, temporary } = await hanging({ args: ["--stdio", `--clientProcessId=${owner.pid}`] });
  await WAYS_TO_GO[way](client, owner);
  await client.exited;
  await eventually(() => isAlive(pid)).toBe(false);
  expect(temporary.list()).toEqual([]);
});

test.each([
  [[], 1],
  [["initialize"], 1],
  [["initialize", "shutdown"], 0],
])("after %j, requests are answered as the protocol says, and `exit` gives %i", async (steps, status) => {
  const work = folder({ "mdtest.toml": "" });
  const client = new Client([process.execPath, CLI, "--lsp"], work.cwd, { ...process.env, ...QUIET });
  onTestFinished(() => void client.process.kill());
  const uri = pathToFileURL(work.path("a.md")).href;
  const codeOf = (method, params) =>
    client.rpc.sendRequest(method, params).then(
      () => undefined,
      ({ code }) => code,
    );
  const symbols = () => codeOf("textDocument/documentSymbol", { textDocument: { uri } });
  client.setText(uri, py("nope"));
  expect([await symbols(), await codeOf("shutdown", {})]).toEqual([-32002, -32002]);
  if (steps.includes("initialize")) {
    await client.initialize();
    expect([await symbols(), await codeOf("initialize", { capabilities: {} })]).toEqual([undefined, -32600]);
  }
  if (steps.includes("shutdown")) {
    await client.rpc.sendRequest("shutdown");
    client.setText(`${uri}.md`, "<!-- skp -->");
    expect([await symbols(), await codeOf("shutdown", {})]).toEqual([-32600, -32600]);
  }
  await client.rpc.sendNotification("exit");
  expect([await client.exited, client.published]).toEqual([status, []]);
});

test("a flag that writes files is refused", async () => {
  const { exitCode, stderr } = await folder().cli(["--lsp", "-u"]);
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining("--lsp cannot be used with --update")]);
});
