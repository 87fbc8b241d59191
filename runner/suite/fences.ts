import path from "node:path";
import { SOURCE_ROOT } from "../../checker/project/disk.js";
import type { Config } from "../config/config.js";
import { LineError } from "../errors/errors.js";
import { likelyMeant } from "../text/spelling.js";
import { looksAsserted } from "./assertions/parse.js";
import { type FenceInfo, isMystDirective, parseFenceInfo } from "./fence-info.js";
import { CONTAINER_MARKS, refuseSwallowedFences } from "./hidden-fences.js";
import type { Block } from "./markdown/blocks.js";
import type { CodeFence, Fence } from "./suite.js";

type FenceBlock = Block & { kind: "fence" };

/** The first and the last line of the text before a fence. */
export interface Prose {
  readonly from: number;
  readonly to: number;
}

export type ClassifiedFence =
  | { readonly kind: "prose" }
  | { readonly kind: "settings" | "snapshot"; readonly fence: Fence }
  | { readonly kind: "code"; readonly fence: CodeFence };

const PYTHON = new Set(["py", "pyi", "ipynb"]);
const DATA = new Set(["toml", "text", "cfg", "pth"]);
/** Languages whose fences may show assertions without being tests. */
const QUOTING = new Set(["markdown", "md", "mdx", "yaml", "yml", "diff", "console"]);
/** Real languages whose names are close to `python`, and must not be reported as typos. */
const SIMILAR_LANGUAGES = new Set(["cython", "ipython", "jython"]);

/**
 * The path in a line such as `` `pkg/a.py`: `` just before the fence. If more text follows, the line may be a sentence
 * about a name, so it counts as a path only if its extension matches the fence's language.
 */
function labelIn(lines: readonly string[], { from, to }: Prose, language: string): string | undefined {
  const isBlank = (line: number): boolean => /^[ \t>]*$/.test(lines[line - 1] ?? "");
  let line = to;
  while (line >= from && isBlank(line)) line--;
  const text = lines[line - 1] ?? "";
  if (line < from || !text.includes("`")) return undefined;
  const marks = CONTAINER_MARKS.exec(text)?.[0] ?? "";
  const startsParagraph = line === from || isBlank(line - 1) || /[^ \t>]/.test(marks);
  const [, span, after] = (startsParagraph && /^`([^`]+)`[ \t]*:[ \t]*(.?)/.exec(text.slice(marks.length))) || [];
  return after === "" || language === "text" || span?.toLowerCase().endsWith(`.${language}`) ? span : undefined;
}

/** Resolves a path in the test's virtual file system. Throws if the path leads out of it. */
export function testPath(written: string, line: number): string {
  const slashed = written.replaceAll("\\", "/");
  const fromRoot = path.posix.normalize(slashed.startsWith("/") ? `./${slashed}` : `.${SOURCE_ROOT}/${slashed}`);
  if (fromRoot === ".." || fromRoot.startsWith("../") || /^[a-z]:/i.test(slashed)) {
    throw new LineError(
      line,
      `the path \`${written}\` leads out of the test's own folder. Use a path such as \`pkg/a.py\``,
    );
  }
  return path.posix.join("/", fromRoot);
}

function refuseUncheckedAssertions(block: FenceBlock, language: string): void {
  if (QUOTING.has(language)) return;
  const meant =
    language.length > 3 && !SIMILAR_LANGUAGES.has(language) ? likelyMeant(language, ["python", "snapshot"]) : undefined;
  if (meant === undefined && !block.lines.some(looksAsserted)) return;
  const what = language === "" ? "has no language" : `has the language \`${language}\``;
  const advice =
    meant === undefined ? "Set the language to `py` to check it" : `Did you mean \`${meant}\`? Correct the language`;
  throw new LineError(
    block.line,
    `this code block ${what}, so nothing in it is checked. ${advice}, or use \`ignore\` to leave it unchecked`,
  );
}

function extensionOf(written: string | undefined): string {
  return written === undefined ? "" : path.posix.extname(written).slice(1).toLowerCase();
}

