import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { eventually, fakeTy, fence, folder, isAlive, POSIX, py, section } from "../../harness.js";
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

test("a flag that writes files is refused", async () => {
  const { exitCode, stderr } = await folder().cli(["--lsp", "-u"]);
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining("--lsp cannot be used with --update")]);
});
