import path from "node:path";
import type { Checker, Diagnostic, Project, Session, Setup, Tool } from "../checker.js";
import { fromGitlab, type GitlabIssue } from "../formats/gitlab.js";
import { fromLines } from "../formats/lines.js";
import { fromSarif, UnusableSarif } from "../formats/sarif.js";
import { serveOverLsp } from "../lsp/session.js";
import { checkOnce } from "../process/once.js";
import { crashed, execute, type Output, readJson } from "../process/process.js";
import { checkedFiles, importRoots, sourceFolder, testPaths } from "../project/disk.js";
import { hollowEnvironment } from "../project/environment.js";
import { Modules } from "../project/libraries.js";
import { tyOnlySettings } from "../settings/support.js";

/** A `[checker.NAME]` table of `mdtest.toml`. */
export interface Definition {
  readonly command: readonly string[];
  readonly format: "lsp" | "sarif" | "gitlab" | "lines";
  readonly pattern?: string;
  readonly summary?: string;
  readonly reveal?: string;
  readonly diagnostics?: "pull" | "publish";
  readonly "exit-codes"?: readonly number[];
  readonly batch?: boolean;
}

function commandFor(definition: Definition, project: Project, tool: Tool): string[] {
  const { setup } = project;
  const values: Readonly<Record<string, string>> = {
    "{root}": sourceFolder(project),
    "{config-dir}": setup.tableBase,
    "{python-version}": setup.pythonVersion,
    "{python-platform}": setup.pythonPlatform,
  };
  const fill = (name: string): string =>
    name === "{environment}" ? hollowEnvironment(project, importRoots(project)) : (values[name] ?? name);
  const given = definition.command.slice(1);
  const args = definition.format === "lsp" || given.includes("{files}") ? given : [...given, "{files}"];
  const filled = args.flatMap((arg) => (arg === "{files}" ? checkedFiles(project) : arg.replace(/\{[a-z-]+\}/g, fill)));
  return [...tool.command, ...filled];
}

function readSarif(log: never, output: Output, project: Project): Diagnostic[] {
  try {
    return fromSarif(log, project);
  } catch (error) {
    if (!(error instanceof UnusableSarif)) throw error;
    throw crashed(output, `printed a SARIF log that mdtest cannot use: ${error.message}`);
  }
}

function readOutput(definition: Definition, output: Output, project: Project): Diagnostic[] {
  if (definition.format === "lines") return fromLines(allText(output), new RegExp(definition.pattern ?? ""), project);
  const toTestPath = testPaths(project);
  // The exit status has been checked against `exit-codes` already.
  return readJson({ ...output, status: 0 }, (report: never) =>
    definition.format === "sarif"
      ? readSarif(report, output, project)
      : (report as GitlabIssue[]).map((issue) => fromGitlab(issue, toTestPath)),
  );
}

function allText({ stdout, stderr }: Output): string {
  return `${stdout}\n${stderr}`;
}

function throwIfIncomplete({ summary, "exit-codes": exitCodes = [0, 1] }: Definition, output: Output): void {
  const text = allText(output);
  const isNormalExit = typeof output.status === "number" && exitCodes.includes(output.status);
  if (!isNormalExit || /^Traceback \(most recent call last\)/m.test(text)) throw crashed(output);
  if (summary !== undefined && !new RegExp(summary, "m").test(text)) {
    throw crashed(
      output,
      "printed nothing that matches `summary` in its `[checker]` table, so it may not have finished",
    );
  }
}

async function runAndRead(definition: Definition, project: Project, tool: Tool): Promise<Diagnostic[]> {
  const output = await execute(commandFor(definition, project, tool), project, tool);
  throwIfIncomplete(definition, output);
  const found = readOutput(definition, output, project);
  const settings = definition.format === "lines" ? "`pattern`" : "`command` and `format`";
  const hint = `Check ${settings} in its \`[checker]\` table`;
  const known = new Set(project.files.map((file) => file.path));
  const stray = found.find((diagnostic) => !known.has(diagnostic.path));
  if (stray) throw crashed(output, `reported on ${stray.path}, which is not a file of the test. ${hint}`);
  if (output.status !== 0 && found.length === 0) {
    throw crashed(output, `failed, but mdtest found no diagnostic in its output. ${hint}`);
  }
  return found;
}

/** The real files in a command's arguments, with what a Python script among them imports from its own folder. */
function filesNamedIn({ command }: Definition, { tableBase }: Setup): string[] {
  const named = command
    .slice(1)
    .flatMap(
      (arg) =>
        /\{config-dir\}[\\/].*/.exec(arg)?.[0].replace("{config-dir}", tableBase) ?? (path.isAbsolute(arg) ? arg : []),
    );
  return named.flatMap((file) => {
    const { dir, name, ext } = path.parse(path.normalize(file));
    return ext === ".py" ? new Modules([dir]).filesBehind([name]) : [path.normalize(file)];
  });
}

/** A checker that `mdtest.toml` defines. A relative path to its program starts at `base`. */
export function customChecker(name: string, definition: Definition, base: string): Checker {
  const reveal = definition.reveal === undefined ? undefined : new RegExp(definition.reveal, "s");
  const translate = (diagnostics: Diagnostic[]): Diagnostic[] =>
    diagnostics.map((diagnostic) => {
      const revealed = reveal?.exec(diagnostic.message)?.groups?.type;
      if (revealed !== undefined) return { ...diagnostic, severity: "info", revealed };
      return { ...diagnostic, unimportedReveal: /\breveal_type\b/.test(diagnostic.message) };
    });
  const serve = (first: Project, tool: Tool): Promise<Session> => {
    const command = commandFor(definition, first, tool);
    return serveOverLsp({ command, publishes: definition.diagnostics === "publish", translate }, first, tool);
  };
  const [program = ""] = definition.command;
  const described = {
    name,
    command: [/[\\/]/.test(program) ? path.resolve(base, program) : program],
    reveals: reveal !== undefined,
    sharing: { batches: definition.batch === true },
    unsupported: tyOnlySettings,
    inputs: (setup: Setup) => filesNamedIn(definition, setup),
  };
  if (definition.format !== "lsp") {
    return { ...described, check: async (project, tool) => translate(await runAndRead(definition, project, tool)) };
  }
  return {
    ...described,
    // This server might keep state from one test to the next.
    sharing: { ...described.sharing, reuse: "none" },
    check: (project, tool) => checkOnce(serve(project, tool), project),
    serve,
  };
}
