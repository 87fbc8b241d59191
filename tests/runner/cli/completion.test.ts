import { expect, test } from "vitest";
import { folder } from "../../harness.js";

const work = () => folder({ "tests/area.md": "", "typing.md": "", ".hidden": "" });

test.each([
  [["t"], ["tests/", "typing.md"]],
  [["tests/"], ["tests/area.md"]],
  [["re"], ["review"]],
  [["-u", "re"], []],
  [["--update-"], ["--update-all", "--update-baseline"]],
  [
    ["init", "--"],
    ["--checker", "--verbose"],
  ],
  [
    ["-c", "ty,pyr"],
    ["ty,pyright", "ty,pyrefly"],
  ],
  [["--preset", "d"], ["docs"]],
  [["--config", "."], [".hidden"]],
  [["--timeout", ""], []],
])("completes %j", async (words, expected) => {
  const { stdout } = await work().cli(["--completion", "complete", "--", ...words]);
  const lines = stdout.split("\n").slice(0, -1);
  expect(lines.map((line) => line.split("\t")[0])).toEqual(expected);
});

test("prints a script for each shell, and names the shells that it knows", async () => {
  for (const shell of ["bash", "zsh", "fish"])
    expect((await work().cli(["--completion", shell])).stdout).toContain("mdtest --completion complete --");
  expect(await work().cli(["--completion", "tcsh"])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining("bash, zsh, fish"),
  });
});
