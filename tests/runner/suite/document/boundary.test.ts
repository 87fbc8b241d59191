import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { expectPassed, failures, fence, folder, POSIX, py } from "../../../harness.js";

const DOCS = { "mdtest.toml": 'preset = "docs"' };
const SECRET = { "../private/key.py": "hunter2 = hunter2_value\n", "../private/key.md": py("hunter2") };
const OUTSIDE = expect.stringContaining("is outside the page's repository");

const pagesFor = (stem) => ({
  "literal.rst": `.. literalinclude:: ${stem}.py\n`,
  "code.rst": `.. include:: ${stem}.py\n   :code: python\n`,
  "text.rst": `.. include:: ${stem}.md\n`,
  "rooted.rst": `.. literalinclude:: /${stem}.py\n`,
  "myst.md": fence(`{literalinclude} ${stem}.py`, ""),
  "myst-text.md": fence(`{include} ${stem}.md`, ""),
  "snippet.md": py(`--8<-- "${stem}.py"`),
  "snippet-list.md": `--8<--\n${stem}.md\n--8<--\n`,
  "variants.md": `{* ${stem}.py *}\n`,
  "braces.md": py(`{!${stem}.py!}`),
  "quarto.qmd": `{{< include ${stem}.md >}}\n`,
  "attribute.md": fence(`python file=${stem}.py`, ""),
});

async function expectAllRefused(work, pages) {
  const report = await work.run({ filters: Object.keys(pages) });
  expect(failures(report).map(({ message }) => message)).toEqual(Object.keys(pages).map(() => OUTSIDE));
  expect(JSON.stringify(report)).not.toContain("hunter2");
}

test.each([
  ["a repository", { ".git/HEAD": "", "../mdtest.toml": 'preset = "docs"' }],
  ["a project without version control", DOCS],
])("no kind of include leaves %s", async (_, files) => {
  const pages = pagesFor("../private/key");
  await expectAllRefused(folder({ ...files, ...SECRET, ...pages }), pages);
});

test.runIf(POSIX)("nor does a link to a file or a folder, or an absolute path", async () => {
  for (const stem of ["key", "linked/key", undefined]) {
    const work = folder({ ".git/HEAD": "", ...DOCS, ...SECRET });
    symlinkSync("../private", work.path("linked"));
    for (const name of ["key.py", "key.md"]) symlinkSync(`../private/${name}`, work.path(name));
    const pages = pagesFor(stem ?? work.path("../private/key"));
    for (const [name, text] of Object.entries(pages)) work.write(name, text);
    await expectAllRefused(work, pages);
  }
});

test("nor does MkDocs' base_path, and git's own files are not included", async () => {
  const pages = { "a.md": py('--8<-- "key.py"'), "b.md": py('--8<-- ".git/config"') };
  const files = { ".git/config": "hunter2", "mkdocs.yml": "base_path: ../private" };
  await expectAllRefused(folder({ ...DOCS, ...SECRET, ...files, ...pages }), pages);
});

test("an included file cannot import from outside", async () => {
  const report = await folder({
    ...DOCS,
    ".git/HEAD": "",
    "../private/key.py": 'from typing import Final\nKEY: Final = "hunter2"\n',
    "leak.py": "from ..private.key import KEY\nsize: int = KEY\n",
    "a.rst": ".. literalinclude:: leak.py\n",
  }).run({ filters: ["a.rst"] });
  expect(report.summary.failed).toBe(1);
  expect(JSON.stringify(report)).not.toContain("hunter2");
});

test("the site does not show a file from outside", async () => {
  const work = folder({ ...DOCS, ...SECRET, ...pagesFor("../private/key") });
  await work.cli(["docs", "--out", "site"]);
  const files = readdirSync(work.path("site"), { recursive: true, withFileTypes: true }).filter((one) => one.isFile());
  const text = files.map((one) => readFileSync(path.join(one.parentPath, one.name), "utf8")).join("");
  expect([text.includes("is outside the page"), text.includes("hunter2")]).toEqual([true, false]);
});

test.each([".git/HEAD", ".hg/requires", "pyproject.toml", "setup.py"])(
  "a page with its own config file includes from the whole project, which %s marks",
  async (marker) => {
    const work = folder({
      [marker]: "",
      "docs/mdtest.toml": DOCS["mdtest.toml"],
      "docs/a.rst": ".. literalinclude:: ../examples/a.py\n",
      "examples/a.py": "size = 1\n",
    });
    expectPassed(await work.run({ cwd: work.path("docs") }), 1);
  },
);
