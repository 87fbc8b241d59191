import { groupBy, unique } from "../../collections/collections.js";
import type { MarkedFiles } from "../../config/schema.js";
import { ToolSuggestions } from "../../suite/python/suggest-tool.js";
import { literalPattern, type Place, patternsOf } from "./type-tests.js";

/** The value of `format.marks`. A folder is named instead of its files if they are all for one tool. */
export function markedFilesIn(places: readonly Place[], checkers: readonly string[]): MarkedFiles {
  const suggestions = new ToolSuggestions();
  const entries = places.flatMap((place) => {
    const files = place.files.map(({ file, name, text }) => ({ name, ...suggestions.for(file, text, { checkers }) }));
    const tools = unique(files.map(({ tool }) => tool?.name));
    const isUniform = tools.filter((name) => name !== undefined || tools.includes("conformance")).length === 1;
    return files.flatMap(({ name, tool, needsSetting }) =>
      tool && needsSetting ? { key: tool.name, patterns: isUniform ? patternsOf(place) : [literalPattern(name)] } : [],
    );
  });
  const byTool = [...groupBy(entries, ({ key }) => key)];
  return Object.fromEntries(byTool.map(([key, own]) => [key, unique(own.flatMap(({ patterns }) => patterns))]));
}
