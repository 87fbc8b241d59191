/** Removes the user name, password and query from each URL in a text. Any of them may be a token. */
export function withoutCredentials(text: string): string {
  return text.replace(/(?<=:\/\/)[^\s"'`]+/g, (rest) =>
    rest.replace(/^[^/]*@|^[^/:]*:(?!\d+\/)[^@]*@|^[^/]*(?=…$)/, "").replace(/\?[^)]*/, ""),
  );
}
