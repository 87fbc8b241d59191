import path from "node:path";
import type { Project, Table } from "../../checker.js";
import { importRoots, onDisk, SOURCE_ROOT } from "../../project/disk.js";
import { listOf, pathsOf, without } from "../../settings/tables.js";
import { searchPathOf } from "./paths.js";

/** Settings that choose the files, the environment or the report's form, all of which mdtest must decide. */
const RESERVED = [
  ...["files", "modules", "packages", "exclude", "exclude_gitignore", "python_executable", "cache_dir"],
  ...["pretty", "color_output", "error_summary", "hide_error_codes", "show_error_codes", "show_error_context"],
  ...["show_error_code_links", "show_absolute_path", "show_column_numbers", "show_error_end", "output"],
  ...["num_workers", "sqlite_cache", "install_types", "warn_unused_configs"],
];

/** The options that mypy and zuban share. */
export function sharedOptions(project: Project): Table {
  const { root, setup } = project;
  const { table } = setup;
  const searchPath = searchPathOf(table, path.delimiter);
  return {
    // Without it mypy says nothing of a function that has no annotation, and its tests would pass unread.
    check_untyped_defs: true,
    ...without(table, ...RESERVED),
    ...(setup.extraRules && {
      enable_error_code: [
        ...listOf(table.enable_error_code),
        ...(listOf(table.disable_error_code).includes("possibly-undefined") ? [] : ["possibly-undefined"]),
      ],
    }),
    python_version: setup.pythonVersion,
    platform: setup.pythonPlatform,
    mypy_path: [onDisk(root, SOURCE_ROOT), ...importRoots(project), ...pathsOf(searchPath, setup)],
    explicit_package_bases: true,
  };
}
