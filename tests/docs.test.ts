import { existsSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { BUILT_IN_CHECKERS } from "../checker/registry.js";
import { COMMANDS } from "../runner/cli/commands.js";
import { OPTIONS } from "../runner/cli/options.js";
import { RESERVED_NAMES } from "../runner/config/schema.js";
import { reporters } from "../runner/report/reporters.js";
import { needsPytest, PAGES, read, runExamples } from "./examples.js";
import { folder, ROOT } from "./harness.js";

// Those that need pytest are run where the wheel is installed.
test.each(PAGES.filter((page) => !needsPytest(page)))("the examples of %s work", (page) => runExamples(page, folder()));

test.each(PAGES)("the links of %s work", (page) => {
  const links = [...read(page).matchAll(/\]\((?!http)([^)#]*)(?:#([^)]*))?\)/g)];
  const broken = links.filter(([, file, anchor]) => {
    const target = file === "" ? page : path.join(path.dirname(page), file);
    if (!existsSync(path.join(ROOT, target))) return true;
    return anchor && !new RegExp(`^#+ ${anchor.replaceAll("-", " ")}$`, "im").test(read(target).replaceAll("`", ""));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test("the docs have every command, flag, key, reporter and checker", () => {
  const missing = (page, texts) => texts.filter((text) => !read(`docs/${page}.md`).replace(/ +/g, " ").includes(text));
  expect([
    ...missing(
      "cli",
      Object.keys(COMMANDS).map((name) => `\`mdtest ${name}\``),
    ),
    ...missing(
      "cli",
      Object.values(OPTIONS).map(({ flags, help }) => `| \`${flags}\` | ${help} |`),
    ),
    ...missing(
      "configuration",
      RESERVED_NAMES.map((key) => (key === "checker" ? "[checker." : `\`${key}`)),
    ),
    ...missing(
      "reports",
      Object.keys(reporters).map((name) => `\`${name}\``),
    ),
    ...missing(
      "checkers",
      BUILT_IN_CHECKERS.map(({ name, distribution: { pinned, oldest } }) => `| ${name} | ${pinned} | ${oldest} |`),
    ),
  ]).toEqual([]);
});
