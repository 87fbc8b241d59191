import path from "node:path";
import type { Checker, Diagnostic, Project, Session, Severity, Table, Tool, Usage } from "../../checker.js";
import type { ProtocolDiagnostic } from "../../lsp/reports.js";
import type { Server } from "../../lsp/session.js";
import { serveOverLsp } from "../../lsp/session.js";
import { CheckerFailure, excerpt } from "../../process/failure.js";
import { execute, readJson } from "../../process/process.js";
import { withPlainNames } from "../../project/aliases.js";
import { fromProtocol, indexAt, lineReader } from "../../project/columns.js";
import { checkedFiles, sourceFolder, testPaths } from "../../project/disk.js";
import { masked } from "../../python/lexer.js";
import { rootOf } from "../../settings/documents.js";
import { isAboutProjectFile } from "../../settings/files.js";
import { tyOnlySettings } from "../../settings/support.js";
import { rejectedSettings, skippedFiles } from "../failures.js";
import { configure, PLATFORMS, pyrightInputs, withOverrides } from "./configuration.js";
import { reportingIgnores, withOwnIgnores } from "./ignores.js";
import { pyrightSettings } from "./settings-file.js";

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

const SEVERITIES: Readonly<Record<string, Severity>> = { warning: "warning", information: "info" };

const USAGE: Usage = {
  otherJobs: ["--verifytypes", "--verify-types", "--createstub"],
  configFlags: ["-p", "--project"],
  versionFlags: ["--pythonversion", "--python-version"],
  includeKey: "include",
  excludeKeys: ["exclude", "ignore"],
  versionKey: "pythonVersion",
  typeshedKey: "typeshedPath",
  harmlessFlags: /^--(?:outputjson|stats|verbose|warnings|threads|watch|pythonpath|venvpath)$|^-[vw]$/,
  addedCodes: (table) => Object.keys(reportingIgnores(table)),
};

/** Reads `Type of "x" is "T"`. Both parts may contain `" is "`, so the expression's source tells where to split. */
function revealedType(message: string, expression: string): string | undefined {
  if (!message.startsWith('Type of "') || !message.endsWith('"')) return undefined;
  const separator = '" is "';
  const parts = message.slice(0, -1).split(separator);
  const inExpression = Math.min(expression.split(separator).length, parts.length - 1);
  return parts.length > 1 ? parts.slice(inExpression).join(separator) : undefined;
}

const REVEAL_KEYWORDS = ["expected_text", "expected_type"];
const KEYWORD_AFTER_VALUE = new RegExp(`^[\\s)]*,\\s*(?:${REVEAL_KEYWORDS.join("|")})\\s*=`);

/** Whether a reveal is that of a call with an expected type. pyright reports a wrong one, so it needs no assertion. */
function assertsItself({ path: file, start, end = start }: Diagnostic, { files }: Project): boolean {
  const { content = "" } = files.find((one) => one.path === file) ?? {};
  if (!content.includes("expected_t")) return false;
  const [first = "", ...rest] = content.split("\n").slice(end.line - 1, end.line + 9);
  return KEYWORD_AFTER_VALUE.test(masked([first.slice(indexAt(first, end.column)), ...rest].join("\n")));
}

function translate(diagnostics: Diagnostic[], project: Project, defaults: Table): Diagnostic[] {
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
    return {
      ...diagnostic,
      message,
      revealed,
      severity: revealed === undefined || assertsItself(diagnostic, project) ? "note" : "info",
    };
  });
  return withOwnIgnores(translated, project, defaults);
}

/** pyright reads `*` and `?` in a folder's path as wildcards and then finds no file. They cannot be escaped. */
function wildcardInPath(project: Project): CheckerFailure | undefined {
  const isTemporary = /[*?]/.test(project.root);
  if (!isTemporary && !/[*?]/.test(sourceFolder(project))) return undefined;
  const remedy = isTemporary ? "Set TMPDIR to a folder without them" : "Rename or move the project's folder";
  return new CheckerFailure("setup", `cannot read files in a folder whose path has \`*\` or \`?\`. ${remedy}`);
}

async function check(project: Project, tool: Tool, defaults: Table): Promise<Diagnostic[]> {
  const files = checkedFiles(project);
  const config = project.setup.inPlace?.config;
  const file = config ? config.isPassed && config.file : configure(project);
  const command = [...tool.command, "--outputjson", ...(file ? ["--project", file] : []), ...files];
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
    return translate(diagnostics, project, defaults);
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

/** A server looks for its config file only in the folder in which it is started. */
function serve(first: Project, tool: Tool, defaults: Table): Promise<Session> {
  const { setup } = first;
  const config = setup.inPlace?.config;
  const inPlace = setup.inPlace && config && { ...setup.inPlace, config: { ...config, workingFolder: rootOf(config) } };
  const server: Server = {
    command: inPlace ? serverCommand(tool) : languageServer(first, tool),
    translate: (diagnostics, project) => translate(diagnostics, project, defaults),
  };
  return serveOverLsp(server, inPlace ? { ...first, setup: { ...setup, inPlace } } : first, tool);
}

/**
 * The wheels of both hold the JavaScript program, which runs on the Node that runs mdtest. `mode` is the default
 * `typeCheckingMode`.
 */
function adapter(name: string, pinned: string, oldest: string, program: string, mode: string): Checker {
  const defaults = { typeCheckingMode: mode };
  const reader = pyrightSettings(...new Set([name, "pyright"]));
  return {
    name,
    distribution: { name, pinned, oldest, command: (folder) => [process.execPath, path.join(folder, name, program)] },
    dialect: "pyright",
    spelling: { aliases: true, prefix: "module", backslashes: "unescaped" },
    assertsTypes: true,
    revealKeywords: REVEAL_KEYWORDS,
    ignores: { tools: ["type", "pyright"], reportsUnneeded: true },
    // In an import cycle its results depend on the file that it starts at, and its server starts at a different one.
    // The server also keeps using a partial stub package after it is deleted.
    sharing: { batches: true, reuse: "plain", rereadsLibraries: true },
    unsupported: (setup) =>
      setup.pythonPlatform in PLATFORMS
        ? tyOnlySettings(setup)
        : `it does not support the platform \`${setup.pythonPlatform}\`. Set \`python-platform\` to one of ${Object.keys(PLATFORMS).join(", ")}`,
    settings: {
      ...reader,
      checksAllPlatforms: name === "basedpyright",
      withOverrides: (project, config) => withOverrides(project, config, reader, defaults),
    },
    usage: { ...USAGE, api: name },
    inputs: pyrightInputs,
    check: (project, tool) =>
      withPlainNames(
        project,
        (name) => /^\.|^(?:node_modules|__pycache__)$/.test(name),
        (plain) => check(plain, tool, defaults),
      ),
    serve: (first, tool) => serve(first, tool, defaults),
    languageServer,
  };
}

export const pyright = adapter("pyright", "1.1.414", "1.1.405", "dist/index.js", "standard");
export const basedpyright = adapter("basedpyright", "1.40.2", "1.32.0", "index.js", "recommended");
