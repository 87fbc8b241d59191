// Answers the shell's `mdtest --completion complete -- WORDS…`. The shell scripts come from `@bomb.sh/tab`, but the
// answers are made here, because that library's own never include file names.

import { readdirSync } from "node:fs";
import { ShellCompDirective } from "@bomb.sh/tab";
import { Option } from "commander";
import { print } from "../terminal/print.js";
import { isFolder } from "../text/paths.js";
import { COMMANDS } from "./commands.js";
import { optionsOf } from "./help.js";
import type { OptionRow } from "./options.js";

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
function candidatesFor(before: readonly string[], typed: string): Candidate[] {
  const named = Object.entries(COMMANDS).find(([name]) => name === before[0])?.[1] ?? COMMANDS.run;
  const options = (named ? optionsOf(named) : [])
    .filter(({ hidden }) => !hidden)
    .map((row) => ({ row, option: new Option(row.flags) }));
  const previous = before.at(-1) ?? "";
  const open = options.find(({ option }) => option.required && [option.short, option.long].includes(previous));
  if (open) return valuesFor(open.row, typed);
  if (typed.startsWith("-")) return options.map(({ row, option }) => ({ word: option.long ?? "", help: row.help }));
  const names = before.length > 0 ? [] : Object.entries(COMMANDS).map(([word, { help }]) => ({ word, help }));
  return [...names, ...pathsFor(typed)];
}

/** Prints a line for each candidate, then the flags that tell the shell what to do with them. */
export function printCandidates(words: readonly string[]): void {
  const typed = words.at(-1) ?? "";
  const found = candidatesFor(words.slice(0, -1), typed).filter(({ word }) => word.startsWith(typed));
  const { ShellCompDirectiveNoFileComp: noFiles, ShellCompDirectiveNoSpace: noSpace } = ShellCompDirective;
  const continues = found.length === 1 && found[0]?.word.endsWith("/");
  const lines = found.map(({ word, help = "" }) => `${word}\t${help}`);
  print([...lines, `:${noFiles | (continues ? noSpace : 0)}`].join("\n"));
}
