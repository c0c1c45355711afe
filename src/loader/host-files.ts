import { createRequire } from 'node:module';
import path from 'node:path';
import { isInstalled } from '../files/installed.js';
import { isFile, isSourceFile, nodePathOf, realPathOf } from '../files/paths.js';
import { mentionsIn } from './imports-of.js';
import { isPathLike, Resolver } from './resolver.js';

let traced: ReadonlyMap<string, string> | undefined;

/**
 * The path by which the host's own code imports a file, if it does. Node does not tell which ES modules it has
 * loaded, so this follows the imports from the main file, once, and not into installed packages.
 */
export function hostPathOf(file: string): string | undefined {
  return (traced ??= traceHost()).get(file) ?? (createRequire(file).cache[file] ? file : undefined);
}

function traceHost(): Map<string, string> {
  const main = process.argv[1];
  if (!main || !path.isAbsolute(main)) return new Map();
  const resolver = new Resolver();
  const start = isFile(main) ? nodePathOf(main) : resolver.nodeFileOf(main, main, 'require');
  const files = new Map(start ? [[realPathOf(start), start]] : []);
  for (const file of files.values()) {
    if (isInstalled(file) || !isSourceFile(file)) continue;
    for (const { specifier, how } of mentionsIn(file).mentions) {
      if (specifier.split('/')[0] === 'plugwell') continue;
      // A host in TypeScript has a compiler, which finds what Node alone would not.
      const target =
        resolver.nodeFileOf(specifier, file, how) ??
        (isPathLike(specifier) ? resolver.nodeFileOf(specifier, file, 'require') : undefined) ??
        resolver.fileOf(specifier, file, how);
      if (target && path.isAbsolute(target) && !files.has(realPathOf(target)))
        files.set(realPathOf(target), target);
    }
  }
  return files;
}
