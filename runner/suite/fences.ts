import path from "node:path";
import { SOURCE_ROOT } from "../../checker/project/disk.js";
import type { Config } from "../config/config.js";
import { LineError } from "../errors/errors.js";
import { likelyMeant } from "../text/spelling.js";
import { looksAsserted } from "./assertions/parse.js";
import { isMystDirective, parseFenceInfo } from "./fence-info.js";
import { CONTAINER_MARKS, refuseSwallowedFences } from "./hidden-fences.js";
import type { Block } from "./markdown/blocks.js";
import type { CodeFence, Fence } from "./suite.js";

export type ClassifiedFence =
  | { readonly kind: "prose" }
  | { readonly kind: "settings" | "snapshot"; readonly fence: Fence }
  | { readonly kind: "code"; readonly fence: CodeFence };

const PYTHON = new Set(["py", "pyi", "ipynb"]);
const DATA = new Set(["toml", "text", "cfg", "pth"]);
/** Languages whose fences may show assertions without being tests. */
const QUOTING = new Set(["markdown", "md", "mdx", "yaml", "yml", "diff", "console"]);
/** Languages whose names are close to `python`, and no slip for it. */
const NO_SLIP = new Set(["cython", "ipython", "jython"]);

/**
 * The path in a line such as `` `pkg/a.py`: `` right before the fence. If text follows it, it may be a sentence about
 * a name, and only the fence's own extension makes it a path.
 */
function labelBefore(
  lines: readonly string[],
  fenceLine: number,
  previousEnd: number,
  language: string,
): string | undefined {
  const isBlank = (line: number): boolean => /^[ \t>]*$/.test(lines[line - 1] ?? "");
  let line = fenceLine - 1;
  while (line > previousEnd && isBlank(line)) line--;
  const text = lines[line - 1] ?? "";
  if (line <= previousEnd || !text.includes("`")) return undefined;
  const marks = CONTAINER_MARKS.exec(text)?.[0] ?? "";
  const startsParagraph = line - 1 === previousEnd || isBlank(line - 1) || /[^ \t>]/.test(marks);
  const [, span, after] = (startsParagraph && /^`([^`]+)`[ \t]*:[ \t]*(.?)/.exec(text.slice(marks.length))) || [];
  return after === "" || language === "text" || span?.toLowerCase().endsWith(`.${language}`) ? span : undefined;
}

/** The place of a path on the test's own disk, which nothing can leave. */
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

function refuseUncheckedAssertions(block: Block & { kind: "fence" }, language: string): void {
  if (QUOTING.has(language)) return;
  const meant =
    language.length > 3 && !NO_SLIP.has(language) ? likelyMeant(language, ["python", "snapshot"]) : undefined;
  if (meant === undefined && !block.lines.some(looksAsserted)) return;
  const what = language === "" ? "has no language" : `has the language \`${language}\``;
  const advice =
    meant === undefined ? "Set the language to `py` to check it" : `Did you mean \`${meant}\`? Correct the language`;
  throw new LineError(
    block.line,
    `this code block ${what}, so nothing in it is checked. ${advice}, or use \`ignore\` to leave it unchecked`,
  );
}

/** Decides what a fence is for. `previousEnd` is the last line of the block before it. */
export function classifyFence(
  block: Block & { kind: "fence" },
  lines: readonly string[],
  previousEnd: number,
  config: Config,
): ClassifiedFence {
  const { line, endLine } = block;
  refuseSwallowedFences(block, lines[line - 1] ?? "");
  const { language, ignored, title, only, skip, stage, deleted } = parseFenceInfo(
    block.info,
    [...config.known.keys()],
    line,
  );
  if (ignored) return { kind: "prose" };
  const fence: Fence = { line, endLine, lines: block.lines, only, skip };
  if (language === "snapshot") return { kind: "snapshot", fence };

  const written = labelBefore(lines, line, previousEnd, language) ?? title;
  const extension = written === undefined ? "" : path.posix.extname(written).slice(1).toLowerCase();
  const understood = PYTHON.has(language) || (DATA.has(language) && !config.settings.format?.["python-fences-only"]);
  if (
    !understood &&
    !(written !== undefined && extension !== "" && (extension === language || PYTHON.has(extension)))
  ) {
    refuseUncheckedAssertions(block, language);
    return { kind: "prose" };
  }
  if (written === undefined && language === "toml") {
    if (only || skip || stage > 1)
      throw new LineError(
        line,
        "a `toml` settings block applies to all checkers and stages. Remove `only=`, `skip=` and `stage=` from it",
      );
    return { kind: "settings", fence };
  }
  if (written === undefined && !PYTHON.has(language)) {
    throw new LineError(
      line,
      `a \`${language}\` code block needs a file name. Put a line such as \`name.txt\`: before it, or change the language to \`ignore\``,
    );
  }
  // Documentation tools know no `pyi`, so a title may give a stub the language `python`.
  const agrees = extension === language || (written === title && extension === "pyi" && language === "py");
  if (extension !== "" && language !== "text" && !agrees) {
    throw new LineError(
      line,
      `the path \`${written}\` does not match the code block's language \`${language}\`. Change the extension or the language`,
    );
  }
  if (language !== "py" && PYTHON.has(language) && written !== undefined && extension === "") {
    throw new LineError(
      line,
      `\`${written}\` is read as this code block's path, so it must end in .${language}. Add the extension, or reword the line`,
    );
  }
  if (deleted && (stage === 1 || block.lines.some((text) => text.trim() !== ""))) {
    throw new LineError(line, "a `deleted` code block must be empty and have a `stage=` of 2 or more");
  }
  const optionCount = isMystDirective(block.info) ? block.lines.findIndex((text) => !/^:[\w-]+:/.test(text)) : 0;
  const content = optionCount > 0 ? block.lines.map((text, index) => (index < optionCount ? "" : text)) : block.lines;
  const place = written === undefined ? undefined : testPath(written, line);
  return {
    kind: "code",
    fence: { ...fence, lines: content, language, path: place, label: written, stage, deleted, snapshots: [] },
  };
}
