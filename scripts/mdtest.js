// `npm run mdtest`: the built program, rebuilt first if the source is newer.
import { readdirSync, statSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

const cli = new URL("../dist/cli.js", import.meta.url);
const built = statSync(cli, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const stale = ["runner", "checker"].some((name) => {
  const folder = fileURLToPath(new URL(`../${name}`, import.meta.url));
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" });
  return files.some((file) => statSync(path.join(folder, file)).mtimeMs > built);
});
if (stale) await import("./build.js");
await import(cli.href);
