import path from "node:path";
import type { Checker, Diagnostic, Project, Session, Severity, Tool, Usage } from "../../checker.js";
import type { ProtocolDiagnostic } from "../../lsp/reports.js";
import { serveOverLsp } from "../../lsp/session.js";
import { CheckerFailure, excerpt } from "../../process/failure.js";
import { execute, readJson } from "../../process/process.js";
import { withPlainNames } from "../../project/aliases.js";
import { fromProtocol, lineReader } from "../../project/columns.js";
import {
  checkedFiles,
  importRoots,
  onDisk,
  sourceFolder,
  sourcePattern,
  sourceRoots,
  testPaths,
  writeConfiguration,
} from "../../project/disk.js";
import { hollowEnvironment } from "../../project/environment.js";
import { isAboutProjectFile } from "../../settings/files.js";
import { tyOnlySettings } from "../../settings/support.js";
import { layer, listOf, pathsOf, without } from "../../settings/tables.js";
import { rejectedSettings, skippedFiles } from "../failures.js";
import { reportingIgnores, withOwnIgnores } from "./ignores.js";
import { pyrightTarget, readPyrightFile } from "./settings-file.js";

interface Report {
  readonly generalDiagnostics: readonly {
    readonly file: string;
    readonly severity: string;
    readonly message: string;
    readonly rule?: string;
    readonly range?: ProtocolDiagnostic["range"];
  }[];
  readonly summary: { readonly filesAnalyzed: number };
}

const PLATFORMS: Readonly<Record<string, string>> = {
  linux: "Linux",
  darwin: "Darwin",
  win32: "Windows",
  ios: "iOS",
  android: "Android",
  all: "All",
};
const SEVERITIES: Readonly<Record<string, Severity>> = { warning: "warning", information: "info" };

/** Settings that choose the files or the environment, which mdtest must decide. */
const RESERVED = ["include", "exclude", "ignore", "baselineFile", "verboseOutput"];
/** Settings that are allowed only in a project's own config file, since their paths start at that file. */
const FILE_ONLY_KEYS = ["extends", "executionEnvironments"];

const USAGE: Usage = {
  otherJobs: ["--verifytypes", "--verify-types", "--createstub"],
  configFlags: ["-p", "--project"],
  versionFlags: ["--pythonversion", "--python-version"],
  includeKey: "include",
  excludeKeys: ["exclude", "ignore"],
  versionKey: "pythonVersion",
  typeshedKey: "typeshedPath",
  addedCodes: (table) => Object.keys(reportingIgnores(table)),
};

/** `include` has patterns that start with `src`. */
function configure(project: Project, include: readonly string[] = ["src"]): string {
  const { root, setup } = project;
  const { table } = setup;
  const misplaced = FILE_ONLY_KEYS.find((key) => key in table);
  if (misplaced) {
    const remedy = "Put it in a pyrightconfig.json, and name that file in `[config-files]`";
    throw new CheckerFailure("setup", `cannot take \`${misplaced}\` from mdtest's settings. ${remedy}`);
  }
  const source = sourcePattern(project, "src", "relative");
  const defaults = {
    // basedpyright's own default reports unused results and the like in nearly every snippet.
    typeCheckingMode: "standard",
    // A stub is all that a test needs of a module.
    reportMissingModuleSource: "none",
  };
  const configuration = layer(defaults, without(table, ...RESERVED), {
    include: include.map((pattern) => sourcePattern(project, pattern, "relative")),
    exclude: [],
    executionEnvironments: [{ root: source }],
    extraPaths: [...importRoots(project), ...pathsOf(table.extraPaths, setup), ...sourceRoots(project).slice(1)],
    strict: table.strict && listOf(table.strict).map((pattern) => sourcePattern(project, pattern, "relative")),
    ...(setup.inPlace && !setup.inPlace.testsIgnores && reportingIgnores(table)),
    venvPath: root,
    venv: path.basename(hollowEnvironment(project)),
    pythonVersion: setup.pythonVersion,
    pythonPlatform: PLATFORMS[setup.pythonPlatform],
    stubPath: pathsOf(table.stubPath, setup)[0],
    typeshedPath: setup.typeshed ? onDisk(root, setup.typeshed) : pathsOf(table.typeshedPath, setup)[0],
  });
  return writeConfiguration(project, "pyrightconfig.json", JSON.stringify(configuration));
}

/** Reads `Type of "x" is "T"`. Both parts may contain `" is "`, so the expression's source tells where to split. */
function revealedType(message: string, expression: string): string | undefined {
  if (!message.startsWith('Type of "') || !message.endsWith('"')) return undefined;
  const separator = '" is "';
  const parts = message.slice(0, -1).split(separator);
  const inExpression = Math.min(expression.split(separator).length, parts.length - 1);
  return parts.length > 1 ? parts.slice(inExpression).join(separator) : undefined;
}

