import type { Entry, TokenRef } from '../../catalog/entry.js';
import type { StoredFile, StoredToken } from '../../catalog/stored.js';

/**
 * Takes the home from each token that an installed package exports, and its path from the token's key: where
 * a package lies depends on the installer. A host identifies such a token by importing a plug that mentions it.
 */
export function withoutInstallPaths(
  files: readonly StoredFile[],
  scanned: ReadonlySet<string>,
): StoredFile[] {
  const renamed = new Map<string, string>();
  const namesakes = new Map<string, number>();
  for (const [key, { name, home }] of files.flatMap(({ tokens = {} }) => Object.entries(tokens))) {
    if (renamed.has(key) || !home || scanned.has(home.file) || !/(^|\/)node_modules\//.test(home.file))
      continue;
    namesakes.set(name, (namesakes.get(name) ?? 0) + 1);
    renamed.set(key, `installed:${name}#${namesakes.get(name)}`);
  }

  const keyOf = (key: string): string => renamed.get(key) ?? key;
  const refOf = (ref: TokenRef): TokenRef => ({ ...ref, key: keyOf(ref.key) });
  const entryOf = (entry: Entry): Entry => ({
    ...entry,
    contracts: entry.contracts.map(refOf),
    bases: entry.bases.map(keyOf),
    needs: entry.needs.map((need) => ('token' in need ? { ...need, token: refOf(need.token) } : need)),
  });
  const tokenOf = ([key, token]: [string, StoredToken]): [string, StoredToken] => [
    keyOf(key),
    renamed.has(key) ? { ...token, home: undefined } : token,
  ];
  return files.map((file) => ({
    ...file,
    plugs: file.plugs.map((plug) => ({
      ...plug,
      entry: entryOf(plug.entry),
      adopted: plug.adopted?.map(keyOf),
    })),
    tokens: file.tokens && Object.fromEntries(Object.entries(file.tokens).map(tokenOf)),
  }));
}
