import { copyFileSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { SetupError } from "../../errors/errors.js";
import type { Verdict } from "../../judge/verdict.js";
import { run } from "../../pipeline.js";
import type { Invocation } from "../../terminal/invocation.js";
import { outputFor } from "../../terminal/output.js";
import { commandName } from "../../terminal/print.js";
import { withProgress } from "../../terminal/progress.js";
import { runOptionsOf } from "../../terminal/run-options.js";
import { displayPath, isWithin } from "../../text/paths.js";
import { plural } from "../../text/spelling.js";
import { articleOf } from "./article.js";
import { codeDrawer } from "./code.js";
import { frontPage } from "./front.js";
import { layout } from "./layout.js";
import { type Site, siteOf, urlOf } from "./model.js";

const ASSETS = ["site.css", "site.js"];
/** Lists the files of the last build, which are the only ones that the next may replace or remove. */
const MANIFEST = ".mdtest-site";

async function filesOf(site: Site): Promise<Map<string, string>> {
  const drawCode = await codeDrawer();
  const articles = new Map(site.pages.map((page) => [page, articleOf(page, site, drawCode)]));
  const index = [...articles].flatMap(([page, { sections }]) =>
    [...sections.values()].map(({ id, title, text }) => ({
      url: `${urlOf(page.href)}#${id}`,
      page: page.title.replaceAll("`", ""),
      title,
      text: text.replace(/\s+/g, " ").toLowerCase(),
    })),
  );
  return new Map([
    ["index.html", layout(site, undefined, frontPage(site, articles))],
    // A script, since a page that is opened from disk may not fetch JSON.
    ["search.js", `globalThis.mdtestSections = ${JSON.stringify(index)};\n`],
    ...[...articles].map(([page, { body }]): [string, string] => [page.href, layout(site, page, body)]),
  ]);
}

function publish(files: ReadonlyMap<string, string>, out: string): void {
  const manifest = path.join(out, MANIFEST);
  const earlier = existsSync(manifest) ? readFileSync(manifest, "utf8").split("\n").filter(Boolean) : [];
  const names = [...files.keys(), ...ASSETS];
  const foreign = names.find((name) => !earlier.includes(name) && existsSync(path.join(out, name)));
  if (foreign !== undefined)
    throw new SetupError(`${displayPath(path.join(out, foreign))} was not written by mdtest, and is never overwritten`);
  mkdirSync(out, { recursive: true });
  for (const old of earlier.map((name) => path.join(out, name))) if (isWithin(out, old)) rmSync(old, { force: true });
  writeFileSync(manifest, names.join("\n"));
  for (const name of ASSETS) copyFileSync(new URL(`./${name}`, import.meta.url), path.join(out, name));
  for (const [name, content] of files) {
    mkdirSync(path.dirname(path.join(out, name)), { recursive: true });
    writeFileSync(path.join(out, name), content);
  }
}

export async function docsCommand(invocation: Invocation): Promise<number> {
  const { out, title = "Typing tests" } = invocation.flags;
  const check = `\`${commandName()} run docs --preset docs\``;
  const meant = existsSync("docs")
    ? `. \`docs\` is the command that builds a site. To check the folder of that name, write ${check}`
    : "";
  if (out === undefined) throw new SetupError(`say where the site goes: --out DIR${meant}`);
  const output = await outputFor(invocation.flags);
  const report = await withProgress(async (progress) => {
    const options = runOptionsOf(invocation, progress);
    const verdicts: Verdict[] = [];
    const onVerdict = (verdict: Verdict): void => {
      verdicts.push(verdict);
      options.onVerdict?.(verdict);
    };
    const ran = await run({ ...options, update: undefined, onVerdict });
    // A run of nothing but malformed suites leaves the last site as it is.
    if (!ran.complete || verdicts.length === 0) return ran;
    progress.show("Writing the site");
    const site = siteOf(verdicts, title);
    publish(await filesOf(site), path.resolve(out));
    const notice = `Wrote ${plural(site.pages.length, "suite")} to ${displayPath(path.resolve(out, "index.html"))}`;
    return { ...ran, notices: [...ran.notices, notice] };
  });
  return output(report, performance.now() / 1000);
}
