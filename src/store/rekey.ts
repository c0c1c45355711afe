import { withToken, type TokenRef } from '../catalog/entry.js';
import type { StoredPlug } from '../catalog/stored.js';

/** The plug with another key for its own class and for each token that it mentions. */
export function rekey({ entry, adopted, ...plug }: StoredPlug, keyOf: (key: string) => string): StoredPlug {
  const refOf = (ref: TokenRef): TokenRef => ({ ...ref, key: keyOf(ref.key) });
  return {
    entry: {
      ...entry,
      key: keyOf(entry.key),
      contracts: entry.contracts.map(refOf),
      bases: entry.bases.map(keyOf),
      needs: entry.needs.map((need) => withToken(need, refOf)),
    },
    ...plug,
    adopted: adopted?.map(keyOf),
  };
}
