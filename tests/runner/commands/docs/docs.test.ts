import { existsSync, mkdtempSync, rmSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { execa } from "execa";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { findExecutable } from "../../../../runner/system/programs.js";
import { CLI, folder, py, ROOT, section } from "../../../harness.js";

const executablePath =
  process.env.CHROMIUM ?? ["chromium", "chromium-browser", "google-chrome"].map(findExecutable).find(Boolean);

describe.runIf(executablePath || process.env.CI)("in Chromium", () => {
  let browser = null;
  let site = "";
  beforeAll(async () => {
    site = mkdtempSync(path.join(os.tmpdir(), "site-"));
    await execa(process.execPath, [CLI, "docs", "resources/mdtest", "-c", "ty,mypy,zuban", "--out", site], {
      cwd: ROOT,
    });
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

  test("the front page lists tests by checker, filters to disagreements, and links to sections", async () => {
    const { page, trouble } = await open("index.html");
    const rows = page.locator("tbody tr:not(.suite):visible");
    expect(await rows.count()).toBeGreaterThan(120);
    await page.getByLabel("Only where checkers disagree").check();
    expect(await rows.allInnerTexts()).toContainEqual(expect.stringContaining("Bound in one branch"));
    expect(await rows.allInnerTexts()).not.toContainEqual(expect.stringContaining("Bound in both"));
    await page.getByRole("link", { name: "Bound in one branch" }).click();
    expect(await page.locator(":target").innerText()).toContain("Bound in one branch");
    expect(trouble).toEqual([]);
  });

  test("each line shows what the chosen checker says, and the keyboard switches between them", async () => {
    const { page } = await open("suites/callables.html");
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

  test("search works by keyboard", async () => {
    const { page } = await open("suites/narrowing/assert.html");
    await page.keyboard.press("/");
    await page.keyboard.type("invariant containers");
    await page.keyboard.press("ArrowDown");
    await page.keyboard.press("Enter");
    await page.waitForURL(/generics\.html#mutable-containers-are-invariant$/);
    expect(await page.title()).toContain("Generics");
  });

  test("the theme follows the system until it is switched", async () => {
    const { page } = await open("index.html", { colorScheme: "dark" });
    const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    expect(await background()).toBe("rgb(15, 18, 24)");
    await page.getByLabel("Switch between light and dark").click();
    expect(await background()).toBe("rgb(255, 255, 255)");
  });

  test.each(["index.html", "suites/generics.html"])("%s fits a phone", async (file) => {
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
