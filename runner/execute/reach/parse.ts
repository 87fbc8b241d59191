import { PythonSource } from "../../../checker/python/source.js";

/**
 * A small cache is enough, because the jobs of one test for several checkers run in sequence and have the same texts.
 */
const recent = new Map<string, PythonSource>();
const RECENT_LIMIT = 16;

export function parse(text: string): PythonSource {
  if (recent.size >= RECENT_LIMIT) recent.clear();
  const source = recent.get(text) ?? new PythonSource(text);
  recent.set(text, source);
  return source;
}
