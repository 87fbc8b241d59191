import { execa } from "execa";
import { expect, test } from "vitest";
import { withoutCiCommands } from "../../../runner/text/ci-log.js";
import { powerShellString, shellWords } from "../../../runner/text/shell.js";
import { fence, folder, POSIX, py, section } from "../../harness.js";

const TITLE = "::notice::a ##[warning]b ##vso[task.complete]c";
const FILES = { [POSIX ? "::notice::a.md" : "a.md"]: section(TITLE, py('size: int = "##[group]d"')) };
const commandsIn = (text) => text.match(/^\s*::\w+|##(?:vso)?\[[\w.]*/gim) ?? [];

test("text is changed only where a CI service would find a command", () => {
  const same = "a.md::b, x[::2], ## [title], # error: [code]";
  expect([same, "a\n \t::b::c", ":::", "###[a] ##VSO[b]"].map(withoutCiCommands)).toEqual([
    same,
    "a\n \t: :b::c",
    ": ::",
    "## #[a] # #VSO[b]",
  ]);
});

test("no report prints a command that comes from a name or from code", async () => {
  const names = "full,concise,grouped,pylint,json,json-lines,junit,gitlab,sarif,rdjson,markdown,github,azure";
  const { all } = await folder(FILES).cli(["--reporter", names]);
  expect(commandsIn(all)).toEqual(["::error", "##vso[task.logissue"]);
});

test("nor does a list or an error, and JSON still reads back", async () => {
  const work = folder(FILES);
  const json = await work.cli(["list", "--reporter", "json"]);
  expect(JSON.parse(json.stdout).tests[0].name).toContain(TITLE);
  const [list, error] = [await work.cli(["list"]), await work.cli(["a\n::notice::b ##[c]"])];
  expect([list.exitCode, error.exitCode, commandsIn(json.all + list.all + error.all)]).toEqual([0, 2, []]);
});

test.runIf(POSIX)("a shell reads quoted words back unchanged", async () => {
  const words = [TITLE, "a\n::b", "it's $(id) `id`", "\x1b[0m\r1", "=ls", ""];
  const quoted = shellWords(words);
  const { stdout } = await execa("bash", ["-c", `printf '%s\\0' ${quoted}`]);
  expect([stdout.split("\0").slice(0, -1), withoutCiCommands(quoted)]).toEqual([words, quoted]);
});

test("a PowerShell string does not end at a typographic quote", () => {
  expect(powerShellString("a’; b '")).toBe("'a’’; b '''");
});

test.runIf(POSIX)("the command that --verbose shows sets a variable of any name, and runs nothing else", async () => {
  const settings = 'env = { "A;touch $HOME/ran;B" = "1\\n  $ touch ran", "-i" = "2" }';
  const work = folder({ "a.md": fence("toml", settings) + py("size = 1") });
  const { stderr } = await work.cli(["--verbose"], { env: { TMPDIR: work.cwd } });
  const commands = [...stderr.matchAll(/^ +\$ (.*)/gm)].map(([, command]) => command);
  const again = await execa("bash", ["-ec", commands.join("\n")], { cwd: work.cwd, env: { HOME: work.cwd } });
  expect([commands.length, again.exitCode, work.list().includes("ran")]).toEqual([1, 0, false]);
});
