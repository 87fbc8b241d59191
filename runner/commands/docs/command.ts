import { existsSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { readRegularFile } from "../../../checker/project/read.js";
import { unique } from "../../collections/collections.js";
import { measureWithProgress, statusFor, TESTS_FAILED } from "../../coverage/command.js";
import type { Measurement } from "../../coverage/measure.js";
import { describeAnnotation, totalLine } from "../../coverage/report.js";
import { SetupError } from "../../errors/errors.js";
import type { Verdict } from "../../judge/verdict.js";
import { type RunOptions, run } from "../../pipeline.js";
import { removeFile, saveFile } from "../../system/write.js";
import type { Invocation } from "../../terminal/invocation.js";
import { outputFor } from "../../terminal/output.js";
import { commandName } from "../../terminal/print.js";
import { type Progress, withProgress } from "../../terminal/progress.js";
import { runOptionsOf } from "../../terminal/run-options.js";
import { displayPath, isWithin, realPath } from "../../text/paths.js";
import { readLines } from "../../text/reading.js";
import { plural } from "../../text/spelling.js";
import { articleOf } from "./article.js";
import { siteOf } from "./assemble.js";
import { codeDrawer, loadTokenizer } from "./code.js";
import { coveragePages } from "./coverage.js";
import { frontPage } from "./front.js";
import { FRONT, layout } from "./layout.js";
import { type Page, type Site, urlOf } from "./model.js";

const ASSETS = ["site.css", "site.js"];
/** Lists the files of the last build, which are the only ones that the next may replace or remove. */
const MANIFEST = ".mdtest-site";

async function filesOf(site: Site): Promise<Map<string, string>> {
  const tokenize = await loadTokenizer();
  const drawCode = codeDrawer(tokenize);
  const articles = new Map(
    [...site.pages, site.introduction ?? []].flat().map((page) => [page, articleOf(page, site, drawCode)]),
  );
  const codesAt = ({ tests }: Page, line: number): string[] =>
    tests
      .filter(({ test }) => test.line === line)
      .flatMap(({ verdicts }) =>
        verdicts.flatMap(({ lines }) =>
          lines.flatMap(({ diagnostics }) =>
            diagnostics.flatMap(
              ({ code, revealed, unimportedReveal }) => (revealed === undefined && !unimportedReveal && code) || [],
            ),
          ),
        ),
      );
  const index = [...articles].flatMap(([page, { sections }]) =>
    [...sections].map(([line, { id, title, text }]) => ({
      url: `${urlOf(page.href)}#${id}`,
      page: page.title.replaceAll("`", ""),
      title,
      text: [text.replace(/\s+/g, " "), ...unique(codesAt(page, line))].join(" ").toLowerCase(),
    })),
  );
  return new Map([
    [FRONT.href, layout(site, FRONT, frontPage(site, articles))],
    // The index is a script, because a page that is opened from disk cannot fetch JSON.
    ["search.js", `globalThis.mdtestSections = ${JSON.stringify(index)};\n`],
    ...[...articles]
      .filter(([page]) => page !== site.introduction)
      .map(([page, { body }]) => [page.href, layout(site, { ...page, kind: "article" }, body)] as const),
    ...coveragePages(site, tokenize),
  ]);
}

function publish(pages: ReadonlyMap<string, string>, out: string): void {
  const manifest = path.join(out, MANIFEST);
  const earlier = new Set(existsSync(manifest) ? readLines(manifest).filter(Boolean) : []);
  const files = new Map([
    ...ASSETS.map((name) => [name, readRegularFile(fileURLToPath(new URL(`./${name}`, import.meta.url)))] as const),
    ...[...pages].map(([name, text]) => [name, Buffer.from(text)] as const),
  ]);
  const foreign = [...files.keys()].find((name) => !earlier.has(name) && existsSync(path.join(out, name)));
  if (foreign !== undefined) {
    const shown = displayPath(path.join(out, foreign));
    throw new SetupError(
      `${shown} was not written by mdtest, and is never overwritten. Move it, or choose another folder with --out`,
    );
  }
  const list = (names: readonly string[]): void => saveFile(manifest, names.join("\n"), { replaces: () => true });
  // If the build is interrupted, the manifest still lists every file of this build and of the last one.
  list(unique([...earlier, ...files.keys()]));
  // Old files go first, because a new name may differ only in case, which some file systems ignore.
  for (const old of [...earlier].filter((name) => !files.has(name)).map((name) => path.join(out, name))) {
    if (isWithin(realPath(out), realPath(path.dirname(old)))) removeFile(old);
  }
  for (const [name, bytes] of files) saveFile(path.join(out, name), bytes, { replaces: () => earlier.has(name) });
  list([...files.keys()]);
}

/** Runs the suites, and measures their coverage if the flags ask for it. */
async function runSuites({ flags }: Invocation, options: RunOptions, progress: Progress): Promise<Measurement> {
  if (!flags.coverage && flags.failUnder === undefined) return { report: await run(options) };
  const { report, coverage } = await measureWithProgress(flags, options, progress);
  if (coverage) {
    const problems = coverage.annotations.flatMap((one) =>
      one.problem === undefined ? [] : `No answer for ${describeAnnotation(one)}: ${one.problem}`,
    );
    const notices = [...report.notices, ...coverage.notices, ...problems, totalLine(coverage.summary)];
    return { report: { ...report, notices }, coverage };
  }
  return { report: report.complete ? { ...report, errors: [...report.errors, TESTS_FAILED] } : report };
}

export async function docsCommand(invocation: Invocation): Promise<number> {
  const { out, title } = invocation.flags;
  const check = `\`${commandName()} run docs --preset docs\``;
  const meant = existsSync("docs")
    ? `. \`docs\` is the command that builds a site. To check the folder of that name, write ${check}`
    : "";
  if (out === undefined) throw new SetupError(`say where the site goes: --out DIR${meant}`);
  const output = await outputFor(invocation.flags);
  const { report, coverage } = await withProgress(async (progress): Promise<Measurement> => {
    const options = runOptionsOf(invocation, progress);
    const verdicts: Verdict[] = [];
    const onVerdict = (verdict: Verdict): void => {
      verdicts.push(verdict);
      options.onVerdict?.(verdict);
    };
    const { report: ran, coverage } = await runSuites(
      invocation,
      { ...options, update: undefined, onVerdict },
      progress,
    );
    // If every suite is malformed, the last site is kept.
    if (!ran.complete || verdicts.length === 0) return { report: ran };
    progress.show("Writing the site");
    const site = { ...(await siteOf(verdicts, title)), coverage };
    publish(await filesOf(site), path.resolve(out));
    const notice = `Wrote ${plural(site.pages.filter(({ tests }) => tests.length > 0).length, "suite")} to ${displayPath(path.resolve(out, "index.html"))}`;
    return { report: { ...ran, notices: [...ran.notices, notice] }, coverage };
  });
  const status = output(report, performance.now() / 1000);
  return status === 0 && coverage ? statusFor(coverage, invocation.flags) : status;
}
