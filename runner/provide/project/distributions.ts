import { namesIn, normalName } from "../installed.js";
import { parseRequirement } from "../requirements.js";
import { type Metadata, readMetadata } from "./metadata.js";
import { membersOf, type ProjectOrigins } from "./origins.js";
import { originOfLine } from "./pip-origins.js";
import { withoutComment } from "./requirement-lists.js";

/** The normal name of the package that a line installs, even if the line is only a path or a URL. */
export function packageOf(line: string, folder: string): string {
  return originOfLine({ file: "", text: line }, folder)[0]?.name ?? namesIn(line.trim())[0] ?? "";
}

function extrasIn(line: string): readonly string[] {
  return parseRequirement(withoutComment(line).replace(/^[^[]*/, "name")).extras.map(normalName);
}

/**
 * The project in a folder, the members of its workspace if it is the root of one, and the projects on this machine that
 * any of them needs. The requirements of an extra that is asked for count as dependencies.
 */
export function distributionsIn(folder: string, { origins }: ProjectOrigins): Metadata[] {
  const found = new Map([folder, ...membersOf(folder)].map((one) => [one, readMetadata(one)]));
  const pending = [...found.values()].flatMap(({ folder, dependencies = [], groups }) => [
    ...dependencies.map((line) => ({ line, folder, isNeeded: true })),
    ...groups.flatMap(({ requirements }) => requirements.map((line) => ({ line, folder, isNeeded: false }))),
  ]);
  const taken = new Set<string>();
  for (const { line, folder: base, isNeeded } of pending) {
    const origin = origins.get(packageOf(line, base));
    if (origin?.kind !== "folder") continue;
    const known = found.get(origin.folder);
    const metadata = known ?? readMetadata(origin.folder);
    const extras = (isNeeded ? extrasIn(line) : []).filter((extra) => !taken.has(`${origin.name}[${extra}]`));
    for (const extra of extras) taken.add(`${origin.name}[${extra}]`);
    const more = metadata.groups.flatMap(({ name, requirements }) =>
      extras.includes(normalName(name)) ? requirements : [],
    );
    found.set(origin.folder, {
      ...metadata,
      dependencies: metadata.dependencies && [...metadata.dependencies, ...more],
    });
    const lines = [...(known ? [] : (metadata.dependencies ?? [])), ...more];
    pending.push(...lines.map((line) => ({ line, folder: origin.folder, isNeeded: true })));
  }
  return [...found.values()];
}
