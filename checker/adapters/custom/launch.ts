// Fills in a custom checker's command, and gives it the table that is named after it.

import path from "node:path";
import type { Project, Setup, Table, Tool } from "../../checker.js";
import { CheckerFailure } from "../../process/failure.js";
import { checkedFiles, importRoots, sourceFolder, writeConfiguration } from "../../project/disk.js";
import { hollowEnvironment } from "../../project/environment.js";
import { Modules } from "../../project/libraries.js";
import { documentText } from "../../settings/documents.js";
import { isTable, mapStrings } from "../../settings/tables.js";
import type { Definition } from "./definition.js";

export interface Launch {
  readonly command: readonly string[];
  /** With the checker's own environment variables. */
  readonly project: Project;
  /** For a language server that has no config file. */
  readonly settings?: Table;
}

function nested(table: Table, section: string | undefined): Table {
  return (section?.split(".") ?? []).reduceRight((inner, key) => ({ [key]: inner }), table);
}

/** In an INI file, a table inside the checker's table is a section of its own, such as `[flake8:local-plugins]`. */
function iniSections(table: Table, section: string): Table {
  const entries = Object.entries(table);
  const own = Object.fromEntries(entries.filter(([, value]) => !isTable(value)));
  return { [section]: own, ...Object.fromEntries(entries.filter(([, value]) => isTable(value))) };
}

function configFileOf(name: string, { command, env = {}, "config-file": file }: Definition): string | undefined {
  return (
    file ?? ([...command, ...Object.values(env)].some((word) => word.includes("{config}")) ? `${name}.toml` : undefined)
  );
}

/** Returns the path of the config file, or else the settings for a server. */
function passSettings(name: string, definition: Definition, project: Project): { file?: string; settings?: Table } {
  const { table } = project.setup;
  const [file, section] = [configFileOf(name, definition), definition["config-section"]];
  if (file !== undefined && project.files.some((own) => own.path === `/${file}`)) {
    if (Object.keys(table).length === 0) return { file: path.join(project.root, file) };
    throw new CheckerFailure(
      "setup",
      `would get both the test's own \`/${file}\` and the table \`[${name}]\`. Remove one`,
    );
  }
  if (file !== undefined) {
    const document = /\.(?:toml|jsonc?)$/i.test(file) ? nested(table, section) : iniSections(table, section ?? name);
    return { file: writeConfiguration(project, file, `${documentText(file, document)}\n`) };
  }
  if (Object.keys(table).length === 0) return {};
  if (definition.format === "lsp") return { settings: nested(table, section) };
  throw new CheckerFailure(
    "setup",
    `has no way to get the settings in \`[${name}]\`. In \`[checker.${name}]\`, add \`{config}\` to the command, or set \`config-file\` to the name of a file that ${name} reads`,
  );
}

export function launchFor(name: string, definition: Definition, project: Project, tool: Tool): Launch {
  const { setup } = project;
  const { file = "", settings } = passSettings(name, definition, project);
  const values: Readonly<Record<string, string>> = {
    "{root}": sourceFolder(project),
    "{config}": file,
    "{config-dir}": setup.tableBase,
    "{python-version}": setup.pythonVersion,
    "{python-platform}": setup.pythonPlatform,
  };
  const replacement = (placeholder: string): string =>
    placeholder === "{environment}"
      ? hollowEnvironment(project, importRoots(project))
      : (values[placeholder] ?? placeholder);
  const fill = (text: string): string => text.replace(/\{[a-z-]+\}/g, replacement);
  const given = definition.command.slice(1);
  const args = definition.format === "lsp" || given.includes("{files}") ? given : [...given, "{files}"];
  return {
    command: [...tool.command, ...args.flatMap((arg) => (arg === "{files}" ? checkedFiles(project) : fill(arg)))],
    project: { ...project, setup: { ...setup, env: { ...setup.env, ...mapStrings(definition.env, fill) } } },
    settings,
  };
}

/** The real files and folders that a command names, with what a Python script among them imports from its own folder. */
export function placesNamedIn({ command, env = {} }: Definition, setup: Setup): string[] {
  const values = Object.values({ ...setup.env, ...env }).flatMap((value) => value.split(path.delimiter));
  const named = [...command.slice(1), ...values].flatMap(
    (word) =>
      /\{config-dir\}(?:[\\/].*|$)/.exec(word)?.[0].replace("{config-dir}", () => setup.tableBase) ??
      (path.isAbsolute(word) ? word : []),
  );
  return named.flatMap((file) => {
    const { dir, name, ext } = path.parse(path.normalize(file));
    return ext === ".py" ? new Modules([dir]).filesBehind([name]) : [path.normalize(file)];
  });
}
