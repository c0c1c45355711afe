import path from 'node:path';
import { nearestPackage } from '../../files/package-json.js';
import { toAbsolute } from '../../files/paths.js';

/** The absolute folder that the option `cacheDir` names, or `undefined` when nothing is to be kept. */
export function cacheFolderOf(root: string, cacheDir: string | URL | false | undefined): string | undefined {
  if (cacheDir === false) return undefined;
  if (cacheDir) return toAbsolute(cacheDir, root);
  return path.join(nearestPackage(root) ?? root, 'node_modules/.cache/plugwell');
}
