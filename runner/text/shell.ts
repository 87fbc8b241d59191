/** A command line that a shell reads back as these very words. */
export function shellWords(words: readonly string[]): string {
  const quote = (word: string): string =>
    process.platform === "win32" ? `'${word.replaceAll("'", "''")}'` : `'${word.replaceAll("'", "'\\''")}'`;
  return words.map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : quote(word))).join(" ");
}
