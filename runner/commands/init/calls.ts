// Where a project runs a checker, and with which arguments.

import { existsSync } from "node:fs";
import path from "node:path";
import type { Table, Usage } from "../../../checker/checker.js";
import { modulesImportedBy } from "../../../checker/python/imports.js";
import { type Node, partsOf, stringContent } from "../../../checker/python/parser.js";
import { PythonSource } from "../../../checker/python/source.js";
import { isPythonFile } from "../../suite/places.js";
import { isFolder } from "../../text/paths.js";
import { argumentsFor, isUnknown, UNKNOWN } from "./shell.js";
import type { PythonFile } from "./sources.js";
import type { Task } from "./tasks.js";

export interface Call extends Pick<Task, "receivesFile"> {
  /** The file in which the command is written. */
  readonly file: string;
  readonly cwd: string;
  readonly args: readonly string[];
  /** The settings that its subcommand stands for. */
  readonly implied?: Table;
  /** The real paths and patterns that it names. With none, the checker's configuration chooses the files. */
  readonly paths: readonly string[];
  readonly configFile?: string;
  readonly pythonVersion?: string;
  /** Set if a Python script computes the arguments, so that most of them are unknown. */
  readonly isHarness?: boolean;
}

/** Flags whose value is a path, but not a file to check. */
const TAKES_A_PATH = /^--.*(?:dir|path|root|executable|typeshed|python|venv|exclude|excludes|report)$/;

function callIn({ file, cwd, words, receivesFile }: Task, name: string, usage: Usage): Call | undefined {
  const given = argumentsFor(name, words);
  const { subcommands } = usage;
  if (!given || (subcommands && !Object.hasOwn(subcommands, given[0] ?? ""))) return undefined;
  const args = given.slice(subcommands ? 1 : 0);
  if (args.some((word) => ["--version", "--help", ...(usage.otherJobs ?? [])].includes(word))) return undefined;
  const valueAfter = (flags: readonly string[]): string | undefined =>
    args.find((word, index) => flags.includes(args[index - 1] ?? "") && !isUnknown(word));
  const config = valueAfter(usage.configFlags);
  const place = config ? path.resolve(cwd, config) : undefined;
  const paths = args
    .filter((word, index) => word !== "" && word !== config && !TAKES_A_PATH.test(args[index - 1] ?? ""))
    .filter((word) => !word.startsWith("-") && !isUnknown(word))
    .map((word) => path.resolve(cwd, word))
    .filter((one) => one.includes("*") || isFolder(one) || (isPythonFile(one) && existsSync(one)));
  return {
    file,
    cwd: place !== undefined && isFolder(place) ? place : cwd,
    args,
    implied: subcommands?.[given[0] ?? ""],
    paths,
    receivesFile,
    configFile: place !== undefined && existsSync(place) && !isFolder(place) ? place : undefined,
    pythonVersion: /^3\.\d+$/.exec(valueAfter(usage.versionFlags) ?? "")?.[0],
  };
}

/** Whether the function around a node, with its decorators, has a string that starts with this word. */
function isNamedAround(node: Node, name: string): boolean {
  let top = node;
  while (top.parent?.parent) top = top.parent;
  return top.descendantsOfType("string_content").some(({ text }) => text.split(" ")[0] === name);
}

/**
 * The lists in a Python program, and the arguments of its calls of `run`, as words. A function that names the checker
 * and runs a computed program, as a parametrized one of nox does, is taken to run the checker.
 */
function wordListsIn({ root }: PythonSource, name: string, { subcommands = {} }: Usage): string[][] {
  return root
    .descendantsOfType(["list", "tuple", "argument_list"])
    .filter(({ type, previousSibling }) => type !== "argument_list" || /\brun$/.test(previousSibling?.text ?? ""))
    .map((node) => {
      const words = partsOf(node)
        .filter(({ type }) => type !== "keyword_argument")
        .map((part) => stringContent(part) ?? UNKNOWN);
      const [program, ...args] = words;
      const isComputed = node.type === "argument_list" && program === UNKNOWN && args.length > 0 && args[0] !== "-m";
      if (!isComputed || !isNamedAround(node, name)) return words;
      const known = Object.keys(subcommands);
      return [name, ...(known.includes(args[0] ?? "") ? [] : known.slice(0, 1)), ...args];
    });
}

const STARTS_PROGRAMS = ["subprocess", "nox", "invoke"];

function callsInProgram({ file, text }: PythonFile, folder: string, name: string, usage: Usage): Call[] {
  if (!text.includes(name)) return [];
  const imported = modulesImportedBy(text, []);
  const usesApi = usage.api !== undefined && imported.includes(usage.api);
  if (!usesApi && !STARTS_PROGRAMS.some((module) => imported.includes(module))) return [];
  const lists = wordListsIn(new PythonSource(text), name, usage);
  const calls = lists
    .flatMap((words) => callIn({ file, cwd: folder, words }, name, usage) ?? [])
    // A plain list of names, such as of packages, is not a command.
    .filter(({ args, paths }) => paths.length > 0 || args.some((word) => word.startsWith("-") || word === UNKNOWN));
  const isPlain = ({ args, paths }: Call): boolean => paths.length > 0 || !args.includes(UNKNOWN);
  if (!usesApi && calls.every(isPlain)) return calls;
  const args = lists.flat().filter((word) => word === usage.strictFlag);
  return [...calls.filter(isPlain), { file, cwd: folder, args, paths: [], isHarness: true }];
}

export function callsOf(
  name: string,
  usage: Usage,
  folder: string,
  tasks: readonly Task[],
  programs: readonly PythonFile[],
): Call[] {
  return [
    ...tasks.flatMap((task) => callIn(task, name, usage) ?? []),
    ...programs.flatMap((program) => callsInProgram(program, folder, name, usage)),
  ];
}
