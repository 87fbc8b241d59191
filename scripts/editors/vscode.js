// VS Code is code-server on the loopback address, in Chromium.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import path from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium } from "playwright-core";
import { FAILURE, FIX, FIXED, fromManual, waitFor, write } from "./project.js";

/** @typedef {import("playwright-core").Page} Page */
/** @typedef {import("./project.js").Project} Project */

const SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.colorTheme": "Default Light Modern",
  "chat.disableAIFeatures": true,
  "editor.minimap.enabled": false,
  "editor.fontSize": 15,
  "editor.occurrencesHighlight": "off",
  "editor.wordBasedSuggestions": "off",
  "files.autoSave": "off",
  "security.workspace.trust.startupPrompt": "never",
};

/**
 * @param {string} name
 * @returns {string} the program's place on PATH
 */
function which(name) {
  return execFileSync("which", [name], { encoding: "utf8" }).trim();
}

/**
 * @param {Project} project
 * @returns {Promise<{ url: string, stop: () => Promise<unknown> }>}
 */
async function startCodeServer({ home, env: own }) {
  const { VSIX } = await import("./pack.js");
  const program = which("code-server");
  // Its extension host needs the Node that came with it. Without a gallery it contacts no marketplace.
  const env = { ...own, PATH: `${path.dirname(program)}${path.delimiter}${own.PATH}`, EXTENSIONS_GALLERY: "{}" };
  write(path.join(home, "data/code-server/User/settings.json"), JSON.stringify(SETTINGS));
  execFileSync(program, ["--install-extension", VSIX], { env, stdio: "inherit" });
  const args = ["--auth", "none", "--bind-addr", "127.0.0.1:0", "--disable-telemetry", "--disable-update-check"];
  const child = spawn(program, args, { env, detached: true, stdio: ["ignore", "pipe", "inherit"] });
  const exited = once(child, "exit");
  const stop = () => (child.pid !== undefined && process.kill(-child.pid, "SIGTERM") ? exited : Promise.resolve());
  for await (const line of createInterface(child.stdout)) {
    const url = /listening on (http:\S+)/.exec(line)?.[1];
    if (url === undefined) continue;
    child.stdout.resume();
    return { url, stop };
  }
  throw new Error("code-server did not start");
}

/**
 * @param {Page} page
 * @param {string} selector
 * @param {string} text
 * @returns {Promise<boolean>}
 */
async function shows(page, selector, text) {
  const texts = await page.locator(`${selector}:visible`).allInnerTexts();
  return texts.some((one) => one.replaceAll("\u00a0", " ").includes(text));
}

/**
 * @param {Page} page
 * @param {string} text what to type into the command palette: `>` and a command, or `:LINE:COLUMN`
 * @returns {Promise<void>}
 */
async function palette(page, text) {
  await page.keyboard.press("F1");
  await page.locator(".quick-input-box input").fill(text);
  await page
    .locator(".quick-input-list .monaco-list-row", { hasText: text.startsWith(">") ? text.slice(1) : /line \d/i })
    .first()
    .waitFor();
  await page.keyboard.press("Enter");
}

/**
 * A file that is opened through the URL gets no squiggles, so this goes through the Explorer.
 * @param {Page} page
 * @param {string} url
 * @param {string} folder
 * @returns {Promise<void>}
 */
async function openTest(page, url, folder) {
  await page.goto(`${url}?folder=${encodeURIComponent(folder)}`);
  for (const name of ["tests", "lists.md"]) await page.locator(".explorer-item", { hasText: name }).first().click();
  await page.locator(".view-line", { hasText: "reveal_type" }).waitFor();
}

/**
 * @param {Page} page
 * @returns {Promise<void>}
 */
async function trustFolder(page) {
  await page.locator(".statusbar-item", { hasText: "Restricted Mode" }).click();
  await page
    .locator(".workspace-trust-editor .monaco-button", { hasText: /^Trust/ })
    .first()
    .click();
  await page
    .locator(".tab", { hasText: "Workspace Trust" })
    .locator(".codicon-close")
    .or(page.locator(".monaco-modal-editor-block .codicon-close"))
    .first()
    .click();
}

/**
 * @param {Page} page
 * @param {Project} project
 * @param {string | undefined} screenshot
 * @returns {Promise<void>}
 */
async function useTest(page, project, screenshot) {
  const squiggles = () => page.locator(".squiggly-error").count();
  await sleep(8000);
  await waitFor("nothing is checked in a workspace that is not trusted", async () => (await squiggles()) === 0);
  await trustFolder(page);
  await waitFor("the failure is underlined", async () => (await squiggles()) === 1);

  await page.locator('[id="status.problems"]').click();
  await waitFor(
    "it has the checkers' names",
    async () => (await shows(page, ".markers-panel", FAILURE)) && shows(page, ".markers-panel", "pyright"),
  );
  await page.locator(".view-line", { hasText: "# Lists" }).click();
  await palette(page, ":7:19");
  await page.keyboard.press("ControlOrMeta+.");
  await waitFor("the fix is offered", () => shows(page, ".action-widget", FIX));
  if (screenshot) await page.screenshot({ path: screenshot });
  await page.keyboard.press("Enter");
  await waitFor(
    "the fix removes the failure",
    async () => (await shows(page, ".view-line", FIXED)) && (await squiggles()) === 0,
  );
  await page.keyboard.press("ControlOrMeta+s");
  await waitFor("the file is saved", () => readFileSync(project.test, "utf8").includes(FIXED));

  await palette(page, ":8:7");
  await palette(page, ">Show or Focus Hover");
  await waitFor("the hover has the type", () => shows(page, ".monaco-hover", "list[str]"));
  await page.keyboard.press("Escape");
  await page.keyboard.press("End");
  await page.keyboard.type("; names.", { delay: 50 });
  await waitFor("the completion has a list's methods", () => shows(page, ".suggest-widget", "append"));
}

/**
 * @param {Page} page
 * @param {string} url
 * @param {Project} project
 * @returns {Promise<void>}
 */
async function openWithoutMdtest(page, url, { folder }) {
  // A folder inside a trusted one is trusted.
  const bare = path.join(folder, "bare");
  write(path.join(bare, "tests/lists.md"), fromManual("md"));
  await openTest(page, url, bare);
  await waitFor("without mdtest, it says what to install", () =>
    shows(page, ".notification-toast", "mdtest is not installed"),
  );
}

/**
 * @param {Project} project
 * @param {string} [screenshot] where to save a picture of the failure and its fix
 * @returns {Promise<void>}
 */
export async function vscode(project, screenshot) {
  const { url, stop } = await startCodeServer(project);
  try {
    const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? which("chromium") });
    const page = await browser.newPage({ viewport: { width: 1100, height: 580 } });
    page.setDefaultTimeout(60_000);
    page.on("dialog", (dialog) => dialog.accept());
    try {
      await page.route(
        (address) => !address.href.startsWith(url),
        (route) => route.abort(),
      );
      await openTest(page, url, project.folder);
      await useTest(page, project, screenshot);
      await openWithoutMdtest(page, url, project);
    } catch (error) {
      if (screenshot) await page.screenshot({ path: screenshot.replace(/(\.png)?$/, ".failed.png") });
      throw error;
    } finally {
      await browser.close();
    }
  } finally {
    await stop();
  }
}
