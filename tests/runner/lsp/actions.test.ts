import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { expect, test } from "vitest";
import { textEdits } from "../../../runner/lsp/actions/workspace-edit.js";
import { fence, folder, py, section } from "../../harness.js";
import { edited, editor } from "./editor.js";

const SUITE = [
  section("Reveals", py("reveal_type([1])  # revealed: str\n# revealed:\nreveal_type([b''])")),
  section("Errors", py("nope\n1  # error: [gone]")),
  section("Snapshot", py("# snapshot\nlacking"), fence("snapshot", "stale")),
].join("");
const titles = (actions) => actions.map(({ title }) => title);

test("an action on a failure changes that failure alone", async () => {
  const { work, type, after, actions } = await editor();
  type("a.md", SUITE);
  expect(await after("a.md", "[1]", "Correct this reveal (mdtest -u)")).toBe(SUITE.replace(": str", ": list[int]"));
  expect(await after("a.md", "# revealed:\n", "Fill in this reveal (mdtest -u)")).toBe(
    SUITE.replace("revealed:\n", "revealed: list[bytes]\n"),
  );
  expect(await after("a.md", "nope", "Assert this error (mdtest --update-all)")).toBe(
    SUITE.replace("nope", "nope  # error: [unresolved-reference]"),
  );
  expect(await after("a.md", "[gone]", "Remove or correct this assertion (mdtest --update-all)")).toBe(
    SUITE.replace("  # error: [gone]", ""),
  );
  const [before, rest] = (await after("a.md", "stale", "Update this snapshot (mdtest -u)")).split("```snapshot\n");
  expect([SUITE.startsWith(before), rest]).toEqual([true, expect.stringMatching(/^error\[unresolved-reference\]/)]);

  expect(await actions("a.md", "## Errors", { triggerKind: 2 })).toEqual([]);
  expect(await actions("a.md", "nope", { only: ["source.fixAll"] })).toEqual([]);
  expect(titles(await actions("a.md", "nope", { only: ["source"] }))).toEqual([
    "Update the whole file (mdtest -u)",
    "Update the whole file (mdtest --update-all)",
  ]);
  expect(work.list()).toEqual(["mdtest.toml"]);
});

test.each(["-u", "--update-all"])("the whole file gets what %s writes, on every checker", async (flag) => {
  const files = { "a.md": SUITE.replaceAll("\n", "\r\n"), "mdtest.toml": 'checkers = ["ty", "zuban"]\n' };
  const written = folder(files);
  await written.cli([flag]);
  const { work, type, after } = await editor(files);
  type("a.md");
  expect(await after("a.md", "nope", `Update the whole file (mdtest ${flag})`)).toBe(written.read("a.md"));
  expect(work.read("a.md")).toBe(files["a.md"]);
});

test("what an update refuses is not offered, and the reason is given", async () => {
  const { type, actions } = await editor();
  type("a.md", py("def f(x):\n    reveal_type(x)  # revealed: int"));
  expect(titles(await actions("a.md", "reveal_type"))).toEqual([
    "Correct this reveal (mdtest --update-all)",
    "Update the whole file (mdtest --update-all)",
  ]);
  type(
    "a.md",
    section(
      "A",
      fence("toml", '[environment]\npython-version = ["3.11", "3.12"]'),
      py("import sys\nreveal_type(sys.version_info.minor)  # revealed: str"),
    ),
  );
  expect(await actions("a.md", "reveal_type")).toMatchObject([
    { disabled: { reason: expect.stringContaining("conflict: ty gives different results") } },
  ]);
});

test("a snapshot file is created by the editor, and its arrival on disk is noticed", async () => {
  const files = {
    "a.md": section("A", "<!-- snapshot-diagnostics -->\n", py("nope  # error: [unresolved-reference]")),
  };
  const written = folder(files);
  await written.cli(["-u"]);
  const { work, type, editOf, shows } = await editor(files);
  type("a.md");
  const [create, fill] = (await editOf("a.md", "<!--", "Update this snapshot (mdtest -u)")).documentChanges;
  const name = `snapshots/${written.list("snapshots")[0]}`;
  expect([create.kind, fileURLToPath(create.uri), edited("", fill.edits)]).toEqual([
    "create",
    work.path(name),
    written.read(name),
  ]);
  expect(work.list()).toEqual(["a.md", "mdtest.toml"]);
  work.write(name, written.read(name));
  await shows("a.md", []);
});

