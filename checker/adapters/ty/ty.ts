import type { Checker, Diagnostic, Project, Session, Tool } from "../../checker.js";
import { fromGitlab, type GitlabIssue } from "../../formats/gitlab.js";
import { serveOverLsp } from "../../lsp/session.js";
import { CheckerFailure } from "../../process/failure.js";
import { crashed, execute, type Output, readJson } from "../../process/process.js";
import { checkedFiles, executable, testPaths } from "../../project/disk.js";
import { isAboutProjectFile } from "../../settings/files.js";
import { pathsOf, subtable } from "../../settings/tables.js";
import { configure, hasEnvironment } from "./configuration.js";
import { withUnsafeFixes } from "./fixes.js";
import { notesOf, readConcise, readFull, revealedType } from "./output.js";
import { canOverrideRules, infoRules, isAboutOurRules, withAllRules } from "./rules.js";
import { PATH_KEYS, readTyFile, tyTarget } from "./settings-file.js";
import { TY_USAGE } from "./usage.js";

/** Codes that are about the run, not about the code. */
const BROKEN_RUN = new Set(["panic", "io"]);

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

function rejectBrokenRun(diagnostics: readonly Diagnostic[], output: Output, project: Project): void {
  if (/No python files found/.test(output.stderr)) throw crashed(output, "read no file");
  if (output.status === 1 && diagnostics.length === 0) throw crashed(output);
  const broken = diagnostics.find(({ code = "" }) => BROKEN_RUN.has(code));
  if (broken) throw new CheckerFailure("crash", `crashed: ${broken.message}`);
  const setup = withAllRules(project);
  for (const { code, message, severity } of diagnostics.filter(({ path }) => path === "/ty.toml" || path === "/")) {
    const isWarning = severity === "warning" && isAboutProjectFile(message, setup);
    if (code !== "renamed-rule" && !isWarning && !isAboutOurRules(message, setup))
      throw new CheckerFailure("setup", `refused its configuration: ${message}`);
  }
}

async function check(project: Project, tool: Tool): Promise<Diagnostic[]> {
  const { root, setup } = project;
  const options = [
    ...["check", "--project", root, ...configure(project), "--color", "never"],
    // Messages say where the version came from, and ty's own suites say "on the command line".
    ...["--python-version", setup.pythonVersion, ...(setup.verbose ? ["-v"] : [])],
  ];
  // ty skips git-ignored folders and calls that a success, so every file is named.
  const ask = (format: string): Promise<Output> =>
    execute([...tool.command, ...options, "--output-format", format, ...checkedFiles(project)], project, tool);
  const toTestPath = testPaths(project);
  const notebooks = project.files.some((file) => file.path.endsWith(".ipynb"));
  const output = await ask(notebooks ? "concise" : "gitlab");
  if (output.status === 2 && /^ty failed/m.test(output.stderr) && output.stdout === "") {
    throw new CheckerFailure("setup", crashed(output, "could not start").message);
  }
  let diagnostics = notebooks
    ? readConcise(output, toTestPath)
    : readJson(output, (issues: GitlabIssue[]) => issues.map((issue) => fromGitlab(issue, toTestPath)));
  rejectBrokenRun(diagnostics, output, project);
  if (!project.detailed) return interpret(diagnostics, project);

  const blocks = readFull(await ask("full"), diagnostics);
  diagnostics = diagnostics.map((diagnostic, index) => {
    const block = blocks[index] ?? "";
    const rendered = hasEnvironment(setup) ? block : block.replace(/^info: +\d+\. .* \(site-packages\)\n/m, "");
    return { ...diagnostic, rendered };
  });
  // Only a snapshot shows fixes, and a file in place has none.
  if (!setup.inPlace) diagnostics = await withUnsafeFixes(diagnostics, project, tool);
  return interpret(diagnostics, project).flatMap((diagnostic) => [diagnostic, ...notesOf(diagnostic)]);
}

function serve(first: Project, tool: Tool): Promise<Session> {
  configure(first);
  const translate = (diagnostics: Diagnostic[], project: Project): Diagnostic[] => {
    const panic = diagnostics.find(({ code = "" }) => BROKEN_RUN.has(code));
    if (panic) throw new Error(panic.message);
    // The server appends the `info:` lines of the long form.
    const concise = diagnostics.map((found) => ({ ...found, message: found.message.split("\n\n")[0] ?? "" }));
    return interpret(concise, project);
  };
  return serveOverLsp({ command: [...tool.command, "server"], translate }, first, tool);
}

export const ty: Checker = {
  name: "ty",
  distribution: { name: "ty", pinned: "1.5.0", oldest: "0.0.74", command: (folder) => [executable(folder, "ty")] },
  dialect: "ty",
  spelling: { prefix: "module", bareType: "object" },
  assertsTypes: true,
  reference: true,
  extensions: [".py", ".pyi", ".ipynb"],
  batches: true,
  checksInPlace: "saved",
  multithreaded: true,
  rulesByFile: canOverrideRules,
  detailsNeedCheck: true,
  // Only debug builds print why a type is not yet inferred.
  asReleased: (text) => (text.includes("@Todo(") ? text.replace(/@Todo\((?:[^()]|\([^()]*\))*\)/g, "@Todo") : text),
  settingsFiles: ["ty.toml", "pyproject.toml"],
  readSettings: readTyFile,
  target: tyTarget,
  usage: TY_USAGE,
  inputs: (setup) => PATH_KEYS.flatMap((key) => pathsOf(subtable(setup.table, "environment")[key], setup)),
  check,
  serve,
};
