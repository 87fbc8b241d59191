// Code shared by the two ways to set up a project: with a new first suite, and with its existing type tests.

import { existsSync } from "node:fs";
import path from "node:path";
import type { Config } from "../../config/config.js";
import { SetupError } from "../../errors/errors.js";
import { type RunOptions, run } from "../../pipeline.js";
import type { Layout } from "../../provide/project/layout.js";
import type { Report } from "../../report/report.js";
import { saveFile } from "../../system/write.js";
import { withProgress } from "../../terminal/progress.js";
import { displayPath } from "../../text/paths.js";
import { configurationText, type Draft } from "./configuration.js";

export interface Start {
  readonly layout: Layout;
  readonly config: Config;
  /** The folder for suites in Markdown, and the patterns for those. */
  readonly suites: string;
  readonly include: readonly string[];
  readonly signal?: AbortSignal;
}

export interface Started {
  readonly report: Report;
  readonly advice: readonly string[];
}

export function refuseIfExists(file: string): void {
  if (existsSync(file))
    throw new SetupError(
      `${displayPath(file)} already exists, and is never overwritten. Nothing was written. To set the project up again, move or delete that file first`,
    );
}

export function firstRun(options: Omit<RunOptions, "config">): Promise<Report> {
  return withProgress(({ announce }) =>
    run({ config: { cwd: process.cwd() }, provide: { upgradeLocks: true, announce }, ...options }),
  );
}

/** Changes the configuration that `init` has just written, unless the user has changed it since. */
export function rewriteConfiguration(folder: string, before: Draft, after: Draft): void {
  const replaces = (old: Buffer): boolean => old.toString() === configurationText(before, folder);
  saveFile(path.join(folder, "mdtest.toml"), configurationText(after, folder), { replaces });
}
