// Where packages come from according to lines in pip's syntax, in requirements files, tox.ini and a project's metadata.

import { existsSync } from "node:fs";
import path from "node:path";
import { expandVariables } from "../../../checker/settings/tables.js";
import { unique } from "../../collections/collections.js";
import { readLines } from "../../text/reading.js";
import { namesIn, normalName } from "../installed.js";
import { isPublic } from "../sources/indexes.js";
import { resolveLocation } from "../sources/sources.js";
import { type Metadata, readMetadata } from "./metadata.js";
import { type Declarations, type Index, type Origin, type Source, sourceAt } from "./origin.js";
import { type Line, linesIn, sortRequirements, withoutComment } from "./requirement-lists.js";
import { readIfThere, texts } from "./values.js";

/**
 * The names of the files, groups and environments that try a project on its dependencies' unreleased versions. They do
 * not say where those dependencies normally come from.
 */
export const TRIES_UNRELEASED = /nightly|upstream|bleeding|canary|unreleased|pre-?release/i;

/** A line without a name is taken to install the package that its folder, archive or repository is named after. */
function impliedName(location: string, source: Source): string {
  if (source.kind === "folder") return readMetadata(source.folder).name;
  const egg = /[#&]egg=([\w.-]+)/.exec(location)?.[1]?.replace(/-\d+(?:\.\w+)*$/, "");
  const place = location.replace(/[?#].*|\.git@.*|@[^/@]*$|\/(?:-\/)?(?:archive|tarball|zipball)\/.*/, "");
  const last = path.posix.basename(place.replaceAll("\\", "/"));
  return egg ?? last.replace(/(?:-\d+[.-].*)?\.(?:whl|zip|tar\.gz)$|\.git$/, "");
}

/** The origin of a requirement that names a location. A relative path starts at `folder`. */
export function originOfLine({ file, text }: Line, folder: string): Origin[] {
  const line = withoutComment(text).replace(/^(?:-e|--editable)[= ]*/, "");
  const [, name, named] = /^([A-Za-z0-9][\w.-]*)\s*(?:\[[^\]]*\])?\s*@\s*([^\s;]+)/.exec(line) ?? [];
  const bare = /^(?!-)[^\s;[]+/.exec(line)?.[0] ?? "";
  const isLocation = /^[.{]|[\\/]|\.(?:whl|zip|tar\.gz)$/.test(bare) || /^(?:-e|--editable)/.test(text.trim());
  const written = named ?? (isLocation ? bare : undefined);
  if (!written) return [];
  const source = sourceAt(written, folder);
  return [{ ...source, name: normalName(name ?? impliedName(written, source)), file, written }];
}

/** An index whose URL may be a path from `folder`, and may have variables. */
export function indexAt(url: string, folder: string): Index {
  return { url: resolveLocation(expandVariables(url, process.env as Record<string, string>), folder) };
}

/** The origins and the indexes in one list of requirements. `isMain` says whether it is for the whole project. */
function declarationsOfLines(lines: readonly Line[], folder: string, isMain: boolean): Declarations {
  const options = (pattern: string): (Line & { index: Index })[] =>
    lines.flatMap(({ file, text }) =>
      [...withoutComment(text).matchAll(new RegExp(String.raw`(?:^|\s)(?:${pattern})[= ]*["']?([^\s"']+)`, "g"))].map(
        ([, url = ""]) => ({ file, text: url, index: indexAt(url, folder) }),
      ),
    );
  const links = options("-f|--find-links").map((one) => ({ ...one, index: { ...one.index, format: "flat" as const } }));
  const hasNoIndex = lines.some(({ text }) => withoutComment(text).includes("--no-index"));
  const main = hasNoIndex ? [] : options("-i|--index-url").slice(-1);
  const all = [...links, ...(hasNoIndex ? [] : options("--extra-index-url")), ...main];
  const own = all.filter(({ index }) => !isPublic(index.url));
  const replacesPypi = (hasNoIndex || main.length > 0) && own.length === all.length;
  const packages = unique(namesIn(sortRequirements(lines.map(({ text }) => text)).named.join("\n")));
  const pinned = (replacesPypi && own.length === 1 ? own : []).flatMap(({ file, text, index }) =>
    packages.map((name): Origin => ({ kind: "index", pins: [{ index }], name, file, written: text })),
  );
  const indexes = own.map(({ index }, at) => ({ ...index, default: isMain && replacesPypi && at === own.length - 1 }));
  return {
    origins: [...lines.flatMap((line) => originOfLine(line, folder)), ...pinned],
    lists: [{ indexes, packages, isProjectWide: isMain }],
  };
}

/** The `deps` of each of tox's environments. A line with a condition is one of several alternatives, and is left out. So is
 * one that stands for another section's lines or for a variable. */
export function toxDeclarations(file: string): Declarations[] {
  const folder = path.dirname(file);
  return Object.entries(readIfThere(folder, path.basename(file)))
    .filter(([name]) => !TRIES_UNRELEASED.test(name))
    .map(([, section]) => texts((section as { deps?: unknown }).deps).flatMap((text) => text.split("\n")))
    .map((deps) =>
      deps.filter((text) => !/^[\w!,{}.-]+:\s|^\s*\{(?:\[|env:|posargs)/.test(text)).map((text) => ({ file, text })),
    )
    .map((lines) => declarationsOfLines(lines, folder, false));
}

export function requirementsDeclarations(file: string, folder: string, isMain: boolean): Declarations {
  return declarationsOfLines(linesIn(file, /-r|--requirement|-c|--constraint/), folder, isMain);
}

/** The requirements in a project's metadata that name a location. */
export function metadataOrigins({ folder, dependencies = [], groups, overrides }: Metadata): Origin[] {
  const usual = groups.filter(({ name }) => !TRIES_UNRELEASED.test(name)).flatMap(({ requirements }) => requirements);
  const files = ["pyproject.toml", "setup.cfg", "setup.py"].map((name) => path.join(folder, name)).filter(existsSync);
  return [...overrides, ...dependencies, ...usual]
    .filter((text) => !/^\s*-r /.test(text))
    .flatMap((text) => originOfLine({ file: "", text }, folder))
    .flatMap((origin) => {
      // One that is in none of these files comes from a requirements file, which is read by itself.
      const file = files.find((one) => readLines(one).some((line) => line.includes(origin.written))) ?? files[0];
      return file === undefined ? [] : [{ ...origin, file }];
    });
}
