import type { Checker, Diagnostic, Project, Session, Tool } from "../../checker.js";
import { fromGitlab, type GitlabIssue } from "../../formats/gitlab.js";
import { fromSarif, type SarifLog } from "../../formats/sarif.js";
import { serveOverLsp } from "../../lsp/session.js";
import { CheckerFailure } from "../../process/failure.js";
import { crashed, execute, type Output, readJson } from "../../process/process.js";
import { checkedFiles, executable, testPaths } from "../../project/disk.js";
import { isAboutProjectFile } from "../../settings/files.js";
import { rejectedSettings, skippedFiles } from "../failures.js";
import { configure, flagsInPlace, hasEnvironment } from "./configuration.js";
import { fixesFromServer, printsFixes, withUnsafeFixes } from "./fixes.js";
import { harnessPython, harnessRules } from "./harness.js";
import { notesOf, readConcise, readFull, revealedType } from "./output.js";
import { canOverrideRules, infoRules, isAboutOurRules, type RuleSetup, withAllRules } from "./rules.js";
import { TY_SETTINGS, tyInputs } from "./settings-file.js";
import { TY_USAGE } from "./usage.js";

/** ty reports its own crashes and unreadable files as diagnostics with these codes. */
const CRASH_CODES = new Set(["panic", "io"]);

function interpret(diagnostics: readonly Diagnostic[], project: Project): Diagnostic[] {
  const { setup, files } = project;
  const rulesOf = new Map(files.map(({ path, rules }) => [path, rules]));
  const isShownAsInfo = ({ path, code = "" }: Diagnostic): boolean =>
    infoRules({ ...setup, rules: rulesOf.get(path) ?? setup.rules }).includes(code);
  return diagnostics.map((diagnostic) => {
    const { code, message } = diagnostic;
    if (code === "revealed-type") return { ...diagnostic, revealed: revealedType(message) };
    if (code === "undefined-reveal") return { ...diagnostic, unimportedReveal: true };
    if (diagnostic.severity !== "warning" || !isShownAsInfo(diagnostic)) return diagnostic;
    return { ...diagnostic, severity: "info", rendered: diagnostic.rendered?.replace(/^warning/, "info") };
  });
}

function throwIfCrashed(diagnostics: readonly Diagnostic[]): void {
  const crash = diagnostics.find(({ code = "" }) => CRASH_CODES.has(code));
  if (crash) throw new CheckerFailure("crash", `crashed: ${crash.message}`);
}

function throwIfSettingsRejected(diagnostics: readonly Diagnostic[], project: Project): void {
  const setup = withAllRules(project);
  const isAboutSettings = ({ path }: Diagnostic): boolean => path.endsWith(".toml") || /^\/(?:src\/)?$/.test(path);
  for (const { code, message, severity } of diagnostics.filter(isAboutSettings)) {
    const isWarning = severity === "warning" && isAboutProjectFile(message, setup);
    if (code !== "renamed-rule" && !isWarning && !isAboutOurRules(message, setup)) throw rejectedSettings(message);
  }
}

type Format = "concise" | "gitlab" | "sarif";

/** Keeps what the other formats and the server give too. */
function asPlain({ path, start, end, severity, code, message, fixes }: Diagnostic): Diagnostic {
  return { path, start, end, severity, code, message, ...(fixes && { fixes: fixes.map(({ edits }) => ({ edits })) }) };
}

function readDiagnostics(output: Output, format: Format, project: Project): Diagnostic[] {
  if (output.status === 2 && /^ty failed/m.test(output.stderr) && output.stdout === "") {
    throw rejectedSettings(output.stderr);
  }
  const toTestPath = testPaths(project);
  const readers = {
    concise: () => readConcise(output, toTestPath),
    gitlab: () => readJson(output, (issues: GitlabIssue[]) => issues.map((issue) => fromGitlab(issue, toTestPath))),
    sarif: () => readJson(output, (log: SarifLog) => fromSarif(log, project).map(asPlain)),
  };
  const diagnostics = readers[format]();
  if (/No python files found/.test(output.stderr)) throw skippedFiles(output);
  if (output.status === 1 && diagnostics.length === 0) throw crashed(output);
  throwIfCrashed(diagnostics);
  throwIfSettingsRejected(diagnostics, project);
  return diagnostics;
}

