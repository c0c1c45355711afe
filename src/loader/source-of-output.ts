import path from 'node:path';
import { firstFile } from '../files/candidates.js';
import type { PackageTarget } from '../files/node-resolution.js';
import { isWithin, realPathOf, upwardsFrom } from '../files/paths.js';
import { nearest, type Projects } from './projects.js';

/**
 * The source of a file in `outDir` that has not been built. As with tsc, this holds for what a package's
 * `imports` and `exports` name, and only for that package's own files.
 */
export function sourceOfOutput(
  target: PackageTarget,
  parent: string,
  projects: Projects,
): string | undefined {
  const config = nearest('tsconfig.json', parent);
  const home = realPathOf(target.folder);
  if (!config || !isWithin(home, config) || target.field === 'main' || !target.field) return undefined;
  const { outDir, rootDir } = projects.of(parent)!.options;
  if (outDir === undefined) return undefined;
  const folder = path.dirname(config);
  const output = path.join(home, path.relative(target.folder, target.path));
  const outFolder = path.resolve(folder, outDir);
  if (!isWithin(outFolder, output)) return undefined;
  // Without `rootDir`, it is some folder between the package and the importer. tsc tries the outermost first.
  const roots =
    rootDir === undefined
      ? [...upwardsFrom(path.dirname(parent))].filter((each) => isWithin(home, each)).toReversed()
      : [path.resolve(folder, rootDir)];
  return firstFile(roots.map((each) => path.join(each, path.relative(outFolder, output))));
}
