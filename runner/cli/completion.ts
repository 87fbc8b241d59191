// Tab completion. The shell scripts come from `@bomb.sh/tab`, and call `mdtest --completion complete -- WORDS…`.
// The answers are made here, because that library's own never include file names.

import { readdirSync } from "node:fs";
import { ShellCompDirective, script } from "@bomb.sh/tab";
import { Option } from "commander";
import { SetupError } from "../errors/errors.js";
import type { Invocation } from "../terminal/invocation.js";
import { print } from "../terminal/print.js";
import { isFolder } from "../text/paths.js";
import type { CommandRow } from "./commands.js";
import { optionsOf } from "./help.js";
import { type OptionRow, SHELLS } from "./options.js";

type Commands = Readonly<Record<string, CommandRow>>;

interface Candidate {
  readonly word: string;
  readonly help?: string;
}

function pathsFor(typed: string): Candidate[] {
  const folder = typed.slice(0, typed.lastIndexOf("/") + 1);
  const wantsHidden = typed.slice(folder.length).startsWith(".");
  try {
    return readdirSync(folder || ".")
      .filter((name) => wantsHidden || !name.startsWith("."))
      .map((name) => ({ word: folder + name + (isFolder(folder + name) ? "/" : "") }));
  } catch {
    return [];
  }
}

function valuesFor({ flags, values }: OptionRow, typed: string): Candidate[] {
  // In `-c ty,my`, only the last name is being typed.
  const earlier = typed.slice(0, typed.lastIndexOf(",") + 1);
  if (values) return values.map((value) => ({ word: earlier + value }));
  return /<(?:path|file|dir)>/.test(flags) ? pathsFor(typed) : [];
}

/** What could follow the words before `typed`, whether or not it starts with `typed`. */
function candidatesFor(commands: Commands, before: readonly string[], typed: string): Candidate[] {
  const named = Object.entries(commands).find(([name]) => name === before[0])?.[1] ?? commands.run;
  const options = (named ? optionsOf(named) : []).map((row) => ({ row, option: new Option(row.flags) }));
  const previous = before.at(-1) ?? "";
  const open = options.find(({ option }) => option.required && [option.short, option.long].includes(previous));
  if (open) return valuesFor(open.row, typed);
  if (typed.startsWith("-")) return options.map(({ row, option }) => ({ word: option.long ?? "", help: row.help }));
  const names = before.length > 0 ? [] : Object.entries(commands).map(([word, { help }]) => ({ word, help }));
  return [...names, ...pathsFor(typed)];
}

/** A line for each candidate, then the flags that tell the shell what to do with them. */
function answer(commands: Commands, words: readonly string[]): string {
  const typed = words.at(-1) ?? "";
  const found = candidatesFor(commands, words.slice(0, -1), typed).filter(({ word }) => word.startsWith(typed));
  const { ShellCompDirectiveNoFileComp: noFiles, ShellCompDirectiveNoSpace: noSpace } = ShellCompDirective;
  const continues = found.length === 1 && found[0]?.word.endsWith("/");
  const lines = found.map(({ word, help = "" }) => `${word}\t${help}`);
  return [...lines, `:${noFiles | (continues ? noSpace : 0)}`].join("\n");
}

export function completionCommand(commands: Commands): (invocation: Invocation) => Promise<number> {
  return async ({ args, flags: { completion: shell = "" } }) => {
    if (shell === "complete") print(answer(commands, args));
    else if (SHELLS.includes(shell)) script(shell, "mdtest", "mdtest --completion");
    else throw new SetupError(`there is no completion for \`${shell}\`. Choose one of ${SHELLS.join(", ")}`);
    return 0;
  };
}
