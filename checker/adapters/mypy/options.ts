import type { Project, Table } from "../../checker.js";
import { importRoots, onDisk, searchRoots } from "../../project/disk.js";
import { isTable, listOf, pathsOf, without } from "../../settings/tables.js";
import { searchFolders } from "./paths.js";

/** Settings that choose the files, the cache or the output format, all of which mdtest must decide. */
const RESERVED = [
  /^(?:files|modules|packages|exclude|exclude_gitignore|python_executable|install_types|non_interactive|num_workers)$/,
  /^(?:cache_dir|cache_fine_grained|sqlite_cache|incremental|skip_cache_mtime_checks|skip_version_check|quickstart_file)$/,
  /^(?:pretty|color_output|error_summary|output|verbosity|pdb|warn_unused_configs|junit_\w+|\w+_report)$/,
  /^(?:show|hide)_(?:error_codes|error_context|error_code_links|absolute_path|column_numbers|error_end)$/,
];

export function withoutReserved(table: Table): Table {
  return without(
    table,
    ...Object.keys(table).filter((key) => RESERVED.some((keys) => keys.test(key.replace(/^no_/, "")))),
  );
}

/** The settings under which an ignore comment that is not needed is an error in every module. */
function reportingIgnores({ overrides }: Table): Table {
  const kept = [overrides]
    .flat()
    .filter(isTable)
    .map((override) => without(override, "warn_unused_ignores"));
  return { warn_unused_ignores: true, ...(kept.length > 0 && { overrides: kept }) };
}

/** The options that mypy and zuban share. */
export function sharedOptions(project: Project): Table {
  const { root, setup } = project;
  const { table, inPlace } = setup;
  const namesModules = !inPlace || inPlace.isLibrary === true;
  const roots = namesModules ? searchRoots(project) : importRoots(project);
  return {
    // Without this, mypy skips functions that have no annotations, and tests in them would pass unchecked.
    check_untyped_defs: setup.inPlace ? undefined : true,
    ...withoutReserved(table),
    ...(setup.extraRules && {
      enable_error_code: [
        ...listOf(table.enable_error_code),
        ...(listOf(table.disable_error_code).includes("possibly-undefined") ? [] : ["possibly-undefined"]),
      ],
    }),
    python_version: setup.pythonVersion,
    platform: setup.pythonPlatform,
    // In its own project, mypy keeps its own order, and finds a test's module and its neighbours as it does by itself.
    mypy_path: inPlace ? [...searchFolders(setup), ...roots] : [...roots, ...searchFolders(setup)],
    ...(namesModules && { explicit_package_bases: true }),
    custom_typeshed_dir: setup.typeshed
      ? onDisk(root, setup.typeshed)
      : pathsOf(setup.table.custom_typeshed_dir, setup)[0],
    ...(setup.inPlace && !setup.inPlace.testsIgnores && reportingIgnores(table)),
  };
}
