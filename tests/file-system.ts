import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { onTestFinished } from "vitest";

/** Replaces a function of `node:fs` for one test, to act out a file system that this machine does not have. */
export function replaceInFs(name, replace) {
  const original = fs[name];
  const install = (implementation) => {
    fs[name] = implementation;
    syncBuiltinESMExports();
  };
  install(replace(original));
  onTestFinished(() => install(original));
}
