import path from "node:path";
import { mypy } from "../../../../checker/adapters/mypy/mypy.js";
import { Modules } from "../../../../checker/project/libraries.js";
import { importsIn } from "../../../../checker/python/imports.js";
import type { Invocation } from "../../../terminal/invocation.js";
import { displayPath } from "../../../text/paths.js";
import { readingFile, readLines } from "../../../text/reading.js";
import type { Imported, Source } from "../imported.js";
import { titleOf } from "../imported.js";
import type { YamlCase } from "./cases.js";
import { readCases } from "./cases.js";
import type { YamlFile } from "./hook.js";
import { runHook } from "./hook.js";
import { sectionOf } from "./section.js";
import { readBase, yamlSettings } from "./settings.js";

/** pytest-mypy-plugins lets every case import from the folder that pytest runs in. */
function rootsFor(files: readonly YamlFile[], out: string): string[] {
  const here = new Modules([process.cwd()]);
  const usesHere = ({ main, files: own }: YamlCase): boolean =>
    importsIn(main)
      .map(({ module }) => module.split(".")[0] ?? "")
      .some((name) => name !== "" && here.provides(name) && !own?.some((file) => file.path.split(/[./]/)[0] === name));
  return files.some(({ cases }) => cases.some(usesHere)) ? [displayPath(process.cwd(), out)] : [];
}

/** Turns the YAML files of pytest-mypy-plugins into suites. */
export async function importYaml(
  sources: readonly Source[],
  out: string,
  { flags, signal }: Invocation,
): Promise<Imported> {
  const baseFile = flags.mypyConfig && path.resolve(flags.mypyConfig);
  const base = readBase(baseFile);
  const read = sources.map(({ file }) => ({
    file,
    cases: readingFile(file, () => readCases(readLines(file).join("\n"))),
  }));
  const { extensionHook: hook, python } = flags;
  const files = hook === undefined ? read : await runHook(read, { hook, python, base: baseFile, signal });
  const destination = { out, base, paths: rootsFor(files, out) };
  const lost: string[] = [];
  const suites = sources.flatMap((source, index) => {
    const sections = (files[index]?.cases ?? []).map((item) => {
      const { markdown, obstacle } = sectionOf(item, destination);
      if (obstacle) lost.push(`${displayPath(source.file)}:${item.line}: ${item.title}: ${obstacle}`);
      return { markdown, obstacle };
    });
    const text = `${[`# ${titleOf(source)}`, ...sections.map(({ markdown }) => markdown)].join("\n\n")}\n`;
    return sections.length > 0 ? [{ source, text, count: sections.filter(({ obstacle }) => !obstacle).length }] : [];
  });
  return { suites, lost, settings: { checkers: [mypy.name], ...yamlSettings(destination) } };
}
