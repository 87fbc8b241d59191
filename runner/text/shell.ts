/** Quotes arguments so that a shell reads them back unchanged. */
export function shellWords(words: readonly string[]): string {
  const quote = (word: string): string =>
    process.platform === "win32" ? `'${word.replaceAll("'", "''")}'` : `'${word.replaceAll("'", "'\\''")}'`;
  return words.map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : quote(word))).join(" ");
}