/** Gives each diagnostic its text from the `full` format. */
function withRenderings(diagnostics: readonly Diagnostic[], full: Output, { setup }: Project): Diagnostic[] {
  const blocks = readFull(full, diagnostics);
  return diagnostics.map((diagnostic, index) => {
    const block = blocks[index] ?? "";
    // The empty environment is mdtest's own, so a snapshot must not list it among the search paths.
    const rendered = hasEnvironment(setup) ? block : block.replace(/^info: +\d+\. .* \(site-packages\)\n/m, "");
    return { ...diagnostic, rendered };
  });
}

async function prepared(project: Project, tool: Tool): Promise<Project> {
  const setup: RuleSetup = {
    ...project.setup,
    // With several threads, the type of a cyclic definition can depend on which thread gets to it first.
    env: { TY_MAX_PARALLELISM: "1", ...project.setup.env },
    harnessRules: project.setup.hasHarnessDefaults ? await harnessRules(project, tool) : undefined,
  };
  return { ...project, setup };
}

async function check(project: Project, tool: Tool): Promise<Diagnostic[]> {
  const { setup } = project;
  const settings = setup.inPlace?.config ? flagsInPlace(project, setup.inPlace.config) : configure(project);
  const command = [...tool.command, "check", ...settings, "--color", "never", ...(setup.verbose ? ["-v"] : [])];
  // ty skips git-ignored folders and calls that a success, so every file is named.
  const run = (format: string): Promise<Output> =>
    execute([...command, "--output-format", format, ...checkedFiles(project)], project, tool);
  const format = project.files.some((file) => file.path.endsWith(".ipynb"))
    ? "concise"
    : printsFixes(tool)
      ? "sarif"
      : "gitlab";
  const diagnostics = readDiagnostics(await run(format), format, project);
  if (!project.detailed) return interpret(diagnostics, project);

  const rendered = withRenderings(diagnostics, await run("full"), project);
  // Only a snapshot shows fixes, and a test in place has no snapshots.
  const complete = setup.inPlace ? rendered : await withUnsafeFixes(rendered, project, tool);
  return interpret(complete, project).flatMap((diagnostic) => [diagnostic, ...notesOf(diagnostic)]);
}

function languageServer(project: Project, tool: Tool): string[] {
  configure(project);
  return [...tool.command, "server"];
}

function serve(first: Project, tool: Tool): Promise<Session> {
  const translate = (diagnostics: Diagnostic[], project: Project): Diagnostic[] => {
    throwIfCrashed(diagnostics);
    // The server appends the `info:` lines of the long form.
    const concise = diagnostics.map((found) => ({ ...found, message: found.message.split("\n\n")[0] ?? "" }));
    return interpret(concise, { ...project, setup: first.setup });
  };
  // A test's result must not depend on whether the server or the command line has checked it.
  const details = printsFixes(tool) ? fixesFromServer : undefined;
  return serveOverLsp({ command: languageServer(first, tool), details, translate }, first, tool);
}

export const ty: Checker = {
  name: "ty",
  distribution: { name: "ty", pinned: "1.5.0", oldest: "0.0.74", command: (folder) => [executable(folder, "ty")] },
  dialect: "ty",
  spelling: {
    prefix: "module",
    bareType: "object",
    // Only debug builds print why a type is not yet inferred.
    asReleased: (text) => (text.includes("@Todo(") ? text.replace(/@Todo\((?:[^()]|\([^()]*\))*\)/g, "@Todo") : text),
  },
  assertsTypes: true,
  reference: true,
  extensions: [".py", ".pyi", ".ipynb"],
  ignores: { tools: ["type", "ty"], coverNextLine: true, reportsUnneeded: true },
  sharing: { batches: true, isFast: true, rulesByFile: canOverrideRules, detailsNeedCheck: true },
  settings: TY_SETTINGS,
  usage: TY_USAGE,
  inputs: tyInputs,
  harnessPython,
  check: async (project, tool) => check(await prepared(project, tool), tool),
  serve: async (first, tool) => serve(await prepared(first, tool), tool),
  languageServer,
};
