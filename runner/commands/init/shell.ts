// A minimal shell parser that finds the programs that a script starts. Nothing is run or expanded.

import path from "node:path";

export interface CommandLine {
  readonly words: readonly string[];
  /** The real folder in which it runs. */
  readonly cwd: string;
}

/** Stands for a word that is only known when the command runs. */
export const UNKNOWN = "$?";

const TOKEN =
  /#.*|&&|\|\||[;|()\n]|(?:\$\{\{.{0,500}?\}\}|\$\(.{0,500}?\)|\{[^{}\n]*\}|"[^"]*"|'[^']*'|[^\s;|&()"'])+/g;
const SEPARATOR = /^(?:&&|\|\||[;|()\n])$/;

/** Fills in the placeholders of tox and hatch whose values are known. */
function withDefaults(script: string): string {
  return script.replace(/\{(?:posargs|args)(?::([^{}]*))?\}/g, "$1").replace(/\{(?:toxinidir|tox_root|root)\}/g, ".");
}

function wordsByCommand(script: string): string[][] {
  const commands: string[][] = [[]];
  for (const token of withDefaults(script.replaceAll("\\\n", " ")).match(TOKEN) ?? []) {
    if (SEPARATOR.test(token)) commands.push([]);
    else if (!token.startsWith("#")) commands.at(-1)?.push(token.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
  }
  return commands.filter((words) => words.length > 0);
}

export function isUnknown(word: string): boolean {
  return /[${]/.test(word);
}

/** The commands of a script, with those that it hands to another shell. */
export function commandsIn(script: string, start: string): CommandLine[] {
  let cwd = start;
  return wordsByCommand(script).flatMap((words) => {
    const [program, folder] = words;
    if (/^@?(?:cd|pushd)$/.test(program ?? "") && folder && !isUnknown(folder)) cwd = path.resolve(cwd, folder);
    const shell = words.findIndex((word, index) => /^(?:ba|z)?sh$/.test(word) && words[index + 1] === "-c");
    return shell < 0 ? [{ words, cwd }] : commandsIn(words[shell + 2] ?? "", cwd);
  });
}

/** Words that may come before a program, such as a variable assignment, a tox condition or a recipe prefix of make. */
const PREFIX = /^(?:\w+=.*|[\w!,{}.-]+:|[-@!]|time|env|exec|then|do|if|\$[({]\w+[)}])$/;
const LAUNCHER = /^(?:run|uvx|npx|exec)$/;
const TAKES_A_NAME = /^--(?:with|from|(?:only-|no-)?group|extra|package|env)$|^-[eG]$/;

function isStartedAt(words: readonly string[], index: number): boolean {
  const before = words.slice(0, index).map((word) => word.replace(/^[@-](?=[a-z]{2})/, ""));
  if (before.every((word) => PREFIX.test(word))) return true;
  const last = before.at(-1) ?? "";
  const python = before.findLast((word) => !word.startsWith("-")) ?? "";
  if (last === "-m") return /python|^py$|^run$/i.test(python) || (before.length === 2 && isUnknown(python));
  const launcher = before.findLastIndex((word) => LAUNCHER.test(word));
  const isOption = (word: string, at: number, all: readonly string[]): boolean =>
    word.startsWith("-") || (all[at - 1]?.startsWith("-") ?? false);
  return launcher >= 0 && !TAKES_A_NAME.test(last) && before.slice(launcher + 1).every(isOption);
}

/** The arguments that a command gives to a program, if it starts that one. `--flag=value` becomes two words. */
export function argumentsFor(program: string, words: readonly string[]): string[] | undefined {
  const isProgram = (word: string): boolean => word.replace(/^[@-]|^.*\/bin\/|(?:@|==).*$/g, "") === program;
  const index = words.findIndex((word, at) => isProgram(word) && isStartedAt(words, at));
  return index < 0
    ? undefined
    : words.slice(index + 1).flatMap((word) => /^(--[\w-]+)=(.*)$/.exec(word)?.slice(1) ?? word);
}
