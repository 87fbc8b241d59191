/** Orders dotted versions by their numbers. A text without numbers is probably a local build, and counts as the newest. */
export function compareVersions(left: string, right: string): number {
  const numbers = (version: string): number[] => /\d+(\.\d+)*/.exec(version)?.[0].split(".").map(Number) ?? [1e9];
  const [a, b] = [numbers(left), numbers(right)];
  for (let index = 0; index < Math.max(a.length, b.length); index++) {
    const difference = (a[index] ?? 0) - (b[index] ?? 0);
    if (difference !== 0) return difference;
  }
  return 0;
}
