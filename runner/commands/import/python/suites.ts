import { readFileSync } from "node:fs";
import path from "node:path";
import { stringify } from "smol-toml";
import { globSync } from "tinyglobby";
import { mypy } from "../../../../checker/adapters/mypy/mypy.js";
import type { Checker, Table } from "../../../../checker/checker.js";
import { Modules } from "../../../../checker/project/libraries.js";
import { STANDARD_MODULES } from "../../../../checker/project/standard-modules.js";
import { importsIn } from "../../../../checker/python/imports.js";
import { BUILT_IN_CHECKERS, STARTER_CHECKERS } from "../../../../checker/registry.js";
import { layer } from "../../../../checker/settings/tables.js";
import { groupBy, remember, unique } from "../../../collections/collections.js";
import { SetupError } from "../../../errors/errors.js";
import type { Invocation } from "../../../terminal/invocation.js";
import { fenced } from "../../../text/markdown.js";
import { displayPath } from "../../../text/paths.js";
import { readLines } from "../../../text/reading.js";
import type { Imported, Source } from "../imported.js";
import { titleOf } from "../imported.js";
import { Untranslatable } from "../untranslatable.js";
import type { Bundle } from "./bundle.js";
import { bundleOf } from "./bundle.js";
import { hasMarks } from "./marks.js";
import { projectOf, unusedSettings } from "./project.js";
import { asHelper, checkersIn, translateFile } from "./translate.js";

interface Read extends Bundle {
  readonly source: Source;
}

