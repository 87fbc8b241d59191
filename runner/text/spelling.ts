import { unique } from "../collections/collections.js";

/** The number of insertions, deletions, changes and swaps between two words. */
function editDistance(a: string, b: string): number {
  let [older, old]: [number[], number[]] = [[], Array.from({ length: b.length + 1 }, (_, index) => index)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const changed = (old[j - 1] ?? 0) + (a[i - 1] === b[j - 1] ? 0 : 1);
      const swapped = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? (older[j - 2] ?? 0) + 1 : changed;
      row.push(Math.min(changed, swapped, (old[j] ?? 0) + 1, (row[j - 1] ?? 0) + 1));
    }
    [older, old] = [old, row];
  }
  return old[b.length] ?? 0;
}

/** The known word that this one is probably a typo of. */
export function likelyMeant(word: string, known: Iterable<string>, maxEdits?: number): string | undefined {
  let best: string | undefined;
  let allowed = maxEdits ?? (word.length > 5 ? 2 : 1);
  for (const candidate of known) {
    if (Math.abs(candidate.length - word.length) > allowed) continue;
    const distance = editDistance(word.toLowerCase(), candidate.toLowerCase());
    if (distance <= allowed) [best, allowed] = [candidate, distance - 1];
  }
  return best;
}

/** The sentence that follows "unknown X". */
export function suggest(word: string, known: readonly string[]): string {
  const meant = likelyMeant(word, known);
  return meant === undefined ? `Known: ${known.join(", ")}` : `Did you mean \`${meant}\`?`;
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** A sentence that lists the names with a part most similar to the text. It is empty if there are no names. */
export function nearest(text: string, names: readonly string[], separator: RegExp): string {
  const wanted = text.toLowerCase().slice(0, 100);
  const distance = (name: string): number =>
    Math.min(...[name, ...name.split(separator)].map((part) => editDistance(wanted, part.toLowerCase().slice(0, 100))));
  const ranked = unique(names)
    .map((name) => ({ name, distance: distance(name) }))
    .sort((a, b) => a.distance - b.distance);
  const list = ranked.slice(0, 3).map(({ name }) => `\n  ${name}`);
  return list.length === 0 ? "" : `. The nearest:${list.join("")}`;
}
