/** The index of the last item that is at or before a value, in a sorted list. */
export function lastUpTo<Item>(items: readonly Item[], value: number, keyOf: (item: Item) => number): number {
  let [low, high] = [-1, items.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (keyOf(items[middle] as Item) <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}
