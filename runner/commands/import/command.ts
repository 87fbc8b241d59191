import { existsSync, readFileSync, statSync } from "node:fs";
import path from "node:path";
import { stringify } from "smol-toml";
import { globSync } from "tinyglobby";
import type { Table } from "../../../checker/checker.js";
import { groupBy } from "../../collections/collections.js";
import { Configs } from "../../config/config.js";
import { SetupError } from "../../errors/errors.js";
import { findSuites } from "../../plan/find.js";
import { createFiles } from "../../system/write.js";
import type { Invocation } from "../../terminal/invocation.js";
import { commandName, print } from "../../terminal/print.js";
import { displayPath, INSTALLED } from "../../text/paths.js";
import { readLines } from "../../text/reading.js";
import { shellWords } from "../../text/shell.js";
import { plural } from "../../text/spelling.js";
import type { Source } from "./imported.js";
import { importPython, testsTypes } from "./python/suites.js";
import { importYaml } from "./yaml/suites.js";

function isPython({ file }: Source): boolean {
  return /\.pyi?$/.test(file);
}

function sourcesIn(place: string): Source[] {
  const stats = statSync(place, { throwIfNoEntry: false });
  if (!stats) throw new SetupError(`there is no file or folder \`${place}\``);
  if (!stats.isDirectory()) return [{ file: path.resolve(place), relative: path.basename(place) }];
  const matching = (pattern: string): Source[] =>
    globSync(pattern, { cwd: place, ignore: INSTALLED })
      .sort()
      .map((relative) => ({ file: path.resolve(place, relative), relative }));
  const yaml = matching("**/test[-_]*.{yml,yaml}");
  // Beside YAML cases, most Python files are what those import.
  const python = matching("**/*.{py,pyi}").filter(
    ({ file }) => yaml.length === 0 || testsTypes(readFileSync(file, "latin1")),
  );
  if (yaml.length + python.length === 0)
    throw new SetupError(`there is no test-*.yml, test_*.yml, *.py or *.pyi in \`${place}\``);
  return [...yaml, ...python];
}

/** A configuration holds for every suite in its folder, so one that has suites under another gets a folder below it. */
function outputFolder(asked: string): string {
  const isTaken =
    globSync("*.md", { cwd: asked, ignore: ["README.md"] }).length > 0 && !existsSync(path.join(asked, "mdtest.toml"));
  const isConfigured = isTaken && new Configs({ cwd: process.cwd() }).forFolder(asked).file !== undefined;
  return isConfigured ? path.join(asked, "imported") : asked;
}

function configurationText({ checkers, ...settings }: Table, python: string): string {
  return `${stringify({ checkers }).trim()}

# The code and the packages of the configuration above, if there is one, and of this environment. --python names another.
inherit = true
python = ${JSON.stringify(python)}

# As the tests ran before.
${stringify({ "extra-rules": false, ...settings }).trim()}
`;
}

function refuseOverwriting(files: readonly { file: string; text: string }[]): void {
  for (const [file, [first, second]] of groupBy(files, (entry) => entry.file)) {
    if (second)
      throw new SetupError(`two files would become ${displayPath(file)}. Import the folder above them instead`);
    const isSame = file.endsWith(".toml") && existsSync(file) && readLines(file).join("\n") === first?.text;
    if (existsSync(file) && !isSame)
      throw new SetupError(`${displayPath(file)} exists, and is never overwritten. Nothing was written`);
  }
}

/** What to tell a user whose configuration above would not find the new suites. */
function includeAdvice(out: string, suite: string): string[] {
  const configs = new Configs({ cwd: path.dirname(out) });
  const { file, folder } = configs.forFolder(path.dirname(out));
  if (file === undefined || findSuites([], folder, configs, true).suites.has(suite)) return [];
  return [
    `To run them with the others, add "${displayPath(out, folder)}/**/*.md" to \`include\` in ${displayPath(file)}`,
  ];
}

export async function importCommand(invocation: Invocation): Promise<number> {
  const { args, flags } = invocation;
  if (flags.out === undefined) throw new SetupError("say where the Markdown goes: --out DIR");
  const out = outputFolder(path.resolve(flags.out));
  const sources = args.flatMap(sourcesIn);
  const [yamlSources, pythonSources] = [sources.filter((source) => !isPython(source)), sources.filter(isPython)];
  const yaml = yamlSources.length > 0 ? await importYaml(yamlSources, out, invocation) : undefined;
  const ofPython = importPython(pythonSources, out, invocation, yaml !== undefined);
  const { settings } = yaml ?? ofPython;
  const suites = [...(yaml?.suites ?? []), ...ofPython.suites];
  const written = suites.map(({ source, text }) => ({
    file: path.join(out, source.relative.replace(/(\.\w+)?$/, ".md")),
    text,
  }));
  if (!written[0])
    throw new SetupError(["these files hold no test that can be imported", ...ofPython.lost].join("\n  "));
  const python =
    flags.python !== undefined && existsSync(flags.python)
      ? displayPath(path.resolve(flags.python), out)
      : (flags.python ?? "active");
  const files = [...written, { file: path.join(out, "mdtest.toml"), text: configurationText(settings, python) }];
  refuseOverwriting(files);
  createFiles(files.filter(({ file }) => !existsSync(file)));

  const count = suites.reduce((sum, suite) => sum + suite.count, 0);
  print(
    `Imported ${plural(count, yaml ? "case" : "file")} into ${plural(suites.length, "suite")} in ${displayPath(out)}`,
  );
  const list = (lost: readonly string[], noun: string, fate: string): void => {
    if (lost.length > 0)
      print(`${plural(lost.length, noun)} could not be carried over${fate}:\n  ${lost.join("\n  ")}`);
  };
  list(yaml?.lost ?? [], "case", ", and became skipped tests");
  list(ofPython.lost, "file", "");
  print(`Run them in your project's environment: ${commandName()} ${shellWords([displayPath(out)])}`);
  for (const advice of [...(ofPython.advice ?? []), ...includeAdvice(out, written[0].file)]) print(advice);
  return 0;
}
