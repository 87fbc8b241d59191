import path from "node:path";
import { pathToFileURL } from "node:url";
import { visible } from "../../checker/drawing/visible.js";
import { unique } from "../collections/collections.js";
import { messageOf, SetupError } from "../errors/errors.js";
import { hasPassed, type Report, type Reporter } from "../report/report.js";
import { COMMAND_REPORTERS, reporters, TERMINAL_REPORTERS } from "../report/reporters.js";
import { wantsColor } from "../report/style.js";
import { suggest } from "../text/spelling.js";
import type { Flags } from "./invocation.js";
import { commandName, writeStderr } from "./print.js";
import { deliver, refuseAsReport } from "./report-files.js";

export interface Destination {
  readonly name: string;
  readonly file?: string;
}

function isModule(reporter: string): boolean {
  return /\.[cm]?js$/.test(reporter);
}

/** Pairs reporters with files: `NAME=FILE`, and each `--output-file` with one of the last reporters that have none. */
export function destinationsOf({ reporter = [], outputFile = [] }: Flags, fallback: string): Destination[] {
  const named = (reporter.length > 0 ? reporter : [fallback])
    .flatMap((spec) => (spec.includes("=") ? [spec] : spec.split(",")))
    .map((spec) => ({ name: spec.split("=")[0] ?? "", file: /=(.+)/s.exec(spec)?.[1] }));
  const open = named.filter(({ file }) => file === undefined);
  const forMachines = open.filter(({ name }) => !TERMINAL_REPORTERS.includes(name) && name !== "github");
  const takers = (forMachines.length >= outputFile.length ? forMachines : open).slice(-outputFile.length);
  if (outputFile.length > takers.length)
    throw new SetupError(
      "there are more --output-file flags than reporters. Write --reporter NAME=FILE for each report",
    );
  const destinations = named.map((entry) => ({ ...entry, file: entry.file ?? outputFile[takers.indexOf(entry)] }));
  for (const { name, file } of destinations) {
    if (file !== undefined) refuseAsReport(file, isModule(name) ? [] : undefined);
  }
  return destinations;
}

async function reporterNamed(name: string): Promise<Reporter> {
  if (Object.hasOwn(reporters, name)) return reporters[name as keyof typeof reporters];
  if (name === "lcov") throw new SetupError("the reporter `lcov` is for coverage. Add --coverage");
  if (!isModule(name)) throw new SetupError(`unknown reporter \`${name}\`. ${suggest(name, Object.keys(reporters))}`);
  const module = await import(pathToFileURL(path.resolve(name)).href).catch((error) => {
    throw new SetupError(`cannot load the reporter ${name}: ${messageOf(error)}`);
  });
  if (typeof module.default !== "function")
    throw new SetupError(`the reporter ${name} must have a function as its default export`);
  return module.default;
}

/** The files that had a test to run. A Markdown report from an earlier run is found as a suite too, but has none. */
function suitesIn({ tests }: Report): string[] {
  return unique(tests.filter(({ pythonVersion }) => pythonVersion !== undefined).map(({ file }) => file));
}

/** Writes a report everywhere that it should go, and returns the exit status. */
export type Output = (report: Report, seconds?: number) => number;

/** Loads the reporters before the run, so that a mistyped name is reported at once. */
export async function outputFor(flags: Flags): Promise<Output> {
  const destinations = destinationsOf(flags, "full");
  const onScreen = (): string[] => destinations.filter(({ file }) => file === undefined).map(({ name }) => name);
  if (onScreen().length === 0) destinations.push({ name: "full" });
  const { GITHUB_ACTIONS, MDTEST_GITHUB_ANNOTATIONS_FORMAT } = process.env;
  const annotates = GITHUB_ACTIONS === "true" || MDTEST_GITHUB_ANNOTATIONS_FORMAT !== undefined;
  if (annotates && onScreen().every((name) => TERMINAL_REPORTERS.includes(name)))
    destinations.unshift({ name: "github" });
  const formatters = await Promise.all(destinations.map(({ name }) => reporterNamed(name)));
  return (report, seconds) => {
    // A report that cannot be written does not stop the others.
    const errors = destinations.flatMap(({ name, file }, index) => {
      const color = file === undefined && wantsColor(process.stdout);
      try {
        if (file !== undefined) refuseAsReport(file, suitesIn(report));
        deliver(
          file,
          formatters[index]?.(report, { color, command: commandName(), seconds, verbose: flags.verbose }) ?? "",
          COMMAND_REPORTERS.includes(name) || isModule(name),
        );
        return [];
      } catch (error) {
        if (error instanceof SetupError) return [error.message];
        throw error;
      }
    });
    if (!onScreen().some((name) => TERMINAL_REPORTERS.includes(name))) {
      for (const error of report.errors) writeStderr(`error: ${visible(error)}\n`);
    }
    if (errors.length > 0) throw new SetupError(errors.join("\n"));
    return hasPassed(report) ? 0 : 1;
  };
}
