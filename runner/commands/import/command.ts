import { existsSync, statSync } from "node:fs";
import path from "node:path";
import { stringify } from "smol-toml";
import { globSync } from "tinyglobby";
import type { Table } from "../../../checker/checker.js";
import { readRegularFile } from "../../../checker/project/read.js";
import { listOf } from "../../../checker/settings/tables.js";
import { groupBy, unique } from "../../collections/collections.js";
import { Configs } from "../../config/config.js";
import { SetupError } from "../../errors/errors.js";
import { type Engine, withEngine } from "../../execute/engine.js";
import { isIncluded } from "../../plan/find.js";
import { isPythonFile } from "../../suite/places.js";
import { ProjectTools } from "../../suite/python/project-tool.js";
import { surveyPython } from "../../suite/python/survey.js";
import { createFiles } from "../../system/write.js";
import type { Flags, Invocation } from "../../terminal/invocation.js";
import { commandName, print } from "../../terminal/print.js";
import { withProgress } from "../../terminal/progress.js";
import { searchableText } from "../../text/encoding.js";
import { displayPath, INSTALLED } from "../../text/paths.js";
import { readLines } from "../../text/reading.js";
import { shellWords } from "../../text/shell.js";
import { plural } from "../../text/spelling.js";
import { type Source, suiteFileOf } from "./imported.js";
import { importPython } from "./python/suites.js";
import { importYaml } from "./yaml/suites.js";

function isPython({ file }: Source): boolean {
  return isPythonFile(file);
}

/** A file that is named explicitly may have any extension, so YAML cases are also recognized by their content. */
function namedSource(place: string): Source {
  const source = { file: path.resolve(place), relative: path.basename(place) };
  if (isPython(source) || /\.ya?ml$/i.test(place) || /^[ \t-]*case:/m.test(searchableText(readRegularFile(place))))
    return source;
  throw new SetupError(
    "import does not know the format of this file. It reads Python files (.py, .pyi) and the YAML of pytest-mypy-plugins",
    { file: displayPath(source.file), line: 1 },
  );
}

function sourcesIn(place: string): Source[] {
  const stats = statSync(place, { throwIfNoEntry: false });
  if (!stats) throw new SetupError(`there is no file or folder \`${place}\`. Check the path`);
  if (!stats.isDirectory()) return [namedSource(place)];
  const matching = (pattern: string): Source[] =>
    globSync(pattern, { cwd: place, ignore: INSTALLED })
      .sort()
      .map((relative) => ({ file: path.resolve(place, relative), relative }));
  const yaml = matching("**/test[-_]*.{yml,yaml}");
  const tools = new ProjectTools();
  // In a folder with YAML cases, most Python files are modules that the cases import, so only type tests are taken.
  const python = matching("**/*.{py,pyi}").filter(
    ({ file }) => yaml.length === 0 || surveyPython(file, searchableText(readRegularFile(file)), tools).isTypeTest,
  );
  if (yaml.length + python.length === 0)
    throw new SetupError(
      `there is no test-*.yml, test_*.yml, *.py or *.pyi in \`${place}\`. To import files with other names, pass the files themselves`,
    );
  return [...yaml, ...python];
}

/**
 * The new mdtest.toml would apply to every suite in its folder. If suites there already use another configuration, a
 * subfolder is used.
 */
function outputFolder(asked: string): string {
  const isTaken =
    globSync("*.md", { cwd: asked, ignore: ["README.md"] }).length > 0 && !existsSync(path.join(asked, "mdtest.toml"));
  const isConfigured = isTaken && new Configs({ cwd: process.cwd() }).forFolder(asked).file !== undefined;
  return isConfigured ? path.join(asked, "imported") : asked;
}

function configurationText({ checkers, ...settings }: Table, python: string): string {
  return `${stringify({ checkers }).trim()}

# Use the code and the packages of the mdtest configuration in a parent folder, if there is one.
inherit = true
# The tests can import the packages of this environment. Use --python to choose another.
python = ${JSON.stringify(python)}

# These settings check the tests the same way as before they were imported.
${stringify({ "extra-rules": false, ...settings }).trim()}
`;
}

