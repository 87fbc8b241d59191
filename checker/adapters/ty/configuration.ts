import { copyFileSync, existsSync, mkdirSync, readdirSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import path from "node:path";
import { stringify } from "smol-toml";
import type { Project, Setup } from "../../checker.js";
import {
  DEFAULT_ENVIRONMENT,
  importRoots,
  onDisk,
  packageRoots,
  sitePackages,
  sourcePattern,
  sourceRoots,
  writeConfiguration,
} from "../../project/disk.js";
import { holdsInstalled } from "../../project/libraries.js";
import { isScript } from "../../project/scripts.js";
import { layer, pathsOf, subtable, without } from "../../settings/tables.js";
import { defaultRules, overridesFor, overridesInPlace } from "./rules.js";

/** Whether the test asks for an environment, as opposed to the empty one that keeps ty from finding its own. */
export function hasEnvironment(setup: Setup): boolean {
  return setup.environment !== undefined || setup.packages.length > 0;
}

/** A project may be a typeshed itself. As a root it would make `builtins.pyi` a module of the user's, and ty panics. */
function rootsBeside(project: Project, typeshed: string | undefined): string[] {
  return sourceRoots(project).filter((folder) => !project.setup.inPlace || folder !== typeshed);
}

/** Writes `ty.toml` and the environment that it names. Returns the arguments that make `ty check` use them. */
export function configure(project: Project): string[] {
  const { root, files } = project;
  const setup = files[0]?.rules ? { ...project.setup, rules: {} } : project.setup;
  const prefix = onDisk(root, setup.environment ?? DEFAULT_ENVIRONMENT);
  if (setup.environment === undefined || setup.packages.length > 0) fillEnvironment(project, prefix);
  const environment = subtable(setup.table, "environment");
  const typeshed = setup.typeshed ? onDisk(root, setup.typeshed) : pathsOf(environment.typeshed, setup)[0];
  const defaults = { rules: defaultRules(setup) };
  const ours = {
    environment: {
      root: [...rootsBeside(project, typeshed), ...pathsOf(environment.root, setup)],
      python: prefix,
      "python-version": setup.pythonVersion,
      "python-platform": setup.pythonPlatform,
      "extra-paths": [...importRoots(project), ...pathsOf(environment["extra-paths"], setup)],
      typeshed,
    },
    // The language server is silent about files that the project leaves out, as it does `dist` by default.
    src: { "respect-ignore-files": false, include: [sourcePattern(project, "src", "absolute")], exclude: ["!**/*"] },
    rules: setup.rules,
    analysis: setup.analysis,
    overrides: setup.inPlace ? overridesInPlace(project) : overridesFor(project),
  };
  const file = writeConfiguration(project, "ty.toml", stringify(layer(defaults, without(setup.table, "src"), ours)));
  const scripts = project.files.filter(({ content }) => isScript(content)).map(({ content }) => content);
  if (scripts.length === 0) return ["--config-file", file];
  // A script takes `rules` and `analysis` from its own header, which `--config-file` would override. Without that
  // flag ty finds the file by itself but keeps all of it from scripts, so what they do need goes in as flags.
  const header = scripts.join("\n").match(/^#.*/gm)?.join("\n") ?? "";
  const rules = Object.entries(defaults.rules).filter(([rule]) => !new RegExp(`\\b(${rule}|all)\\W*=`).test(header));
  return [
    ...Object.entries(ours.environment).map(([key, value]) => [`environment.${key}`, value] as const),
    ...rules.map(([rule, level]) => [`rules.${rule}`, level] as const),
  ].flatMap(([key, value]) => (value === undefined ? [] : ["--config", `${key} = ${JSON.stringify(value)}`]));
}

/** ty takes one environment, and treats some libraries specially only if it finds them in its `site-packages`. */
function fillEnvironment(project: Project, prefix: string): void {
  const site = path.join(prefix, sitePackages(project.setup.pythonVersion));
  mkdirSync(site, { recursive: true });
  const editable: string[] = [];
  for (const folder of packageRoots(project)) {
    if (folder === site || !statSync(folder, { throwIfNoEntry: false })?.isDirectory()) continue;
    if (!holdsInstalled(folder)) editable.push(folder);
    else for (const name of readdirSync(folder)) link(path.join(folder, name), path.join(site, name));
  }
  if (editable.length > 0) writeFileSync(path.join(site, "_mdtest.pth"), editable.join("\n"));
}

function link(target: string, place: string): void {
  if (target.endsWith(".pth") || existsSync(place) || !existsSync(target)) return;
  // Windows allows junctions to anyone, but no links to files.
  if (process.platform === "win32" && statSync(target).isFile()) copyFileSync(target, place);
  else symlinkSync(target, place, "junction");
}
