import { existsSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { nodeRequire } from './sandbox.js';

/** plugwell's own script, or the bundle that holds it. webpack gives the path on the machine that built it. */
export function ownScript(): string {
  const url: string | undefined = import.meta.url;
  if (!url) return __filename;
  try {
    return fileURLToPath(url);
  } catch {
    return workingScript();
  }
}

const workingScript = (): string => path.resolve('package.json');

const isBundled = (): boolean => !existsSync(path.join(ownScript(), '../describe-worker.js'));

/** The dist folder of the plugwell that is installed beside a bundled host. */
export function installedDist(): string | undefined {
  for (const from of [ownScript(), path.resolve(process.argv[1] ?? '.'), workingScript()]) {
    try {
      return path.join(nodeRequire(from).resolve('plugwell/package.json'), '../dist');
    } catch {}
  }
  return undefined;
}

/**
 * The path of a script that a worker or a process runs, such as `'domain.js'`, or `undefined` in a bundle with
 * no plugwell installed. `new URL(name, import.meta.url)` would make a bundler copy it without its imports.
 */
export function helperScript(name: string): string | undefined {
  if (!isBundled()) return path.join(ownScript(), '..', name);
  const dist = installedDist();
  return dist && existsSync(path.join(dist, name)) ? path.join(dist, name) : undefined;
}

/** What to do when a part of plugwell that is loaded from disk is not there. */
export function installCure(): string {
  if (process.env.NEXT_RUNTIME)
    return "Next's output: 'standalone' leaves it out, so run `npm install plugwell` in that folder.";
  return isBundled() ? 'Install plugwell beside the bundle.' : "Install your project's dependencies again.";
}

/** For what a catalog would do without. */
export function bundledCure(): string {
  return `${installCure()} Or pass a "catalog" made by \`plugwell build\`.`;
}