function refuseOverwriting(files: readonly { file: string; text: string }[]): void {
  for (const [file, [first, second]] of groupBy(files, (entry) => entry.file)) {
    if (second)
      throw new SetupError(
        `two files would both be written to ${displayPath(file)}. Import a folder that contains both, so that their paths are kept`,
      );
    const isSame = file.endsWith(".toml") && existsSync(file) && readLines(file).join("\n") === first?.text;
    if (existsSync(file) && !isSame)
      throw new SetupError(
        `${displayPath(file)} already exists, and is never overwritten. Nothing was written. Remove it, or choose another folder with --out`,
      );
  }
}

/** Advice for when the configuration in a parent folder would not find the new suites. */
function includeAdvice(out: string, suite: string): string[] {
  const config = new Configs({ cwd: path.dirname(out) }).forFolder(path.dirname(out));
  const { file, folder } = config;
  if (file === undefined || isIncluded(suite, config)) return [];
  return [
    `To run them with your other tests, add "${displayPath(out, folder)}/**/*.md" to \`include\` in ${displayPath(file)}`,
  ];
}

function list(items: readonly string[], noun: string, consequence: string): string[] {
  const heading = `${plural(items.length, noun)} could not be imported${consequence}:`;
  return items.length > 0 ? [heading, ...items.map((item) => `  ${item}`)] : [];
}

/** The environment for the suites: the flag's, or the one in which the Python files were checked. */
function environmentOf({ python: flag }: Flags, ofFiles: string | undefined, out: string): string {
  const python = flag ?? ofFiles ?? "active";
  return existsSync(python) ? displayPath(path.resolve(python), out) : python;
}

/** Writes the suites and runs those of Python files. Gives the lines to print. */
async function importAll(
  sources: readonly Source[],
  out: string,
  invocation: Invocation,
  engine: Engine,
): Promise<string[]> {
  const { flags } = invocation;
  const [yamlSources, pythonSources] = [sources.filter((source) => !isPython(source)), sources.filter(isPython)];
  const yaml = yamlSources.length > 0 ? await importYaml(yamlSources, out, invocation) : undefined;
  const ofPython = await importPython(pythonSources, { out, flags, selfContained: yaml !== undefined, engine });
  if (engine.stopped) throw new SetupError("the import was stopped. Nothing was written");
  const suites = [...(yaml?.suites ?? []), ...ofPython.suites];
  const written = suites.map(({ source, text }) => ({ file: suiteFileOf(source, out), text }));
  if (!written[0])
    throw new SetupError(["these files have no test that can be imported", ...ofPython.lost].join("\n  "));
  const checkers = unique(
    [yaml, ...(ofPython.suites.length > 0 ? [ofPython] : [])].flatMap((one) => listOf(one?.settings.checkers)),
  );
  const text = configurationText((yaml ?? ofPython).settings, environmentOf(flags, ofPython.python, out));
  const files = [...written, { file: path.join(out, "mdtest.toml"), text }];
  refuseOverwriting(files);
  createFiles(files.filter(({ file }) => !existsSync(file)));

  const count = suites.reduce((sum, suite) => sum + suite.count, 0);
  const compared = await ofPython.compare();
  const others =
    yaml && checkers.length > 1 ? ofPython.suites.map(({ source }) => displayPath(suiteFileOf(source, out))) : [];
  return [
    `Imported ${plural(count, yaml ? "case" : "file")} into ${plural(suites.length, "suite")} in ${displayPath(out)}`,
    ...list(yaml?.lost ?? [], "case", ", and became skipped tests"),
    ...list(ofPython.lost, "file", ""),
    ...list(ofPython.weakened, "check", ""),
    ...(engine.stopped ? ["The comparison with the originals was stopped"] : compared),
    `Run them in your project's environment: ${commandName()} ${shellWords([displayPath(out)])}`,
    ...(others.length > 0
      ? [
          `That command uses only the checker of the YAML cases. To run the tests from Python files on all their checkers: ${commandName()} ${shellWords([...others, "-c", listOf(ofPython.settings.checkers).join(",")])}`,
        ]
      : []),
    ...includeAdvice(out, written[0].file),
  ];
}

export async function importCommand(invocation: Invocation): Promise<number> {
  const { args, flags, signal } = invocation;
  if (flags.out === undefined) throw new SetupError("`import` needs a folder for the Markdown files. Add --out DIR");
  const out = outputFolder(path.resolve(flags.out));
  const sources = args.flatMap(sourcesIn);
  const lines = await withProgress((progress) => {
    progress.show("Importing");
    return withEngine({ provide: { announce: progress.announce }, signal }, (engine) =>
      importAll(sources, out, invocation, engine),
    );
  });
  print(lines.join("\n"));
  return 0;
}
