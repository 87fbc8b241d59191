import path from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { environmentWith } from "../../scripts/environments.js";
import { folder, ROOT } from "../harness.js";

const UNTOUCHED = `[Elsewhere](https://example.com/a.md), [below](#limits), \`[code](a.md)\` and \\*é\\*.

\`\`\`\`md
[In a fence](a.md)
\`\`\`\`
`;
const README = `${UNTOUCHED}
- [The *guide*](./docs/how-to/guide.md#start) and [the source][main]

[![A failure](docs/terminal.png)](runner/index.ts)

<img src="assets/logo.png" alt="Logo"> <a href='docs/a.md'>A</a>

| [Page](runner/a.md) |
| ------------------- |
| [\`b\`](docs/b.md)    |

[main]: runner/cli/main.ts
`;

async function rewritten(shipped, sourceUrl = "") {
  const script = [path.join(ROOT, "python/readme.py"), ...shipped];
  const options = { cwd: folder({ "README.md": README }).cwd, env: { MDTEST_SOURCE_URL: sourceUrl } };
  const { stdout } = await execa(environmentWith(["mistletoe"]), script, options);
  expect(stdout.slice(0, UNTOUCHED.length)).toBe(UNTOUCHED);
  return stdout
    .slice(UNTOUCHED.length)
    .replace(/ +/g, " ")
    .split("\n")
    .filter((line) => /\w/.test(line));
}

test("a link stays if its file is in the package, and otherwise becomes text", async () => {
  expect(await rewritten(["docs"])).toEqual([
    "- [The *guide*](./docs/how-to/guide.md#start) and the source (`runner/cli/main.ts`)",
    "![A failure](docs/terminal.png) (`runner/index.ts`)",
    '<img alt="Logo"> <a href="docs/a.md">A</a>',
    "| Page (`runner/a.md`) |",
    "| [`b`](docs/b.md) |",
  ]);
});

test("with the address of the source, every link and picture leads there", async () => {
  const url = "https://example.com/blob/v1";
  expect(await rewritten([], url)).toEqual([
    `- [The *guide*](${url}/docs/how-to/guide.md#start) and [the source](${url}/runner/cli/main.ts)`,
    `[![A failure](${url}/docs/terminal.png?raw=true)](${url}/runner/index.ts)`,
    `<img src="${url}/assets/logo.png?raw=true" alt="Logo"> <a href="${url}/docs/a.md">A</a>`,
    `| [Page](${url}/runner/a.md) |`,
    `| [\`b\`](${url}/docs/b.md) |`,
  ]);
});
