import { PythonSource } from "../../../checker/python/source.js";

/** The jobs of one test for several checkers follow one another, and have the same texts. */
const recent = new Map<string, PythonSource>();
const RECENT_LIMIT = 16;

export function parse(text: string): PythonSource {
  if (recent.size >= RECENT_LIMIT) recent.clear();
  const source = recent.get(text) ?? new PythonSource(text);
  recent.set(text, source);
  return source;
}
