import path from "node:path";
import { stringify } from "smol-toml";
import { mypy } from "../../../../checker/adapters/mypy/mypy.js";
import { SOURCE_ROOT } from "../../../../checker/project/disk.js";
import { LineError } from "../../../errors/errors.js";
import { testPath } from "../../../suite/fences.js";
import { isPythonFile } from "../../../suite/places.js";
import { fenced } from "../../../text/markdown.js";
import { Untranslatable } from "../untranslatable.js";
import type { YamlCase } from "./cases.js";
import { translateCode } from "./code.js";
import { parseOut } from "./expectations.js";
import { type Destination, settingsOf } from "./settings.js";
import { readSkip } from "./skip.js";

export interface Section {
  readonly markdown: string;
  /** Why the case could not be imported. */
  readonly obstacle?: string;
}

const MAIN = "main.py";

function directive(words: string): string {
  return `<!-- ${words.replaceAll("--", "- -").replace(/\s+/g, " ")} -->`;
}

function fileBlock(name: string, content: string): string {
  const extension = path.posix.extname(name).slice(1);
  const language = extension === "py" || extension === "pyi" ? extension : "text";
  return `${name === MAIN ? "" : `\`${name}\`:\n\n`}${fenced(content.trimEnd(), language)}`;
}

function translated(item: YamlCase, destination: Destination): string[] {
  if (item.obstacle !== undefined) throw new Untranslatable(item.obstacle);
  if (item.unknownKey !== undefined) {
    throw new Untranslatable(
      `\`${item.unknownKey}\` is not a key of pytest-mypy-plugins. If a hook of your project reads it, pass that hook with --extension-hook`,
    );
  }
  const regex = item.regex === true;
  // Of two files with one path, the later is written over the earlier.
  const written = new Map(
    [{ path: MAIN, content: item.main }, ...(item.files ?? [])].map((file) => [path.posix.normalize(file.path), file]),
  );
  const files = [...written.values()].sort((a, b) => Number(a.path === MAIN) - Number(b.path === MAIN));
  const stem = (name: string): string => path.posix.normalize(name).replace(/\.pyi?$/, "");
  const out = item.expected ?? parseOut(item.out ?? "", regex);
  // A note in a library, such as "defined here", is not part of any test, so it is dropped.
  const stray = out
    .filter(({ isNote, message }) => !isNote || message.startsWith("Revealed type"))
    .find(({ file }) => !files.some(({ path: name }) => stem(name) === stem(file)));
  if (stray)
    throw new Untranslatable(
      `it expects ${stray.isNote ? "a type" : "an error"} in \`${stray.file}\`, which is not one of its files`,
    );
  const keepLines = /\bline \d|\.pyi?:\d|@\d/.test([item.out, ...files.map(({ content }) => content)].join("\n"));
  const blocks = files.map(({ path: name, content }) => {
    const inside = testPath(name, 1).startsWith(`${SOURCE_ROOT}/`);
    const own = out.filter(({ file }) => stem(file) === stem(name));
    const code = isPythonFile(name) ? translateCode(content ?? "", own, item, keepLines) : (content ?? "");
    if (!inside && code.trimEnd() !== (content ?? "").trimEnd())
      throw new Untranslatable(`it expects messages in \`${name}\`, outside its own folder`);
    return fileBlock(name, code);
  });
  const toml = stringify(settingsOf(item, destination)).trim();
  return [
    ...(readSkip(item.skip).skipped ? [directive("skip: it was skipped in the YAML suite")] : []),
    ...(item.expect_fail ? [directive(`xfail ${mypy.name}: it was expected to fail in the YAML suite`)] : []),
    ...(toml === "" ? [] : [fenced(toml, "toml")]),
    ...blocks,
  ];
}

/** What is kept of a case that cannot run, so that a person can finish it. */
function preserved({ main, files, out, mypy_config }: YamlCase, obstacle: string): string[] {
  const extras = [
    ...(files ?? []).map(({ path: name, content }) => [name, content ?? ""]),
    ["mypy_config", mypy_config],
    ["out", out],
  ];
  return [
    directive(`skip: not imported, since ${obstacle}`),
    fileBlock(MAIN, main),
    ...extras.flatMap(([name, content]) =>
      typeof content === "string" ? [`The original \`${name}\`:`, fenced(content.trimEnd(), "ignore")] : [],
    ),
  ];
}

export function sectionOf(item: YamlCase, destination: Destination): Section {
  const heading = `## ${item.title.replace(/\s+/g, " ").replace(/[<*`]/g, "\\$&")}`;
  try {
    return { markdown: [heading, ...translated(item, destination)].join("\n\n") };
  } catch (error) {
    if (!(error instanceof Untranslatable || error instanceof LineError)) throw error;
    return { markdown: [heading, ...preserved(item, error.message)].join("\n\n"), obstacle: error.message };
  }
}
