import os from "node:os";
import { Command, CommanderError } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { SetupError } from "../errors/errors.js";
import { tuneForLongRun } from "../system/v8.js";
import type { Flags } from "../terminal/invocation.js";
import { commandName, printError } from "../terminal/print.js";
import { likelyMeant } from "../text/spelling.js";
import { COMMANDS, type CommandRow } from "./commands.js";
import { addOptions } from "./help.js";

/** The first signal stops the run gently. The second, or a stop that takes too long, ends the process at once. */
function stopOnSignals(): { signal: AbortSignal; status(): number | undefined } {
  const controller = new AbortController();
  let status: number | undefined;
  for (const name of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    process.on(name, () => {
      status = 128 + os.constants.signals[name];
      if (controller.signal.aborted) process.exit(status);
      controller.abort();
      setTimeout(() => process.exit(status), 3000).unref();
    });
  }
  return { signal: controller.signal, status: () => status };
}

/** A command's flags, with those that were written before its name. */
function flagsOf(command: Command): Flags {
  const flags = { ...command.parent?.opts() };
  for (const [name, value] of Object.entries(command.opts()))
    if (command.getOptionValueSource(name) !== "default")
      flags[name] = Array.isArray(value) ? [...(flags[name] ?? []), ...value] : value;
  return flags;
}

/** `run` gets the name of the command that the user chose, and its arguments. */
function makeProgram(run: (name: string, row: CommandRow, command: Command) => Promise<void>): Command {
  const program = new Command("mdtest").description(manifest.description).exitOverride();
  program.helpCommand(false).enablePositionalOptions().showHelpAfterError("For usage, add --help.");
  for (const [name, row] of Object.entries(COMMANDS)) {
    const named = program.command(name).description(row.help);
    // `mdtest FILTER` is `mdtest run FILTER`, so the program itself takes what `run` takes.
    for (const command of name === "run" ? [named, program] : [named]) {
      if (row.args !== undefined) command.argument(row.args);
      addOptions(command, row).action(() => run(name, row, command));
    }
  }
  return program.version(manifest.version, "-V, --version", "Print mdtest's version");
}

/** Any word is a filter, so a misspelt command is only noticed when it matches no file. */
function withCommandMeant(error: unknown, word: string): unknown {
  const meant = Object.hasOwn(COMMANDS, word) ? undefined : likelyMeant(word, Object.keys(COMMANDS));
  const isAboutWord = error instanceof SetupError && error.message.includes(`\`${word}\``);
  return meant !== undefined && isAboutWord
    ? new SetupError(
        `\`${word}\` is no command, and no test file matches it. Did you mean \`${commandName()} ${meant}\`?`,
      )
    : error;
}

async function dispatch(argv: readonly string[], signal: AbortSignal, afterRun: () => void): Promise<number> {
  // The words of a completion request must not reach the parser, which would run a command that is among them.
  if (argv[0] === "--completion" && argv[1] === "complete") {
    (await import("./completion.js")).printCandidates(argv.slice(3));
    return 0;
  }
  let status = 0;
  const program = makeProgram(async (name, { load }, command) => {
    const flags = flagsOf(command);
    if (flags.verbose) (await import("../terminal/verbose.js")).startVerboseLog();
    status = await (await load(flags))({ args: command.args, flags, signal });
    if (name === "run" && flags.completion === undefined) afterRun();
  });
  try {
    await program.parseAsync(argv, { from: "user" });
    return status;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    if (!signal.aborted) printError(withCommandMeant(error, argv[0] ?? ""));
    return 2;
  }
}

function failOnLostOutput(): void {
  for (const stream of [process.stdout, process.stderr]) {
    stream.on("error", (error: NodeJS.ErrnoException) => {
      // A reader such as `head` may close the pipe early, which must not change the exit status. Other errors must.
      if (error.code === "EPIPE") return;
      if (stream === process.stdout) process.stderr.write(`error: cannot write the output: ${error.message}\n`);
      process.exit(2);
    });
  }
}

/** Runs the command line. `afterRun` is called after tests have been run, and not after any other command. */
export async function main(afterRun: () => void): Promise<void> {
  failOnLostOutput();
  tuneForLongRun();
  const stop = stopOnSignals();
  // If the process ever ends before the command has finished, that must not look like a pass.
  process.exitCode = 2;
  const status = await dispatch(process.argv.slice(2), stop.signal, afterRun);
  process.exitCode = stop.status() ?? status;
}
