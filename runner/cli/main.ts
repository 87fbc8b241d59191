import os from "node:os";
import { Command, CommanderError, Option } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { tuneForLongRun } from "../system/v8.js";
import type { Flags } from "../terminal/invocation.js";
import { printError } from "../terminal/print.js";
import { COMMANDS } from "./commands.js";
import { OPTIONS, type OptionRow } from "./options.js";

const FILTER_HELP = `
A filter is a file, a folder, FILE:LINE, or a part of a path such as \`narrowing\`.
Exit status: 0 all passed; 1 a test failed; 2 the run could not start.`;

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

function addOptions(command: Command, names: readonly (keyof Flags)[]): Command {
  for (const name of names) {
    const { flags, help, parse }: OptionRow = OPTIONS[name];
    command.addOption(parse ? new Option(flags, help).argParser(parse) : new Option(flags, help));
  }
  return command;
}

/** A command's flags, with those that were written before its name. */
function flagsOf(command: Command): Flags {
  const flags = { ...command.parent?.opts() };
  for (const [name, value] of Object.entries(command.opts()))
    if (command.getOptionValueSource(name) !== "default")
      flags[name] = Array.isArray(value) ? [...(flags[name] ?? []), ...value] : value;
  return flags;
}

async function dispatch(argv: readonly string[], signal: AbortSignal, afterRun: () => void): Promise<number> {
  let status = 0;
  const program = new Command("mdtest").description(manifest.description).version(manifest.version).exitOverride();
  program.helpCommand(false).enablePositionalOptions().addHelpText("afterAll", FILTER_HELP);
  for (const [name, { args, help, options, load }] of Object.entries(COMMANDS)) {
    const named = program.command(name).description(help);
    // `mdtest FILTER` is `mdtest run FILTER`, so the program itself takes what `run` takes.
    for (const command of name === "run" ? [named, program] : [named]) {
      if (args !== undefined) command.argument(args);
      addOptions(command, options).action(async () => {
        status = await (await load())({ args: command.args, flags: flagsOf(command), signal });
        if (name === "run") afterRun();
      });
    }
  }
  try {
    await program.parseAsync(argv, { from: "user" });
    return status;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    if (!signal.aborted) printError(error);
    return 2;
  }
}

function failOnLostOutput(): void {
  for (const stream of [process.stdout, process.stderr]) {
    stream.on("error", (error: NodeJS.ErrnoException) => {
      // A reader that has seen enough, such as `head`, changes no verdict. Any other lost output is a failure.
      if (error.code === "EPIPE") return;
      if (stream === process.stdout) process.stderr.write(`error: cannot write the output: ${error.message}\n`);
      process.exit(2);
    });
  }
}

/** `afterRun` is called once suites have been run. */
export async function main(afterRun: () => void): Promise<void> {
  failOnLostOutput();
  tuneForLongRun();
  const stop = stopOnSignals();
  // If the event loop ever ran dry before the verdict, that must not look like a pass.
  process.exitCode = 2;
  const status = await dispatch(process.argv.slice(2), stop.signal, afterRun);
  process.exitCode = stop.status() ?? status;
}