test("an action removes a stale entry of the baseline", async () => {
  const work = folder({ "mdtest.toml": "", "a.md": section("A", py("old")) });
  await work.cli(["--update-baseline"]);
  const { type, editOf, uri } = await editor(work);
  type("a.md", section("A", py("1")));
  const { documentChanges } = await editOf("a.md", "## A", "Remove this from the baseline (mdtest -u)");
  expect(await editOf("a.md", "## A", "Update the whole file (mdtest -u)")).toEqual({ documentChanges });
  expect([documentChanges, work.list()]).toEqual([
    [{ kind: "delete", uri: uri("mdtest-baseline.toml") }],
    ["a.md", "mdtest-baseline.toml", "mdtest.toml"],
  ]);
});

test("an editor that cannot resolve actions gets their edits at once, also in a Python test", async () => {
  const { type, actions, uri } = await editor({ "t.py": "" }, { capabilities: {}, args: ["t.py"] });
  type("t.py", "nope\n");
  const [{ edit }] = await actions("t.py", "nope");
  expect(edited("nope\n", edit.changes[uri("t.py")])).toBe("nope  # error: [unresolved-reference]\n");
});

test.each([[[]], [["edit"]], [["edit", "command"]]])(
  "an update that accepts a regression warns, once it is chosen (the editor resolves %j)",
  async (properties) => {
    const capabilities = { textDocument: { codeAction: { resolveSupport: { properties } } } };
    const { type, actions, client } = await editor({}, { capabilities });
    type("a.md", py("len([])  # error: [invalid-argument-type]"));
    const action = (await actions("a.md", "len")).find(({ title }) => title.startsWith("Update the whole file"));
    expect(client.messages).toEqual([]);
    const { edit, command } = await client.rpc.sendRequest("codeAction/resolve", action);
    expect([edit !== undefined, command === undefined]).toEqual([true, properties.length === 1]);
    if (command) {
      expect(client.messages).toEqual([]);
      await client.rpc.sendRequest("workspace/executeCommand", command);
    }
    expect(client.messages).toEqual([expect.stringContaining("a.md:2 was updated, but check that this is intended")]);
  },
);

test("an API snapshot is written, shows what has changed in the library, and is updated", async () => {
  const { work, type, shows, after, actions } = await editor({
    "mdtest.toml": 'paths = ["src"]\n',
    "src/shapes/__init__.py": "def area(width: int) -> int: ...\n",
  });
  const TITLE = "Update the API snapshot (mdtest -u)";
  type("a.md", "# API\n\n<!-- api: shapes -->\n");
  await shows("a.md", [expect.stringContaining("3:<!-- api: shapes -->: the API snapshot is missing")]);
  const written = await after("a.md", "api:", TITLE);
  expect(written).toContain("def area(width: int) -> int: ...");
  expect(await after("a.md", "api:", "Update the whole file (mdtest -u)")).toBe(written);
  type("a.md", written);
  await shows("a.md", []);

  work.write("src/shapes/__init__.py", "def area(width: int) -> str: ...\n");
  await shows("a.md", [expect.stringMatching(/^10:def area.*`shapes.area` has changed.*-> str/s)]);
  expect(await after("a.md", "def area", TITLE)).toBe(written.replace("-> int", "-> str"));

  work.write("src/shapes/__init__.py", "def area(width) -> int: ...\n");
  await shows("a.md", [expect.stringContaining("Unknown")]);
  expect((await actions("a.md", "def area")).map(({ title }) => title)).toEqual([
    "Update the API snapshot (mdtest --update-all)",
    "Update the whole file (mdtest --update-all)",
  ]);
});

test("an action for an older text makes no edit", async () => {
  const { type, actions, client } = await editor();
  type("a.md", py("nope"));
  const [action] = await actions("a.md", "nope");
  type("a.md", `\n${py("nope")}`);
  expect((await client.rpc.sendRequest("codeAction/resolve", action)).edit).toBeUndefined();
  expect(client.messages).toEqual(["mdtest: nothing was updated: the file has changed. Try again"]);
});

test("text edits turn one text into the other", () => {
  const text = fc
    .array(fc.constantFrom("a", "b", "😀", "\n", "\r\n"), { maxLength: 30 })
    .map((parts) => parts.join(""));
  fc.assert(
    fc.property(text, text, (before, after) => edited(before, textEdits(before, after)) === after),
    { seed: 1 },
  );
});
