// uv passes over an index that is missing, that it has not cached while offline, or, with some strategies, that rejects
// the credentials. Another index's package would then take the place of a private one. So each index is asked alone.

import { existsSync } from "node:fs";
import type { Table } from "../../../checker/checker.js";
import { chunks } from "../../collections/collections.js";
import { messageOf, SetupError } from "../../errors/errors.js";
import type { Scope } from "../project/scope.js";
import { CREDENTIALS_HINT } from "./fallbacks.js";
import { isPublic, plainUrl, searchedIndexes } from "./indexes.js";
import { localPath } from "./pip-settings.js";
import { pinsOf } from "./project-indexes.js";
import type { Sources } from "./sources.js";

const QUESTIONS_AT_ONCE = 8;

export interface Question {
  readonly index: Table;
  readonly name: string;
}

/** Which indexes must answer for which packages. A single index needs no question, since uv fails without it. */
export function questionsFor(names: readonly string[], scope: Scope, sources: Sources): Question[] {
  const searched = sources["no-index"] === true ? [] : searchedIndexes(sources);
  const isSingle = searched.length === 1 && searched[0]?.default === true && !("find-links" in sources);
  const general = isSingle && !process.env.UV_FIND_LINKS ? [] : searched;
  return names.flatMap((name) => {
    const pins = pinsOf(scope.origins.get(name), sources);
    const indexes = pins.length > 0 && pins.every(({ marker }) => !marker) ? pins.map(({ index }) => index) : general;
    return indexes.filter(({ url }) => !isPublic(String(url))).map((index) => ({ index, name }));
  });
}

/** Resolves a requirement with nothing but this index. */
type Resolve = (index: Table, requirement: string) => Promise<unknown>;

async function ask({ index, name }: Question, resolve: Resolve, mayBeOffline: boolean): Promise<void> {
  const url = plainUrl(String(index.url));
  const folder = localPath(String(index.url));
  if (folder !== undefined) {
    if (existsSync(folder)) return;
    throw new Error(`the package index ${folder} does not exist. Correct the setting that names it, or remove it`);
  }
  // No package has this version, so uv fetches only the list of versions.
  const error = await resolve(index, `${name}==0.dev0`).catch((caught: unknown) => caught);
  const message = messageOf(error);
  const status = /\b(?:401 Unauthorized|403 Forbidden)/.exec(message)?.[0];
  if (status !== undefined)
    throw new Error(`the package index ${url} answered ${status} when asked for \`${name}\`. ${CREDENTIALS_HINT}`);
  if (/network was disabled/.test(message) && !mayBeOffline)
    throw new Error(`uv is offline, and cannot tell whether the package index ${url} has \`${name}\`. Go online once`);
  if (error instanceof SetupError || (error instanceof Error && !/No solution found/.test(message))) throw error;
}

/** Throws unless each index answers. Packages that are locked by their hashes may come from uv's cache while offline. */
export async function assertAnswered(
  questions: readonly Question[],
  resolve: Resolve,
  isLocked: boolean,
): Promise<void> {
  for (const some of chunks(questions, QUESTIONS_AT_ONCE)) {
    const results = await Promise.allSettled(some.map((question) => ask(question, resolve, isLocked)));
    for (const result of results) if (result.status === "rejected") throw result.reason;
  }
}
