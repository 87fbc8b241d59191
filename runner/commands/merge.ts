import { readdirSync } from "node:fs";
import path from "node:path";
import { mergeReports, readReport } from "../report/merge.js";
import type { Invocation } from "../terminal/invocation.js";
import { outputFor } from "../terminal/output.js";
import { isFolder } from "../text/paths.js";

export async function mergeCommand({ args, flags }: Invocation): Promise<number> {
  const output = await outputFor(flags);
  const files = args.flatMap((place) => {
    if (!isFolder(place)) return [place];
    const names = readdirSync(place, { recursive: true, encoding: "utf8" });
    return names.filter((name) => name.endsWith(".json")).map((name) => path.join(place, name));
  });
  return output(mergeReports(files.map(readReport)));
}
