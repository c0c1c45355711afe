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
  const beside = path.join(ownScript(), '..', name);
  // A bundle's folder may hold a script of the host's by the same name.
  if (existsSync(path.join(beside, '../describe-worker.js'))) return beside;
  const dist = installedDist();
  return dist && existsSync(path.join(dist, name)) ? path.join(dist, name) : undefined;
}

/** What to do when a bundled host lacks a part of plugwell that is loaded from disk. */
export function bundledCure(): string {
  return process.env.NEXT_RUNTIME
    ? `With Next's output: 'standalone', pass a "catalog" made by \`plugwell build\`, or add plugwell and its dependencies to outputFileTracingIncludes.`
    : 'A bundled host must have plugwell installed beside the bundle, or pass a "catalog" made by `plugwell build`.';
}
