import type { Table, Usage } from "../../checker.js";
import { layer, listOf } from "../../settings/tables.js";
import { ownPlugins } from "./paths.js";

/** What `--strict` sets. The flag overrides a config file's settings, but `strict = true` does not. */
const STRICT: Table = {
  ...Object.fromEntries(
    [
      ...[
        "any_generics",
        "subclassing_any",
        "untyped_calls",
        "untyped_defs",
        "incomplete_defs",
        "untyped_decorators",
      ].map((name) => `disallow_${name}`),
      ...["check_untyped_defs", "warn_redundant_casts", "warn_unused_ignores", "warn_return_any"],
      ...["strict_equality", "strict_bytes", "extra_checks"],
    ].map((key) => [key, true]),
  ),
  implicit_reexport: false,
};

const TIGHTENS =
  /^--(?:strict|disallow-|warn-(?!unused-configs)|check-untyped-defs|extra-checks|local-partial-types|explicit-package-bases|no-implicit-)/;
const LOOSENS = /^--(?:allow-|no-warn-|no-strict-|implicit-|ignore-missing-imports|follow-untyped-imports)/;
const ADDING_LISTS = ["--enable-error-code", "--enable-incomplete-feature", "--always-true", "--always-false"];

function keyOf(flag: string): string {
  return flag.slice(2).replaceAll("-", "_");
}

/** A flag such as `--no-warn-no-return` or `--allow-untyped-defs` turns another setting off. */
function settingOf(flag: string): Table {
  const key = keyOf(flag);
  if (key.startsWith("no_")) return { [key.slice(3)]: false };
  return /^allow_(?:any|untyped_(?!globals)|incomplete|subclassing)/.test(key)
    ? { [`dis${key}`]: false }
    : { [key]: true };
}

function valuesOf(words: readonly string[], flag: string): string[] {
  return words.flatMap((word, index) => (word === flag ? listOf(words[index + 1]) : []));
}

/** The settings must report what any of the commands would, so a flag that loosens a rule counts only if all have it. */
function settingsOf(commands: readonly (readonly string[])[], table: Table): Table {
  const words = commands.flat();
  const flags = words.filter(
    (word) => TIGHTENS.test(word) || (LOOSENS.test(word) && commands.every((other) => other.includes(word))),
  );
  const overruled = Object.entries(STRICT).filter(([key, value]) => key in table && table[key] !== value);
  const list = (flag: string, values: readonly string[]): Table =>
    values.length > 0 ? { [keyOf(flag)]: [...new Set([...listOf(table[keyOf(flag)]), ...values])] } : {};
  const disabled = commands.map((command) => valuesOf(command, "--disable-error-code"));
  return layer(
    flags.includes("--strict") ? Object.fromEntries(overruled) : {},
    ...flags.map(settingOf),
    ...ADDING_LISTS.map((flag) => list(flag, valuesOf(words, flag))),
    list(
      "--disable-error-code",
      disabled.flat().filter((code) => disabled.every((codes) => codes.includes(code))),
    ),
  );
}

export const MYPY_USAGE: Usage = {
  otherJobs: ["-c", "--command"],
  configFlags: ["--config-file", "--config"],
  versionFlags: ["--python-version"],
  strictFlag: "--strict",
  api: "mypy.api",
  includeKey: "files",
  // `exclude` only narrows a search, and projects use it for tests that another program hands to mypy.
  excludeKeys: [],
  versionKey: "python_version",
  typeshedKey: "custom_typeshed_dir",
  settingsOf,
  harmlessFlags:
    /^--(?:(?:no-)?(?:pretty|color-output|error-summary|incremental|sqlite-cache)|(?:show|hide)-.*|cache-.*|(?:no-)?warn-unused-configs|exclude|.*-report|junit-.*|verbose|package|module|install-types|non-interactive)$|^-[vpm]$/,
  ownPlugins,
  addedCodes: (table) => ((table.warn_unused_ignores ?? table.strict) === true ? [] : ["unused-ignore"]),
};
