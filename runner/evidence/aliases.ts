/** The other names that some modules give to `assert_type`, by an import or an assignment, directly or in a chain. */
export function assertTypeAliases(texts: readonly string[], known: readonly string[] = []): string[] {
  const names = new Set(["assert_type", ...known]);
  for (const name of names) {
    const renaming = new RegExp(`\\b${name} +as +(\\w+)|^[ \\t]*(\\w+) *= *(?:\\w+\\.)*${name}\\b(?! *[(.[])`, "gm");
    for (const text of texts.filter((one) => one.includes(name)))
      for (const [, imported, assigned] of text.matchAll(renaming)) names.add(imported ?? assigned ?? name);
  }
  return [...names].slice(1).sort();
}
