// An update may change only comments and snapshots. This module verifies that, independently of how the edits were
// made.

import { withoutComments } from "../../checker/python/comments.js";
import { parseSuite } from "../suite/parse.js";
import { isPythonFile } from "../suite/places.js";
import type { Suite } from "../suite/suite.js";
import { digest } from "../text/digest.js";
import { applyEdits, type LineEdit } from "./edits.js";

/** A Python file without the text of its docstrings. */
async function outsideDocstrings({ lines }: Suite): Promise<string[]> {
  const { docstringsIn, PythonSource } = await import("../../checker/python/source.js");
  const source = new PythonSource(lines.join("\n"));
  const docstrings = docstringsIn(source);
  const starts = [0, ...docstrings.map(({ endIndex }) => endIndex)];
  return starts.map((start, index) => source.text.slice(start, docstrings[index]?.startIndex));
}

/** A hash that is equal for two versions of a suite if they have the same tests, with the same code. */
async function codeDigest(suite: Suite): Promise<string> {
  const tests = suite.tests.map(({ name, fences, faults = [] }) => {
    const code = fences.filter(({ hidden, language }) => !hidden && language !== "ipynb");
    return [name, faults.length, code.flatMap(({ lines }) => withoutComments(lines))];
  });
  return digest([tests, isPythonFile(suite.path) && !suite.tests[0]?.inPlace ? await outsideDocstrings(suite) : []]);
}

/** The suite after these edits, or nothing if they would change more than its comments and snapshots. */
export async function editedSuite(suite: Suite, edits: readonly LineEdit[]): Promise<Suite | undefined> {
  const { path, source, config } = suite;
  const edited = await parseSuite(path, { ...source, text: applyEdits(source.text, edits) }, config);
  return (await codeDigest(edited)) === (await codeDigest(suite)) ? edited : undefined;
}
