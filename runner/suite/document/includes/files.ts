import { existsSync } from "node:fs";
import path from "node:path";
import { remember, unique } from "../../../collections/collections.js";
import type { Config } from "../../../config/config.js";
import { LineError } from "../../../errors/errors.js";
import { LIMITS } from "../../../errors/limits.js";
import { readText } from "../../../text/encoding.js";
import { splitLines } from "../../../text/lines.js";
import { ancestorsUpTo, isFile, isFolder, realPath } from "../../../text/paths.js";
import { reasonOf } from "../../../text/reading.js";
import type { Appendix } from "../../suite.js";
import { type CodeLine, numbered } from "../example.js";
import { boundaryOf, rootOf } from "./boundary.js";
import { type SphinxSettings, sphinxSettings } from "./sphinx.js";
import { snippetFolders } from "./tools.js";

/**
 * The files that a page includes. Their lines are numbered after the page's last line, so that one number identifies
 * both the file and the line.
 */
export class PageFiles {
  readonly lines: string[];
  readonly appendices: Appendix[] = [];
  /** Every path that was tried, including missing ones, because creating a file there would change the page. */
  readonly inputs = new Set<string>();
  readonly #loaded = new Map<string, CodeLine[]>();
  readonly #open: string[] = [];
  #count = 0;
  #above?: string[];
  #isInside?: (file: string) => boolean;

  constructor(
    readonly page: string,
    lines: readonly string[],
    private readonly config: Config,
  ) {
    this.lines = [...lines];
  }

  /** The page's folder and those above it, as far as they belong to its project. */
  #folders(): string[] {
    this.#above ??= ancestorsUpTo(path.dirname(this.page), rootOf(this.page, this.config));
    return this.#above;
  }

  /** Whether the file is in the page's repository. No other file is read for the page. */
  mayRead(file: string): boolean {
    this.#isInside ??= boundaryOf(this.page, this.config);
    return this.#isInside(file);
  }

  #nearest(names: readonly string[]): string | undefined {
    const found = this.#folders()
      .flatMap((folder) => names.map((name) => path.join(folder, name)))
      .find((file) => isFile(file) && this.mayRead(file));
    if (found !== undefined) this.inputs.add(found);
    return found;
  }

  /** The settings in the manual's `conf.py`. */
  sphinxSettings(): SphinxSettings {
    const file = this.#nearest(["conf.py"]);
    return file === undefined ? {} : { ...sphinxSettings(file), file };
  }

  /**
   * The folders to resolve an include against. Sphinx uses the page's folder, or the manual's for a path that starts
   * with `/`. MkDocs uses the project's.
   */
  #bases(target: string, base: "page" | "project", line: number): string[] {
    const including = this.appendices.findLast(({ first }) => first <= line)?.file ?? this.page;
    if (base === "page" && !target.startsWith("/")) return [path.dirname(this.page), path.dirname(including)];
    const file = this.#nearest(base === "page" ? ["conf.py"] : ["mkdocs.yml", "mkdocs.yaml"]);
    const named = file === undefined ? [] : base === "page" ? [path.dirname(file)] : snippetFolders(file);
    return [...named, ...this.#folders().toReversed()];
  }

  /** The file that an include at this line means. */
  find(target: string, base: "page" | "project", line: number): string {
    if (target === "") throw new LineError(line, "this include names no file. Add the file's path");
    const candidates = unique(this.#bases(target, base, line).map((folder) => path.join(folder, target)));
    const files = candidates.filter((file) => !isFolder(file));
    for (const file of files) {
      const exists = existsSync(file);
      if (exists && !this.mayRead(file)) continue;
      this.inputs.add(file);
      if (exists) return file;
    }
    if (files.some(existsSync) || (path.isAbsolute(target) && existsSync(target) && !this.mayRead(target))) {
      throw new LineError(
        line,
        `the included file \`${target}\` is outside the page's repository or project. Copy it into the project, or skip the example`,
      );
    }
    throw new LineError(line, `the included file \`${target}\` was not found. Correct the path, or skip the example`);
  }

  append(texts: readonly string[], appendix: Omit<Appendix, "first">): CodeLine[] {
    const first = this.lines.length + 1;
    this.appendices.push({ ...appendix, first });
    for (const text of texts) this.lines.push(text);
    return numbered(texts, first);
  }

  /** The lines of a file that the include at `line` names. */
  load(file: string, line: number): CodeLine[] {
    return remember(this.#loaded, file, () => {
      try {
        return this.append(splitLines(readText(file).text.replace(/\r?\n$/, "")), { file });
      } catch (error) {
        const place = `${path.basename(file)}${error instanceof LineError ? `:${error.line}` : ""}`;
        throw new LineError(line, `the included file cannot be read: ${place}: ${reasonOf(error)}`);
      }
    });
  }

  /** Calls `read` for a part of an included file, and throws if the includes form a cycle or exceed a limit. */
  within<Result>(file: string, part: readonly CodeLine[], line: number, read: () => Result): Result {
    const key = `${realPath(file)}\0${part[0]?.line}\0${part.length}`;
    if (this.#open.includes(key) || part.some((own) => own.line === line) || this.#isWholePage(file, part)) {
      const names = [this.page, ...this.#open, file].map((open) => path.basename(open.split("\0")[0] ?? ""));
      throw new LineError(line, `these includes form a cycle: ${names.join(" → ")}. Remove one of them`);
    }
    if (this.#open.length >= LIMITS.markdownNesting)
      throw new LineError(
        line,
        `includes are nested deeper than the limit of ${LIMITS.markdownNesting}. Include the innermost file directly`,
      );
    if (++this.#count > LIMITS.filesPerTest)
      throw new LineError(line, `this page has more than the limit of ${LIMITS.filesPerTest} includes. Split the page`);
    this.#open.push(key);
    try {
      return read();
    } finally {
      this.#open.pop();
    }
  }

  #isWholePage(file: string, part: readonly CodeLine[]): boolean {
    return realPath(file) === realPath(this.page) && part.length === this.#loaded.get(file)?.length;
  }
}
