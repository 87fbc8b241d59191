import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { execa } from "execa";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { findExecutable } from "../../../../runner/system/programs.js";
import { CLI, folder, py, section } from "../../../harness.js";

const executablePath =
  process.env.CHROMIUM ?? ["chromium", "chromium-browser", "google-chrome"].map(findExecutable).find(Boolean);

const GUIDE = {
  "README.md": "# A guide\n\nIt is short.\n\n1. [Values](values/README.md)\n2. [Calls](calls/README.md)\n",
  "values/README.md": "# Values\n\n1. [Numbers](numbers.md)\n2. [Lists](lists.md)\n",
  "values/lists.md": `# Lists\n\n${section("A list has one type", py("reveal_type([input()])  # revealed: list[str]"))}`,
  "values/numbers.md": [
    "# Numbers\n\n",
    section(
      "Another answer",
      py("def f(x):\n    # mypy-revealed: Any\n    # zuban-revealed: Any\n    reveal_type(x)  # revealed: Unknown"),
    ),
    section("A missed error", py("# mypy-error: none\n1 / 0  # error")),
    section("A known bug", "<!-- xfail mypy: it divides -->\n", py("1 / 0  # error")),
    section("Another code", py("# mypy-error: [arg-type]\nlen(1)  # error: [invalid-argument-type]")),
    section("Not for all", "<!-- skip zuban -->\n", py("x = 1")),
  ].join(""),
  "calls/README.md": "# Calls\n\nSee [callables](callables.md).\n",
  "calls/callables.md": `# Callables\n\n${section(
    "A callable takes its arguments",
    py(
      "from typing import Callable\ndef use(convert: Callable[[int], str]) -> None:\n    reveal_type(convert)  # revealed: (int, /) -> str\n    # error: [missing-argument]\n    convert()",
    ),
  )}`,
};

