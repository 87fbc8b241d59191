import { type Command, Option } from "commander";
import type { CommandRow } from "./commands.js";
import { GROUPS, OPTIONS, type OptionRow } from "./options.js";

const FILTERS = "A filter is a file, a folder, FILE:LINE, or any part of a path. Without one, all tests run.";
const EXIT_STATUS = "Exit status: 0 if the tests pass, 1 if a test fails, 2 if mdtest cannot run them.";

/** The flags of a command, in the order of their groups. */
export function optionsOf({ options }: CommandRow): OptionRow[] {
  const rows: OptionRow[] = Object.entries(OPTIONS).flatMap(([name, row]) =>
    options.some((own) => own === name) ? [row] : [],
  );
  return rows.sort((a, b) => GROUPS.indexOf(a.group) - GROUPS.indexOf(b.group));
}

function helpFor({ help, values, default: fallback }: OptionRow): string {
  return [help, values && `Values: ${values.join(", ")}`, fallback && `Default: ${fallback}`]
    .filter(Boolean)
    .join(". ");
}

/** Each example as a command with a comment. */
function exampleLines({ examples }: CommandRow): string[] {
  const width = Math.max(...examples.map(([args]) => args.length));
  return examples.map(([args, what]) => `mdtest ${args.padEnd(width)}  # ${what}`);
}

function footer(row: CommandRow): string {
  const examples = ["Examples:", ...exampleLines(row)].join("\n  ");
  const filters = row.args?.includes("filter") ? `${FILTERS}\n` : "";
  return `\n${examples}\n\n${filters}${EXIT_STATUS}`;
}

/** Adds a command's flags to the parser, with their help. */
export function addOptions(command: Command, row: CommandRow): Command {
  for (const one of optionsOf(row)) {
    const option = new Option(one.flags, helpFor(one)).helpGroup(`${one.group}:`).hideHelp(one.hidden === true);
    command.addOption(one.parse ? option.argParser(one.parse) : option);
  }
  return command.helpOption("-h, --help", "Print this help").addHelpText("after", () => footer(row));
}
