import type { StoredFile, StoredToken } from '../../catalog/stored.js';
import { rekey } from '../rekey.js';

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
  const tokenOf = ([key, token]: [string, StoredToken]): [string, StoredToken] => [
    keyOf(key),
    renamed.has(key) ? { ...token, home: undefined } : token,
  ];
  return files.map((file) => ({
    ...file,
    plugs: file.plugs.map((plug) => rekey(plug, keyOf)),
    tokens: file.tokens && Object.fromEntries(Object.entries(file.tokens).map(tokenOf)),
  }));
}
