import { existsSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { realPath } from "../text/paths.js";

/** Checkers print real paths. A new file may not be on disk yet, and nor may its folder. */
function withoutLinks(place: string): string {
  const parent = path.dirname(place);
  return existsSync(place) || parent === place
    ? realPath(place)
    : path.join(withoutLinks(parent), path.basename(place));
}

/** The path of a URI. Gives nothing for a URI that is not a file's, such as that of an untitled buffer. */
export function pathOf(uri: string): string | undefined {
  try {
    return fileURLToPath(uri);
  } catch {
    return undefined;
  }
}

export function realFolder(uri: string): string | undefined {
  const place = pathOf(uri);
  return place && withoutLinks(place);
}

/** The path under which a run finds a file. A suite that is a link counts as lying where the link is. */
export function realFile(uri: string): string | undefined {
  const place = pathOf(uri);
  return place && path.join(withoutLinks(path.dirname(place)), path.basename(place));
}
