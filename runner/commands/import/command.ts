import { existsSync, statSync } from "node:fs";
import path from "node:path";
import { globSync } from "tinyglobby";
import { mypy } from "../../../checker/adapters/mypy/mypy.js";
import { groupBy } from "../../collections/collections.js";
import { readCheckerFile } from "../../config/checker-files.js";
import { SetupError } from "../../errors/errors.js";
import { shellWords } from "../../report/style.js";
import { writeAtomically } from "../../system/write.js";
import type { Invocation } from "../../terminal/invocation.js";
import { commandName, print } from "../../terminal/print.js";
import { readText } from "../../text/encoding.js";
import { splitLines } from "../../text/lines.js";
import { displayPath } from "../../text/paths.js";
import { readingFile } from "../../text/reading.js";
import { plural } from "../../text/spelling.js";
import { readCases } from "./cases.js";
import { sectionOf } from "./section.js";
import { configurationText, rebased } from "./settings.js";

/** Each YAML file, with its path from the argument that named it. */
function yamlFiles(place: string): { file: string; relative: string }[] {
  const stats = statSync(place, { throwIfNoEntry: false });
  if (!stats) throw new SetupError(`there is no file or folder \`${place}\``);
  if (!stats.isDirectory()) return [{ file: path.resolve(place), relative: path.basename(place) }];
  const names = globSync("**/test[-_]*.{yml,yaml}", { cwd: place, ignore: ["**/node_modules/**"] }).sort();
  if (names.length === 0) throw new SetupError(`there is no test-*.yml or test_*.yml in \`${place}\``);
  return names.map((relative) => ({ file: path.resolve(place, relative), relative }));
}

function titleOf(relative: string): string {
  const words = path
    .parse(relative)
    .name.replace(/^test[-_]/, "")
    .replace(/[-_]+/g, " ");
  return words.charAt(0).toUpperCase() + words.slice(1);
}

export async function importCommand({ args, flags }: Invocation): Promise<number> {
  if (flags.out === undefined) throw new SetupError("say where the Markdown goes: --out DIR");
  const out = path.resolve(flags.out);
  const ini = flags.mypyConfig && path.resolve(flags.mypyConfig);
  const base = ini
    ? rebased(
        readingFile(ini, () => readCheckerFile(ini, mypy.name)),
        path.dirname(ini),
        out,
      )
    : {};
  const destination = { out, base };
  const suites = args.flatMap(yamlFiles).flatMap(({ file, relative }) => {
    const cases = readingFile(file, () => readCases(splitLines(readText(file).text).join("\n")));
    const sections = cases.map((item) => ({ title: item.title, ...sectionOf(item, destination) }));
    const text = `${[`# ${titleOf(relative)}`, ...sections.map(({ markdown }) => markdown)].join("\n\n")}\n`;
    return cases.length > 0 ? [{ file: path.join(out, relative.replace(/(\.\w+)?$/, ".md")), text, sections }] : [];
  });
  if (suites.length === 0) throw new SetupError("these files hold no case");
  const files = [...suites, { file: path.join(out, "mdtest.toml"), text: configurationText(destination) }];
  for (const [file, same] of groupBy(files, (entry) => entry.file)) {
    if (same.length > 1)
      throw new SetupError(`two YAML files would become ${displayPath(file)}. Import the folder above them instead`);
    if (existsSync(file))
      throw new SetupError(`${displayPath(file)} exists, and is never overwritten. Nothing was written`);
  }
  for (const { file, text } of files) writeAtomically(file, text);

  const total = suites.reduce((sum, { sections }) => sum + sections.length, 0);
  const lost = suites.flatMap(({ file, sections }) =>
    sections
      .filter(({ obstacle }) => obstacle)
      .map(({ title, obstacle }) => `  ${displayPath(file)}: ${title}: ${obstacle}`),
  );
  print(
    `Imported ${plural(total - lost.length, "case")} into ${plural(suites.length, "suite")} in ${displayPath(out)}`,
  );
  if (lost.length > 0)
    print(`${plural(lost.length, "case")} could not be carried over, and became skipped tests:\n${lost.join("\n")}`);
  print(`Run them in your project's environment: ${commandName()} ${shellWords([displayPath(out)])}`);
  return 0;
}
