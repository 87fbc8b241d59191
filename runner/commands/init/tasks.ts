// The commands that a project runs, from its task runners, its CI and its pre-commit hooks.

import path from "node:path";
import { globSync } from "tinyglobby";
import type { Table } from "../../../checker/checker.js";
import { isTable, subtable } from "../../../checker/settings/tables.js";
import { unique } from "../../collections/collections.js";
import { readDocument } from "../../config/checker-files.js";
import { readYaml, unlessMalformed } from "../../provide/project/documents.js";
import { at, tablesAt, texts } from "../../provide/project/values.js";
import { displayPath } from "../../text/paths.js";
import { readLines } from "../../text/reading.js";
import { type CommandLine, commandsIn } from "./shell.js";

interface Found extends CommandLine {
  /** For a pre-commit hook: whether pre-commit passes this file to it. */
  receivesFile?(file: string): boolean;
}

export interface Task extends Found {
  /** The file in which the command is written. */
  readonly file: string;
}

const COMMAND_KEY = /^(?:commands(?:_pre|_post)?|scripts?|tasks|cmds?|run)$/;
const FOLDER_KEYS = ["working-directory", "changedir", "change_dir", "cwd"];

/** A list is one command if its items are words, and else a list of commands. */
function commandsOf(value: unknown, cwd: string): CommandLine[] {
  if (typeof value === "string") return commandsIn(value, cwd);
  if (isTable(value)) return Object.values(value).flatMap((inner) => commandsOf(inner, folderOf(value, cwd)));
  if (!Array.isArray(value)) return [];
  const words = value.flatMap((item) => (isTable(item) ? texts(item.default) : [item]));
  const isOne = words.length > 0 && words.every((word) => typeof word === "string" && !/\s/.test(word));
  return isOne ? commandsIn(words.join(" "), cwd) : value.flatMap((item) => commandsOf(item, cwd));
}

function folderOf(table: Table, cwd: string): string {
  const [folder = "."] = [...FOLDER_KEYS.map((key) => table[key]), at(table, "defaults.run.working-directory")].flatMap(
    texts,
  );
  return path.resolve(cwd, folder.replace(/^\{\w+\}/, "."));
}

/** A step that uses `OWNER/NAME-action` runs the program NAME, with its inputs as flags. */
function actionOf(step: Table, cwd: string): CommandLine[] {
  const program = /^[\w-]+\/([\w-]+)-action@/.exec(String(step.uses))?.[1];
  if (program === undefined) return [];
  const inputs = subtable(step, "with");
  const words = Object.entries(inputs).flatMap(([key, value]) => {
    if (key.endsWith("args")) return commandsIn(String(value), cwd)[0]?.words ?? [];
    return key === "version" || FOLDER_KEYS.includes(key) ? [] : [`--${key}`, String(value)];
  });
  return [{ words: [program, ...words], cwd: folderOf(inputs, cwd) }];
}

/** GitHub runs no more jobs than this for one matrix. */
const MAX_JOBS = 256;

/** The steps of a job of GitHub Actions, once for each combination of the values from its matrix that they use. */
function stepsForMatrix(job: Table): unknown[] {
  const matrix = subtable(subtable(job, "strategy"), "matrix");
  const rows = [matrix, ...tablesAt(matrix, "include")];
  let variants = [JSON.stringify(job.steps)];
  for (const [placeholder, key = ""] of variants.join().matchAll(/\$\{\{ *matrix\.([\w-]+) *\}\}/g)) {
    const values = rows.flatMap((row) => texts(row[key])).map((value) => JSON.stringify(value).slice(1, -1));
    const filled = variants.flatMap((steps) => values.map((value) => steps.replaceAll(placeholder, () => value)));
    if (filled.length > 0) variants = unique(filled).slice(0, MAX_JOBS);
  }
  return variants.map((steps) => JSON.parse(steps));
}

/** The commands anywhere in a document, under the keys that task runners and CI services have for them. */
function commandsBelow(value: unknown, outer: string): CommandLine[] {
  if (Array.isArray(value)) return value.flatMap((item) => commandsBelow(item, outer));
  if (!isTable(value)) return [];
  const cwd = folderOf(value, outer);
  if (Array.isArray(value.steps) && isTable(value.strategy)) return commandsBelow(stepsForMatrix(value), cwd);
  return [
    ...actionOf(value, cwd),
    ...Object.entries(value).flatMap(([key, inner]) =>
      (COMMAND_KEY.test(key) ? commandsOf : commandsBelow)(inner, cwd),
    ),
  ];
}

/** Each indented line of a Makefile or a justfile runs in a shell of its own. */
function recipesIn(file: string, folder: string): CommandLine[] {
  const lines = readLines(file).join("\n").replaceAll("\\\n", " ").split("\n");
  return lines.filter((line) => /^\s/.test(line)).flatMap((line) => commandsIn(line, folder));
}

/** Returns `otherwise` if there is no pattern, or if it is valid in Python but not in JavaScript. */
function matches(pattern: unknown, name: string, otherwise: boolean): boolean {
  try {
    const [source] = texts(pattern).map((text) => (text.startsWith("(?x)") ? text.replace(/^\(\?x\)|\s/g, "") : text));
    return source === undefined ? otherwise : new RegExp(source).test(name);
  } catch {
    return otherwise;
  }
}

function hooksIn(file: string, folder: string): Found[] {
  const hooks = tablesAt(readYaml(file), "repos").flatMap((repo) => tablesAt(repo, "hooks"));
  return hooks.flatMap(({ entry, id, args, files, exclude, pass_filenames: passes }) => {
    const receivesFile = (place: string): boolean => {
      const name = displayPath(place, folder);
      return matches(files, name, true) && !matches(exclude, name, false);
    };
    const lines = commandsIn([entry ?? id, ...texts(args)].join(" "), folder);
    return passes === "false" ? lines : lines.map((line) => ({ ...line, receivesFile }));
  });
}

const READERS: readonly (readonly [string, (file: string, folder: string) => Found[]])[] = [
  [
    "{tox.ini,tox.toml,setup.cfg,pyproject.toml,hatch.toml,pixi.toml}",
    (file, folder) => commandsBelow(readDocument(file, ""), folder),
  ],
  ["{Makefile,makefile,GNUmakefile,justfile,Justfile,.justfile}", recipesIn],
  ["{*.sh,{scripts,tools,ci,.ci}/*.sh}", (file, folder) => commandsIn(readLines(file).join("\n"), folder)],
  [
    "{.github/workflows/*,.gitlab-ci,.circleci/config,azure-pipelines,Taskfile}.{yml,yaml}",
    (file, folder) => commandsBelow(readYaml(file), folder),
  ],
  [".pre-commit-config.yaml", hooksIn],
];

export function tasksIn(folder: string, advice: string[]): Task[] {
  return READERS.flatMap(([pattern, read]) =>
    globSync(pattern, { cwd: folder, dot: true })
      .sort()
      .map((name) => path.join(folder, name))
      .flatMap((file) => unlessMalformed(file, advice, () => read(file, folder).map((line) => ({ ...line, file })))),
  );
}
