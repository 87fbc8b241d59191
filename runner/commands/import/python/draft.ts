// One suite, from a test and the files that it needs.

import path from "node:path";
import { stringify } from "smol-toml";
import type { Table } from "../../../../checker/checker.js";
import { layer, listOf, subtable } from "../../../../checker/settings/tables.js";
import { importRootOf } from "../../../suite/in-place.js";
import { fenced } from "../../../text/markdown.js";
import { displayPath } from "../../../text/paths.js";
import { readLines } from "../../../text/reading.js";
import { type Source, suiteFileOf, titleOf } from "../imported.js";
import { bundleOf } from "./bundle.js";
import { codeLine } from "./comments.js";
import type { FileLine, Translation } from "./differences.js";
import { helperListing, type Listing, testListing, writtenIn } from "./listing.js";
import { rootsOf } from "./originals.js";
import type { Checked } from "./runs.js";
import { stemOf } from "./selection.js";
import { suiteSettings } from "./settings.js";

interface Block {
  readonly file: string;
  readonly label?: string;
  readonly listing: Listing;
}

export interface Draft {
  readonly source: Source;
  readonly originals: readonly Checked[];
  readonly blocks: readonly Block[];
  readonly settings: Table;
  /** The checks that the suite loses, each with its location. */
  readonly losses: readonly string[];
}

export interface DraftOptions {
  readonly out: string;
  readonly mypyConfig?: string;
  /** Every test, by its file. */
  readonly tests: ReadonlyMap<string, Checked>;
}

/**
 * Helpers go outside `/src`, so that their diagnostics are not part of the test, just as they were not for the original
 * file.
 */
const HELPERS = "/helpers";

/** A formatter would move errors away from their assertions, since it wraps a line that an assertion makes too long. */
const NO_FORMATTING = "<!-- fmt:off -->";

/** Whether an assertion or a checker's setting, such as an override for `tests.*`, names the file or its module. */
function nameMatters(checked: Checked): boolean {
  const { path: file } = checked.suite;
  const parts = displayPath(file, importRootOf(file))
    .replace(/\.pyi?$/, "")
    .split("/");
  const module = parts.join(".");
  const patterns = parts.flatMap((part, index) => [
    `${parts.slice(0, index + 1).join(".")}.*`,
    `*.${part}.*`,
    `*.${part}`,
  ]);
  const tables = JSON.stringify(checked.cases.map(({ conditions }) => conditions.setup.table));
  const isInTables =
    [module, ...patterns].some((name) => tables.includes(`"${name}"`)) || tables.includes(`/${path.basename(file)}"`);
  return isInTables || [...writtenIn(checked).values()].flat().some(({ text }) => text?.includes(`${module}.`));
}

export function draftOf(
  source: Source,
  checked: Checked,
  counterparts: readonly Checked[],
  { out, mypyConfig, tests }: DraftOptions,
): Draft {
  const { suite, test } = checked;
  const { root, helpers, keepsName, isPackage } = bundleOf(source.file, suite.lines, nameMatters(checked));
  // In a package, a test that another imports is checked again, so it keeps its assertions.
  const withAssertions = helpers
    .flatMap((file) => tests.get(file) ?? [])
    .filter((one) => counterparts.includes(one) || (isPackage && writtenIn(one).size > 0));
  const originals = [checked, ...withAssertions];
  const claimsRepeats = originals.every((one) => writtenIn(one).size === 0 || one.test.marks?.tool?.testsIgnores);
  const blockOf = (file: string, isNamed: boolean): Block => {
    const own = originals.find((one) => one.suite.path === file);
    const listing = own ? testListing(own, claimsRepeats) : helperListing(readLines(file));
    const folder = own || isPackage || stemOf(file) === stemOf(source.file) ? "" : `${HELPERS}/`;
    return { file, label: isNamed ? folder + displayPath(file, root) : undefined, listing };
  };
  const blocks = [...helpers.map((file) => blockOf(file, true)), blockOf(source.file, keepsName)];
  const brought = blocks.map(({ file }) => displayPath(file, root).split(/[./]/)[0] ?? "");
  const texts = blocks.map(({ listing }) => listing.lines.map(({ text }) => text).join("\n"));
  const roots = rootsOf(test.inPlace?.folder ?? root, texts, brought);
  const { table, extraSettings } = suiteSettings(
    checked,
    { out, root, file: suiteFileOf(source, out) },
    roots,
    mypyConfig,
  );
  const extraPaths = [...listOf(subtable(table, "environment")["extra-paths"]), HELPERS];
  const environment = blocks.some(({ label }) => label?.startsWith(HELPERS))
    ? { "extra-paths": extraPaths }
    : undefined;
  const losses = [
    ...extraSettings.map(
      (what) =>
        `${displayPath(source.file)}:1: ${what} does not apply to this file, but will apply to the new suite because of the folder that it is in. Check that setting, or choose another folder with --out`,
    ),
    ...blocks.flatMap(({ file, listing }) =>
      listing.losses.map(({ line, message }) => `${displayPath(file)}:${line}: ${message}`),
    ),
  ];
  const settings = layer(table, { "claim-repeats": claimsRepeats || undefined, environment });
  return { source, originals, blocks, settings, losses };
}

/** Renders a draft as Markdown with these settings, and maps its lines back to the original files. */
export function render(
  { source, originals, blocks, settings }: Draft,
  own: Table,
  out: string,
): Translation & { readonly text: string } {
  const toml = stringify(own).trim();
  const paragraphs = [
    `# ${titleOf(source)}`,
    ...(blocks.some(({ listing }) => listing.hasAssertions) ? [NO_FORMATTING] : []),
    ...(toml === "" ? [] : [fenced(toml, "toml")]),
  ];
  const origins = new Map<number, FileLine>();
  for (const { file, label, listing } of blocks) {
    if (label !== undefined) paragraphs.push(`\`${label}\`:`);
    const opening = paragraphs.join("\n\n").split("\n").length + 2;
    const whole = originals.find(({ suite }) => suite.path === file)?.suite.lines ?? [];
    for (const [index, { origin }] of listing.lines.entries())
      origins.set(opening + 1 + index, { file, line: codeLine(whole, origin) });
    paragraphs.push(fenced(listing.lines.map(({ text }) => text).join("\n"), path.extname(file).slice(1)));
  }
  const text = `${paragraphs.join("\n\n")}\n`;
  return {
    text,
    originals,
    origins,
    file: suiteFileOf(source, out),
    allowsReveals: settings["allow-reveals"] === true,
  };
}
