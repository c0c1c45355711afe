/** Adds an item to the list under `key`, unless it was just added. */
export function append<K, V>(lists: Map<K, V[]>, key: K, item: V): void {
  const list = lists.get(key);
  if (!list) lists.set(key, [item]);
  else if (list.at(-1) !== item) list.push(item);
}

/** A list of the one or several, which is a copy, so that the plan reads nothing foreign. */
export function listOf(ids: string | readonly string[] | undefined): readonly string[] | undefined {
  return ids === undefined ? undefined : [ids].flat();
}

/** The items of `now` that `before` lacks, if it has all of the others in the same order. */
export function additions<T>(before: readonly T[], now: readonly T[]): T[] | undefined {
  let matched = 0;
  const added = now.filter((each) => !(each === before[matched] && ++matched));
  return matched === before.length ? added : undefined;
}