function translate(diagnostics: Diagnostic[], project: Project): Diagnostic[] {
  const readLine = lineReader(project);
  const translated = diagnostics.map((diagnostic): Diagnostic => {
    const { path: file, start, end = start, code } = diagnostic;
    const message = diagnostic.message.replaceAll("\u00a0", " ");
    if (code === undefined && message.startsWith("An internal error occurred")) {
      throw new CheckerFailure("crash", `crashed: ${excerpt(message)}`);
    }
    if (diagnostic.severity !== "info" || code !== undefined) return { ...diagnostic, message };
    const span = readLine(file, start.line).slice(
      start.column - 1,
      end.line === start.line ? end.column - 1 : undefined,
    );
    const revealed = revealedType(diagnostic.message, span);
    return { ...diagnostic, message, revealed, severity: revealed === undefined ? "note" : "info" };
  });
  return withOwnIgnores(translated, project);
}

/** pyright reads `*` and `?` in a folder's path as wildcards and then finds no file. They cannot be escaped. */
function wildcardInPath(project: Project): CheckerFailure | undefined {
  const isTemporary = /[*?]/.test(project.root);
  if (!isTemporary && !/[*?]/.test(sourceFolder(project))) return undefined;
  const remedy = isTemporary ? "Set TMPDIR to a folder without them" : "Rename or move the project's folder";
  return new CheckerFailure("setup", `cannot read files in a folder whose path has \`*\` or \`?\`. ${remedy}`);
}

async function check(project: Project, tool: Tool): Promise<Diagnostic[]> {
  const files = checkedFiles(project);
  const command = [...tool.command, "--outputjson", "--project", configure(project), ...files];
  const output = await execute(command, project, tool);
  const complaints = output.stderr.match(/^(?:Config |Invalid |.*unrecognized setting).*/gm) ?? [];
  if (output.status === 3 || !complaints.every((line) => isAboutProjectFile(line, project.setup))) {
    throw rejectedSettings(output.stderr);
  }
  const toTestPath = testPaths(project);
  const readLine = lineReader(project);
  return readJson(output, ({ generalDiagnostics, summary }: Report) => {
    if (!(summary.filesAnalyzed >= files.length)) throw wildcardInPath(project) ?? skippedFiles(output);
    const diagnostics = generalDiagnostics.map(({ file, range, severity, rule, message }) => {
      const testPath = toTestPath(file);
      return {
        path: testPath,
        start: range ? fromProtocol(range.start, testPath, readLine) : { line: 1, column: 1 },
        end: range && fromProtocol(range.end, testPath, readLine),
        severity: SEVERITIES[severity] ?? "error",
        code: rule,
        message,
      };
    });
    return translate(diagnostics, project);
  });
}

/** The language server is a second program, beside the first. */
function serverCommand({ command }: Tool): string[] {
  const program = command.at(-1) ?? "";
  const { dir, name, ext } = path.parse(program);
  const server = name === "index" ? `langserver.index${ext}` : `${name}-langserver${ext}`;
  return [...command.slice(0, -1), path.join(dir, server), "--stdio"];
}

function languageServer(project: Project, tool: Tool): string[] {
  configure(project);
  return serverCommand(tool);
}

function serve(first: Project, tool: Tool): Promise<Session> {
  // As on the command line, the other files of a real project are only read if a test imports them.
  configure(first, first.setup.inPlace && first.files.map((file) => file.path.slice(1)));
  return serveOverLsp({ command: serverCommand(tool), translate }, first, tool);
}

/** The wheels of both hold the JavaScript program, which runs on the Node that runs mdtest. */
function adapter(name: string, pinned: string, oldest: string, program: string): Checker {
  return {
    name,
    distribution: { name, pinned, oldest, command: (folder) => [process.execPath, path.join(folder, name, program)] },
    dialect: "pyright",
    spelling: { aliases: true, prefix: "module", backslashes: "unescaped" },
    assertsTypes: true,
    batches: true,
    checksInPlace: "saved",
    ignores: { tools: ["type", "pyright"], reportsUnneeded: true },
    // In an import cycle its results depend on the file that it starts at, and its server starts at a different one.
    // The server also keeps using a partial stub package after it is deleted.
    reuse: "plain",
    rereadsLibraries: true,
    unsupported: (setup) =>
      setup.pythonPlatform in PLATFORMS
        ? tyOnlySettings(setup)
        : `it does not support the platform \`${setup.pythonPlatform}\`. Set \`python-platform\` to one of ${Object.keys(PLATFORMS).join(", ")}`,
    settingsFiles: ["pyrightconfig.json", "pyproject.toml"],
    readSettings: (source) => readPyrightFile(source, [name, "pyright"]),
    target: pyrightTarget,
    switchedOn: (table) => (table.typeCheckingMode === "off" ? without(table, "typeCheckingMode") : table),
    usage: { ...USAGE, api: name },
    inputs: (setup) => ["extraPaths", "stubPath", "typeshedPath"].flatMap((key) => pathsOf(setup.table[key], setup)),
    check: (project, tool) =>
      withPlainNames(
        project,
        (name) => /^\.|^(?:node_modules|__pycache__)$/.test(name),
        (plain) => check(plain, tool),
      ),
    serve,
    languageServer,
  };
}

export const pyright = adapter("pyright", "1.1.414", "1.1.405", "dist/index.js");
export const basedpyright = adapter("basedpyright", "1.40.2", "1.32.0", "index.js");