/** The extension of the files in a language that a custom checker names. */
function extensionFor(language: string, { known }: Config): string | undefined {
  const owner = [...known.values()].find(({ languages = {} }) => Object.hasOwn(languages, language));
  return owner?.languages?.[language];
}

/** Whether a fence with this language and path belongs to the test, as a file or as its settings. */
function isPartOfTest(language: string, written: string | undefined, { settings }: Config): boolean {
  if (PYTHON.has(language) || (DATA.has(language) && !settings.format?.["python-fences-only"])) return true;
  const extension = extensionOf(written);
  return extension !== "" && (extension === language || PYTHON.has(extension));
}

/** What is wrong with the path of a fence that is a file of the test, or with its lack of one. */
function pathProblem(written: string | undefined, { language, title }: FenceInfo): string | undefined {
  if (written === undefined) {
    if (PYTHON.has(language)) return undefined;
    return `a \`${language}\` code block needs a file name. Put a line such as \`name.txt\`: before it, or change the language to \`ignore\``;
  }
  const extension = extensionOf(written);
  if (extension === "") {
    if (language === "py" || !PYTHON.has(language)) return undefined;
    return `\`${written}\` is read as this code block's path, so it must end in .${language}. Add the extension, or reword the line`;
  }
  // Documentation tools do not know `pyi`, so a stub that is named by a title may have the language `python`.
  const isTitledStub = written === title && extension === "pyi" && language === "py";
  if (extension === language || language === "text" || isTitledStub) return undefined;
  return `the path \`${written}\` does not match the code block's language \`${language}\`. Change the extension or the language`;
}

/** The options at the start of a MyST directive become empty lines, so that the code keeps its line numbers. */
function withoutMystOptions({ info, lines }: FenceBlock): readonly string[] {
  const count = isMystDirective(info) ? lines.findIndex((text) => !/^:[\w-]+:/.test(text)) : 0;
  return count > 0 ? lines.map((text, index) => (index < count ? "" : text)) : lines;
}

function codeFence(block: FenceBlock, info: FenceInfo, written: string | undefined): CodeFence {
  const { line, endLine } = block;
  const { language, only, skip, stage, deleted } = info;
  if (deleted && (stage === 1 || block.lines.some((text) => text.trim() !== "")))
    throw new LineError(line, "a `deleted` code block must be empty and have a `stage=` of 2 or more");
  const place = written === undefined ? undefined : testPath(written, line);
  const lines = withoutMystOptions(block);
  return { line, endLine, lines, only, skip, language, path: place, label: written, stage, deleted, snapshots: [] };
}

/** Decides what a fence is for. */
export function classifyFence(
  block: FenceBlock,
  lines: readonly string[],
  before: Prose,
  config: Config,
): ClassifiedFence {
  const { line, endLine } = block;
  refuseSwallowedFences(block, lines[line - 1] ?? "");
  const parsed = parseFenceInfo(block.info, [...config.known.keys()], line);
  const ownExtension = extensionFor(parsed.language, config);
  const info = { ...parsed, language: ownExtension ?? parsed.language };
  const { language, only, skip } = info;
  if (info.ignored) return { kind: "prose" };
  const fence: Fence = { line, endLine, lines: block.lines, only, skip };
  if (language === "snapshot") return { kind: "snapshot", fence };

  const written = labelIn(lines, before, language) ?? info.title;
  if (ownExtension === undefined && !isPartOfTest(language, written, config)) {
    refuseUncheckedAssertions(block, language);
    return { kind: "prose" };
  }
  if (written !== undefined || language !== "toml") {
    const problem = ownExtension !== undefined && written === undefined ? undefined : pathProblem(written, info);
    if (problem !== undefined) throw new LineError(line, problem);
    return { kind: "code", fence: codeFence(block, info, written) };
  }
  if (only || skip || info.stage > 1) {
    const message = "a `toml` settings block applies to all checkers and stages";
    throw new LineError(line, `${message}. Remove \`only=\`, \`skip=\` and \`stage=\` from it`);
  }
  return { kind: "settings", fence };
}
