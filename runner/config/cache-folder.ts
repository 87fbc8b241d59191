import { existsSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { ancestors } from "../text/paths.js";
import type { Config } from "./config.js";

function userCache(): string {
  const { LOCALAPPDATA, XDG_CACHE_HOME } = process.env;
  if (process.platform === "win32") return path.join(LOCALAPPDATA || os.homedir(), "mdtest", "cache");
  const usual = path.join(os.homedir(), process.platform === "darwin" ? "Library/Caches" : ".cache");
  return path.join(XDG_CACHE_HOME || usual, "mdtest");
}

/** A clone of mdtest keeps its cache in this folder, which an installed package does not have. */
function checkoutCache(): string | undefined {
  const root = ancestors(path.dirname(fileURLToPath(import.meta.url))).find((folder) =>
    existsSync(path.join(folder, "package.json")),
  );
  const cache = path.join(root ?? "", "external-deps-cache");
  return root !== undefined && existsSync(cache) ? cache : undefined;
}

export function cacheFolder(config?: Config): string {
  const { MDTEST_CACHE_DIR } = process.env;
  if (MDTEST_CACHE_DIR) return path.resolve(MDTEST_CACHE_DIR);
  const configured = config?.settings["cache-dir"];
  return config && configured !== undefined
    ? path.resolve(config.folder, configured)
    : (checkoutCache() ?? userCache());
}