/** Whether a file has anything that only a type checker looks at. */
export function testsTypes(text: string): boolean {
  return /\b(?:assert|reveal)_type\(/.test(text) || hasMarks(text);
}

/** Turns Python files into suites, one a file. */
class PythonImport {
  readonly lost: string[] = [];
  readonly #lines = new Map<string, string[]>();
  readonly #marked = new Map<string, boolean>();

  linesOf(file: string): string[] {
    return remember(this.#lines, file, () => readLines(file));
  }

  /** Gives nothing, and lists the file, if it cannot be translated. */
  attempt<Result>(file: string, work: () => Result): Result[] {
    try {
      return [work()];
    } catch (error) {
      if (!(error instanceof Untranslatable || error instanceof SetupError)) throw error;
      const place = error instanceof SetupError ? error.place : { file: displayPath(file), line: error.line ?? 1 };
      const cause = place?.file === displayPath(file) ? "" : `, which ${displayPath(file)} needs`;
      this.lost.push(`${place?.file ?? displayPath(file)}:${place?.line ?? 1}${cause}: ${error.message}`);
      return [];
    }
  }

  /** A file with marks is of the conformance suite, and so is any in a folder where most have them. */
  keepsIgnores(file: string): boolean {
    const folder = path.dirname(file);
    const isMarked = (place: string): boolean =>
      remember(this.#marked, place, () => hasMarks(readFileSync(place, "latin1")));
    const mostAre = (): boolean => {
      const siblings = globSync("*.{py,pyi}", { cwd: folder, absolute: true });
      return siblings.filter(isMarked).length > siblings.length / 2;
    };
    return isMarked(file) || remember(this.#marked, folder, mostAre);
  }

  markdown({ source, root, helpers, keepsName }: Read, used: readonly Checker[], settings: Table): string {
    // What a checker finds in a helper is no part of the test.
    const isEntry = helpers.length > 0 && !keepsName;
    const block = (file: string, isNamed: boolean): string => {
      const lines = this.linesOf(file);
      const code =
        isNamed && isEntry
          ? asHelper(lines)
          : translateFile(lines, { keepsIgnores: this.keepsIgnores(source.file), used });
      return `${isNamed ? `\`${displayPath(file, root)}\`:\n\n` : ""}${fenced(code, file.endsWith(".pyi") ? "pyi" : "py")}`;
    };
    const toml = stringify({ ...settings, ...(isEntry && { "entry-only": true }) }).trim();
    const blocks = [
      ...(toml === "" ? [] : [fenced(toml, "toml")]),
      ...helpers.map((file) => block(file, true)),
      block(source.file, keepsName),
    ];
    return `${[`# ${titleOf(source)}`, ...blocks].join("\n\n")}\n`;
  }

  /** A helper is part of the suites that import it, and gets none of its own. */
  isHelper({ source: { file } }: Read, imported: ReadonlySet<string>): boolean {
    const text = this.linesOf(file).join("\n");
    const name = path.basename(file);
    if (name.endsWith(".py") && imported.has(`${file}i`) && !testsTypes(text)) return true;
    if (name.startsWith("_") && imported.has(file)) return true;
    return (imported.has(file) || /^(?:_|conftest\.py$)/.test(name)) && !testsTypes(text);
  }

  /** The project's own import roots that some file imports from. */
  rootsFor(files: readonly Read[], out: string): string[] {
    const roots = files.flatMap(({ source: { file }, root, helpers }) => {
      const { folder } = projectOf(file);
      const own = [file, ...helpers].map((place) => displayPath(place, root).split(/[./]/)[0]);
      const names = importsIn(this.linesOf(file).join("\n")).map(({ module }) => module.split(".")[0] ?? "");
      const wanted = names.filter((name) => name !== "" && !own.includes(name) && !STANDARD_MODULES.has(name));
      const candidates = folder === undefined ? [] : ["src", "python", "."].map((name) => path.resolve(folder, name));
      return candidates.filter((candidate) => wanted.some((name) => new Modules([candidate]).provides(name)));
    });
    return unique(roots).map((root) => displayPath(root, out));
  }
}

/** With `selfContained`, the settings go into each suite, since the folder's are for other tests. */
export function importPython(
  sources: readonly Source[],
  out: string,
  { flags }: Invocation,
  selfContained: boolean,
): Imported {
  const work = new PythonImport();
  const read = sources.flatMap((source) =>
    work.attempt(source.file, (): Read => ({ source, ...bundleOf(source.file, work.linesOf(source.file)) })),
  );
  const stemOf = (file: string): string => file.replace(/\.pyi?$/, "");
  const imported = new Set(
    read.flatMap(({ source, helpers }) => helpers.filter((file) => stemOf(file) !== stemOf(source.file))),
  );
  const tests = read.filter((file) => !work.isHelper(file, imported));
  // A source and its stub are one suite.
  const files = [...groupBy(tests, ({ source }) => stemOf(source.file)).values()].flatMap((twins) => twins.slice(0, 1));
  const used = unique(
    files.flatMap(({ source: { file } }) => (work.keepsIgnores(file) ? [] : checkersIn(work.linesOf(file)))),
  );
  const versions = unique(files.map(({ source }) => projectOf(source.file).version));
  const versioned = (version?: string): Table =>
    version === undefined ? {} : { environment: { "python-version": version } };
  const paths = work.rootsFor(files, out);
  const settings = layer(versioned(versions.length === 1 ? versions[0] : undefined), {
    "exact-types": [],
    "allow-reveals": true,
    "claim-repeats": true,
    paths: paths.length > 0 ? paths : undefined,
    ...(selfContained && { "entry-only": false, "exact-messages": [] }),
    // mdtest checks unannotated functions unless told not to, and mypy by itself does not.
    ...(flags.mypyConfig
      ? { "config-files": { [mypy.name]: displayPath(path.resolve(flags.mypyConfig), out) } }
      : { [mypy.name]: { check_untyped_defs: false } }),
  });
  const suites = files.flatMap((file) => {
    const { source } = file;
    const own = layer(
      selfContained ? settings : {},
      versioned(versions.length > 1 ? projectOf(source.file).version : undefined),
    );
    return work.attempt(source.file, () => ({ source, text: work.markdown(file, used, own), count: 1 }));
  });
  const named = BUILT_IN_CHECKERS.filter((checker) => used.includes(checker)).map(({ name }) => name);
  const checkers = named.length > 0 ? named : STARTER_CHECKERS;
  const unconfigured = checkers.filter((name) => name !== mypy.name || !flags.mypyConfig);
  const advice = files[0] ? unusedSettings(files[0].source.file, unconfigured, out) : [];
  return { suites, lost: work.lost, advice, settings: { checkers, ...settings } };
}
