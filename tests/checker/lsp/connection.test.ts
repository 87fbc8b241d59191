import { expect, onTestFinished, test } from "vitest";
import { connect } from "../../../checker/lsp/connection.js";
import { check, expectPassed, fence, folder, py, ROOT } from "../../harness.js";

/** Answers a request with the error `code` the first `times` times, and then with the number of tries. */
const SERVER = `const rpc = require(require.resolve("vscode-jsonrpc/node", { paths: [${JSON.stringify(ROOT)}] }));
const connection = rpc.createMessageConnection(process.stdin, process.stdout);
const tries = {};
connection.onRequest((method, { code = -32802, times = 1 }) => {
  tries[method] = (tries[method] ?? 0) + 1;
  return tries[method] <= times ? new rpc.ResponseError(code, "not now") : tries[method];
});
connection.listen();`;

async function connectToServer() {
  const work = folder({ "server.cjs": SERVER });
  const project = { root: work.cwd, files: [], setup: { env: {} }, timeoutMs: 60_000 };
  const tool = { signal: new AbortController().signal };
  const connection = await connect([process.execPath, work.path("server.cjs")], project, tool);
  onTestFinished(() => connection.close());
  return (method, params, timeoutMs = 60_000) =>
    connection.exchange(timeoutMs, () => connection.request(method, params));
}

test("any request that the server cancels is sent again", async () => {
  const ask = await connectToServer();
  expect(await ask("textDocument/diagnostic", { code: -32800, times: 3 })).toBe(4);
  expect(await ask("textDocument/hover", { code: -32801, times: 3 })).toBe(4);
  expect(await ask("textDocument/completion", { code: -32802, times: 3 })).toBe(4);
});

test("a request that fails for another reason is not sent again", async () => {
  const ask = await connectToServer();
  await expect(ask("textDocument/hover", { code: -32603 })).rejects.toMatchObject({ kind: "crash" });
});

test("a request that is always cancelled ends at the time limit", async () => {
  const ask = await connectToServer();
  await expect(ask("textDocument/hover", { times: 1e9 }, 200)).rejects.toMatchObject({ kind: "timeout" });
});

test("stages pass on pyrefly 1.0, which cancels requests after an edit", async () => {
  const stages = [2, 3, 4].map((stage) => fence(`py stage=${stage}`, `size: int = ${stage}`));
  const markdown = [py('size: int = "a"  # error: [bad-assignment]'), ...stages].join("\n");
  expectPassed(await check(markdown, { checkers: ["pyrefly@1.0.0"] }), 1);
});
