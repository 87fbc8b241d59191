import { existsSync } from "node:fs";
import path from "node:path";
import { parse } from "smol-toml";
import { expect, test } from "vitest";
import { BUILT_IN_CHECKERS } from "../checker/registry.js";
import { schemaFor } from "../runner/config/schema.js";
import { reporters } from "../runner/report/reporters.js";
import { toPosix } from "../runner/text/paths.js";
import { needsPytest, PAGES, read, runExamples } from "./examples.js";
import { folder, ROOT } from "./harness.js";
import { settingsIn } from "./reference.js";

// The pages that need pytest are run where the wheel is installed.
test.each(PAGES.filter((page) => !needsPytest(page)))("the examples of %s work", (page) => runExamples(page, folder()));

/** The anchors of a page's headings, as GitHub makes them. */
const anchorsOf = (page) =>
  [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

const linksOf = (page) =>
  [
    ...read(page)
      .replace(/`[^`\n]*`/g, "")
      .matchAll(/\]\((?!http)([^)# ]*)(?:#([^)]*))?\)/g),
  ].map(([link, file, anchor]) => ({
    link,
    anchor,
    target: file === "" ? page : toPosix(path.join(path.dirname(page), file)),
  }));

test.each(PAGES)("the links of %s work", (page) => {
  const isBroken = ({ target, anchor }) =>
    !existsSync(path.join(ROOT, target)) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
  expect(
    linksOf(page)
      .filter(isBroken)
      .map(({ link }) => link),
  ).toEqual([]);
});

test("the README links to every page", () => {
  const linked = linksOf("README.md").map(({ target }) => target);
  expect(PAGES.filter((page) => page !== "README.md" && !linked.includes(page))).toEqual([]);
});

test("the example of each setting is valid, and sets that setting", () => {
  const schema = schemaFor("file", []);
  for (const { key, doc } of settingsIn(schema)) {
    const own = parse(doc.example);
    const table = key.startsWith("checker.") ? { checker: { name: { command: ["a"], format: "lsp", ...own } } } : own;
    expect(schema.safeParse(table).error, key).toBeUndefined();
    expect(doc.example).toContain(key.split(".").at(-1));
  }
});

test("the reference has every reporter, and each checker's versions", () => {
  const missing = (page, texts) =>
    texts.filter((text) => !read(`docs/reference/${page}.md`).replace(/ +/g, " ").includes(text));
  expect([
    ...missing(
      "reports",
      Object.keys(reporters).map((name) => `| \`${name}\` |`),
    ),
    ...missing(
      "checkers",
      BUILT_IN_CHECKERS.map(({ name, distribution: { pinned, oldest } }) => `| ${name} | ${pinned} | ${oldest} |`),
    ),
  ]).toEqual([]);
});
