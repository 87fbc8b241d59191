import { existsSync, mkdirSync, readdirSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import { stringify } from "smol-toml";
import type { Project, ProjectConfig, Setup, Table } from "../../checker.js";
import {
  DEFAULT_ENVIRONMENT,
  fallbackRoots,
  importRoots,
  onDisk,
  packageRoots,
  sitePackages,
  sourceRoots,
  writeConfiguration,
} from "../../project/disk.js";
import { holdsInstalled } from "../../project/libraries.js";
import { linkOrCopy } from "../../project/links.js";
import { isScript } from "../../project/scripts.js";
import { targetFlags } from "../../settings/documents.js";
import { layer, pathsOf, subtable, without } from "../../settings/tables.js";
import { escapeVariables } from "../escapes.js";
import { defaultRules, overridesFor } from "./rules.js";
import { asTyToml, hasOwnRoots } from "./settings-file.js";

/** Whether the test asks for an environment, as opposed to the empty one that keeps ty from finding its own. */
export function hasEnvironment(setup: Setup): boolean {
  return setup.environment !== undefined || setup.packages.length > 0;
}

/** A project may be a typeshed itself. As a root, it would make `builtins.pyi` first-party code, and ty would panic. */
function firstPartyRoots(project: Project, typeshed: string | undefined): string[] {
  return sourceRoots(project).filter((folder) => !project.setup.inPlace || folder !== typeshed);
}

/** ty's `[environment]` table. `prefix` is the Python environment. */
function environmentTable(project: Project, prefix: string): Table {
  const { root, setup } = project;
  const own = subtable(setup.table, "environment");
  const typeshed = setup.typeshed ? onDisk(root, setup.typeshed) : pathsOf(own.typeshed, setup)[0];
  return escapeVariables({
    root: [...firstPartyRoots(project, typeshed), ...pathsOf(own.root, setup)],
    python: prefix,
    "python-version": setup.pythonVersion,
    "python-platform": setup.pythonPlatform,
    "extra-paths": [...importRoots(project), ...pathsOf(own["extra-paths"], setup)],
    typeshed,
  });
}

/**
 * A script takes `rules` and `analysis` from its own header, which `--config-file` would override. Without that flag ty
 * finds `ty.toml` by itself but applies none of it to scripts, so the settings that they need are passed as flags.
 */
function flagsForScripts(scripts: readonly string[], environment: Table, defaults: Table): string[] {
  const header = scripts.join("\n").match(/^#.*/gm)?.join("\n") ?? "";
  const rules = Object.entries(defaults).filter(([rule]) => !new RegExp(`\\b(${rule}|all)\\W*=`).test(header));
  return [
    ...Object.entries(environment).map(([key, value]) => [`environment.${key}`, value] as const),
    ...rules.map(([rule, level]) => [`rules.${rule}`, level] as const),
  ].flatMap(([key, value]) => (value === undefined ? [] : ["--config", `${key} = ${JSON.stringify(value)}`]));
}

/** Writes `ty.toml` and the environment that it names. Returns the arguments that make `ty check` use them. */
export function configure(project: Project): string[] {
  const { files } = project;
  const setup = files[0]?.rules ? { ...project.setup, rules: {} } : project.setup;
  const environment = environmentTable(project, environmentFor(project));
  const defaults = defaultRules(setup);
  const configuration = layer({ rules: defaults }, without(setup.table, "src"), {
    environment,
    // The language server is silent about excluded files, and a folder named `dist` is excluded by default.
    src: { "respect-ignore-files": false, include: ["src"], exclude: ["!**/*"] },
    rules: setup.rules,
    analysis: setup.analysis,
    overrides: overridesFor(project),
  });
  const file = writeConfiguration(project, "ty.toml", stringify(configuration));
  const scripts = files.map(({ content }) => content).filter((content) => isScript(content));
  const flags = scripts.length === 0 ? ["--config-file", file] : flagsForScripts(scripts, environment, defaults);
  // Messages say where the version came from, and ty's own suites say "on the command line".
  return ["--project", project.root, ...flags, "--python-version", setup.pythonVersion];
}

/** The arguments for a test in place, for which ty finds its own settings. */
export function flagsInPlace(project: Project, { file, isPassed }: ProjectConfig): string[] {
  const { root, setup } = project;
  return [
    ...(isPassed && file ? ["--config-file", asTyToml(file)] : []),
    ...targetFlags(setup, "--python-version", "--python-platform"),
    ...["--python", environmentFor(project)],
    ...(hasOwnRoots(setup) ? [] : importRoots(project)).flatMap((folder) => ["--extra-search-path", folder]),
    ...(setup.typeshed ? ["--typeshed", onDisk(root, setup.typeshed)] : []),
  ];
}

function environmentFor(project: Project): string {
  const { root, setup } = project;
  const prefix = onDisk(root, setup.environment ?? DEFAULT_ENVIRONMENT);
  if (setup.environment === undefined || setup.packages.length > 0) fillEnvironment(project, prefix);
  return prefix;
}

/** ty takes one environment, and treats some libraries specially only if it finds them in its `site-packages`. */
function fillEnvironment(project: Project, prefix: string): void {
  const site = path.join(prefix, sitePackages(project.setup.pythonVersion));
  mkdirSync(site, { recursive: true });
  const editable: string[] = [];
  for (const folder of [...packageRoots(project), ...fallbackRoots(project)]) {
    if (folder === site || !statSync(folder, { throwIfNoEntry: false })?.isDirectory()) continue;
    if (!holdsInstalled(folder)) editable.push(folder);
    else for (const name of readdirSync(folder)) link(path.join(folder, name), path.join(site, name));
  }
  if (editable.length > 0) writeFileSync(path.join(site, "_mdtest.pth"), editable.join("\n"));
}

function link(target: string, place: string): void {
  if (target.endsWith(".pth") || existsSync(place) || !existsSync(target)) return;
  linkOrCopy(target, place);
}
