// Finds where a file uses a name, whether or not it imports the name.

import { dottedName, partsOf } from "./parser.js";
import { PythonSource } from "./source.js";

/** The lines that are covered by calls of a function with this name. */
export function linesCalling(text: string, name: string): Set<number> {
  if (!text.includes(name)) return new Set();
  const source = new PythonSource(text);
  const calls = source.root.descendantsOfType("call").filter((node) => dottedName(node.firstChild)?.at(-1) === name);
  return new Set(
    calls.flatMap(({ startIndex, endIndex }) => {
      const first = source.lineAt(startIndex);
      return Array.from({ length: source.lineAt(endIndex) - first + 1 }, (_, step) => first + step);
    }),
  );
}

/** Whether a definition has a decorator whose name ends in this one. */
export function hasDecorator(text: string, name: string): boolean {
  if (!text.includes(name)) return false;
  return new PythonSource(text).root.descendantsOfType("decorator").some((decorator) => {
    const [value] = partsOf(decorator);
    return dottedName(value?.type === "call" ? value.firstChild : value)?.at(-1) === name;
  });
}

/** Whether the code has a string literal with this content, ignoring whitespace at both ends. */
export function hasString(text: string, content: string): boolean {
  if (!text.includes(content)) return false;
  return new PythonSource(text).root.descendantsOfType("string_content").some((node) => node.text.trim() === content);
}