describe.runIf(executablePath || process.env.CI)("in Chromium", () => {
  let browser = null;
  let site = "";
  beforeAll(async () => {
    site = mkdtempSync(path.join(os.tmpdir(), "site-"));
    for (const [file, text] of Object.entries(GUIDE)) {
      mkdirSync(path.dirname(path.join(site, "guide", file)), { recursive: true });
      writeFileSync(path.join(site, "guide", file), text);
    }
    await execa(process.execPath, [CLI, "docs", "guide", "-c", "ty,mypy,zuban", "--out", site], { cwd: site });
    browser = await chromium.launch({
      executablePath,
      args: ["--disable-background-networking", "--disable-component-update", "--disable-sync"],
    });
  });
  afterAll(async () => {
    await browser?.close();
    rmSync(site, { recursive: true, force: true });
  });

  async function open(file, options = {}, root = site) {
    const page = await browser.newPage({ offline: true, ...options });
    const trouble = [];
    page.on("request", (request) => request.url().startsWith("file:") || trouble.push(request.url()));
    page.on("pageerror", (error) => trouble.push(error.message));
    page.on("console", (message) => trouble.push(message.text()));
    await page.goto(pathToFileURL(path.join(root, file)).href);
    return { page, trouble };
  }

  test("the front page counts each status apart, and has the chapters in the order of the README", async () => {
    const { page, trouble } = await open("index.html");
    const rows = await page.getByRole("table", { name: "Totals" }).locator("tbody tr").all();
    expect(await Promise.all(rows.map((row) => row.locator("td").allInnerTexts()))).toEqual([
      ["7", "4", "5"],
      ["0", "1", "1"],
      ["0", "2", "0"],
      ["0", "0", "1"],
    ]);
    expect(await page.locator("summary .name").allInnerTexts()).toEqual(["Values 6 tests", "Calls 1 test"]);
    expect([await page.title(), await page.locator("tr.test:visible").count()]).toEqual(["A guide", 0]);
    await page.locator(".chapter summary").first().press("Enter");
    expect(await page.locator("tr.suite:visible a").allInnerTexts()).toEqual(["Numbers", "Lists"]);
    expect(trouble).toEqual([]);
  });

  test("it filters by checker and by status, and links to sections", async () => {
    const { page } = await open("index.html");
    const shown = () => page.locator("tr.test:visible a").allInnerTexts();
    await page.getByLabel("Status").selectOption("falls short");
    expect(await shown()).toEqual(["A missed error", "A known bug"]);
    await page.getByLabel("Checker").selectOption("ty");
    expect([await shown(), await page.locator("output").innerText()]).toEqual([[], "0 tests"]);
    await page.getByLabel("Checker").selectOption("mypy");
    await page.getByRole("link", { name: "A known bug" }).click();
    expect(await page.locator(":target").innerText()).toContain("A known bug");
    await page.getByRole("link", { name: "Next" }).click();
    expect(await page.title()).toBe("Lists · A guide");
  });

  test("code is copied without its assertions", async () => {
    const { page } = await open("suites/calls/callables.html", { permissions: ["clipboard-read", "clipboard-write"] });
    await page.getByRole("button", { name: "Copy" }).press("Enter");
    await page.getByText("Copied").waitFor();
    const copied = await page.evaluate(() => navigator.clipboard.readText());
    expect(copied.split(/\r?\n/).slice(2)).toEqual(["    reveal_type(convert)", "    convert()", ""]);
  });

  test("each line shows what the chosen checker says, and the keyboard switches between them", async () => {
    const { page } = await open("suites/calls/callables.html");
    const shown = () =>
      page.locator(".line", { hasText: "reveal_type(convert)" }).locator(".remark:visible").allInnerTexts();
    expect(await shown()).toEqual(["(int, /) -> str"]);
    await page.getByRole("radio", { name: "All" }).focus();
    await page.keyboard.press("ArrowRight");
    await page.keyboard.press("ArrowRight");
    expect(await shown()).toEqual(["def (int) -> str"]);
    expect(await page.locator(".error:visible").first().innerText()).toContain("call-arg");
    expect(await page.locator("main").innerText()).not.toContain("# revealed");
  });

  test.each(["takes arguments", "call-arg"])("a search for %j works by keyboard", async (words) => {
    const { page } = await open("suites/values/README.html");
    await page.keyboard.press("/");
    await page.keyboard.type(words);
    await page.keyboard.press("ArrowDown");
    await page.keyboard.press("Enter");
    await page.waitForURL(/callables\.html#a-callable-takes-its-arguments$/);
    expect(await page.title()).toContain("Callables");
  });

  test("the theme follows the system until it is switched", async () => {
    const { page } = await open("index.html", { colorScheme: "dark" });
    const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    expect(await background()).toBe("rgb(15, 18, 24)");
    await page.getByLabel("Switch between light and dark").click();
    expect(await background()).toBe("rgb(255, 255, 255)");
  });

  test.each(["index.html", "suites/calls/callables.html"])("%s fits a phone", async (file) => {
    const { page } = await open(file, { viewport: { width: 360, height: 700 } });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    await page.getByRole("button", { name: "Menu" }).click();
    expect(await page.getByRole("navigation").isVisible()).toBe(true);
  });

  test("nothing in a suite runs or loads", async () => {
    const attack = "<img src=x onerror=console.log(1)>";
    const prose = `<script>console.log(1)</script>\n\n[a](javascript:console.log(1)) [b][c] <javascript:console.log(1)> ![d](https://example.invalid/d.png) [e](b.md#b)\n\n[c]: JaVaScRiPt:console.log(1)\n`;
    const work = folder({
      "a.md": section(attack, prose, py(`reveal_type("${attack}")  # revealed: int`)),
      "b.md": section("B", py("")),
    });
    expect((await work.cli(["docs", "--out", "site"])).exitCode).toBe(1);
    const { page, trouble } = await open("site/suites/a.html", {}, work.cwd);
    await page.getByLabel("Search").fill("img");
    expect(await page.locator("body :is(img, script)").count()).toBe(0);
    expect(
      await page.locator("main p a").evaluateAll((links) => links.map((link) => link.getAttribute("href"))),
    ).toEqual(["https://example.invalid/d.png", "b.html#b"]);
    expect(await page.locator(".failure").innerText()).toContain(attack);
    expect(trouble).toEqual([]);
  });
});

test("several releases of a checker share a column, which says since when a test holds", async () => {
  const work = folder({
    "a.md": [
      section("Always", py("x = 1")),
      section("New", py('"a".nope  # ty-error: [missing-attribute]')),
      section("Old", py('"a".nope  # ty-error: [unresolved-attribute]')),
    ].join(""),
  });
  await work.cli(["docs", "-c", "ty@1.5.0,ty@0.0.74", "--out", "site"]);
  expect(work.read("site/index.html").match(/(?:since|until) [\d.]+/g)).toEqual([
    "since 0.0.74",
    "since 1.5.0",
    "until 0.0.74",
  ]);
});

test("a new build removes its own stale pages, and overwrites nobody else's", async () => {
  const work = folder({ "a.md": py(""), "b.md": py(""), "mine/index.html": "mine" });
  await work.cli(["docs", "--out", "site"]);
  await work.cli(["docs", "a.md", "--out", "site"]);
  expect(["a", "b"].map((name) => existsSync(work.path(`site/suites/${name}.html`)))).toEqual([true, false]);
  expect([(await work.cli(["docs", "--out", "mine"])).exitCode, work.read("mine/index.html")]).toEqual([2, "mine"]);
});

test("a run of nothing but malformed suites leaves the site as it is", async () => {
  const work = folder({ "a.md": py("x = 1") });
  await work.cli(["docs", "a.md", "--out", "site"]);
  const before = work.list("site");
  work.write("a.md", "```py\n");
  expect((await work.cli(["docs", "a.md", "--out", "site"])).exitCode).toBe(1);
  expect(work.list("site")).toEqual(before);
});

test("reStructuredText, docstrings and included files are drawn with each error under its own line", async () => {
  const work = folder({
    "a.rst":
      "Title\n=====\n\n- Use ``len``::\n\n    first = 1\n    len(first)\n    last = 2\n\n.. literalinclude:: code/b.py",
    "code/b.py": "chr('a')\nend = 3",
    "c.py": 'def f() -> None:\n    """Use:\n\n    >>> f(1)\n    >>> f()\n    """',
  });
  await work.cli(["docs", "a.rst", "c.py", "--preset", "docs", "--out", "site"]);
  const text = (file) => work.read(`site/suites/${file}.html`).replace(/<[^>]*>/g, "");
  expect(work.read("site/suites/a.rst.html")).toMatch(/<h1 id="title">.*<li>.*<code>len<\/code>/s);
  expect(text("a.rst")).toMatch(
    /len\(first\)\ninvalid-argument-type.*last = 2.*code\/b\.py.*chr.*\ninvalid-arg.*end = 3/s,
  );
  expect(text("c.py")).toMatch(/f\(1\)\ntoo-many-positional-arguments.*f\(\)/s);
});
