import { type DocumentSymbol, SymbolKind } from "vscode-languageserver/node";
import { remember } from "../collections/collections.js";
import { type Suite, titleInFile } from "../suite/suite.js";
import { lineRange } from "./ranges.js";

/** The tests of a suite, each under the headings above it. */
export function symbolsOf(suite: Suite): DocumentSymbol[] {
  const { lines } = suite;
  const top: DocumentSymbol[] = [];
  const byLine = new Map<number, DocumentSymbol>();
  for (const test of suite.tests) {
    const steps =
      test.headings.length > 0
        ? test.headings.map((line, index) => ({ line, title: test.titles[index] ?? "" }))
        : [{ line: 0, title: titleInFile(suite, test) }];
    const endLine = Math.max(1, Math.min(test.endLine, lines.length));
    const end = { line: endLine - 1, character: lines[endLine - 1]?.length ?? 0 };
    let siblings = top;
    for (const [index, { line, title }] of steps.entries()) {
      const symbol = remember(byLine, line, () => {
        const heading = lineRange(Math.max(1, line), lines[Math.max(1, line) - 1] ?? "");
        // VS Code refuses a symbol without a name.
        const added = {
          name: title.trim() || "(no title)",
          kind: SymbolKind.Namespace,
          range: heading,
          selectionRange: heading,
          children: [],
        };
        siblings.push(added);
        return added;
      });
      symbol.range = { start: symbol.range.start, end };
      if (index === steps.length - 1) symbol.kind = SymbolKind.Function;
      siblings = symbol.children ?? [];
    }
  }
  return top;
}

/** For an editor that takes no tree: each test under its full title. */
export function flatSymbols(symbols: readonly DocumentSymbol[], above: readonly string[] = []): DocumentSymbol[] {
  return symbols.flatMap((symbol) => {
    const titles = [...above, symbol.name];
    const own =
      symbol.kind === SymbolKind.Function ? [{ ...symbol, name: titles.join(" - "), children: undefined }] : [];
    return [...own, ...flatSymbols(symbol.children ?? [], titles)];
  });
}
