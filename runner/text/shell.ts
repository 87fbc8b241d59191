import { COMMAND_HASH } from "./ci-log.js";

/** A control character is written as an escape, so that the command is one visible line. */
function forPosix(word: string): string {
  const quoted = word
    .replaceAll("'", "'\\''")
    .replace(/[\0-\x1f\x7f]/g, (character) => `'$'\\${character.charCodeAt(0).toString(8).padStart(3, "0")}''`)
    .replace(COMMAND_HASH, "''#");
  return `'${quoted}'`;
}

/** PowerShell also ends a string at a typographic quote. */
export function powerShellString(text: string): string {
  return `'${text.replace(/['\u2018-\u201b]/g, "$&$&")}'`;
}

/** Quotes arguments so that a shell reads them back unchanged. On Windows the shell is taken to be PowerShell. */
export function shellWords(words: readonly string[]): string {
  const [plain, quote] =
    process.platform === "win32" ? [/^[\w./-][\w@+=:./-]*$/, powerShellString] : [/^(?!=)[\w@%+=:,./-]+$/, forPosix];
  return words.map((word) => (plain.test(word) ? word : quote(word))).join(" ");
}
