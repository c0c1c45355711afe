import { pathToFileURL } from 'node:url';
import { textOf } from '../files/error-code.js';
import { linksInNode } from './node-probes.js';

const links = new Map<string, Promise<unknown>>();

/**
 * Node 22 and later refuse to `require` an ES module that an import is still linking, as happens when plugs
 * of both kinds share one. Linking runs no code, so it is done before the files that may require these.
 */
export async function linkAhead(files: Iterable<string>): Promise<void> {
  if (parseInt(process.versions.node) < 22) return;
  for (const file of files) {
    if (!links.has(file)) links.set(file, linksInNode(pathToFileURL(file).href));
    await links.get(file);
  }
}

/** For a race that {@link linkAhead} did not foresee: waits for that module, and tries again. */
export async function afterRaces<T>(work: () => Promise<T>): Promise<T> {
  const awaited = new Set<string>();
  for (;;) {
    try {
      return await work();
    } catch (error) {
      const raced = racedFileOf(error);
      if (!raced || awaited.has(raced)) throw error;
      awaited.add(raced);
      const url = raced.startsWith('file:') ? raced : pathToFileURL(raced).href;
      await import(/* @vite-ignore */ /* webpackIgnore: true */ url);
    }
  }
}

export function racedFileOf(error: unknown): string | undefined {
  return /Cannot require\(\) ES Module (.*) because it is not yet fully loaded/.exec(
    textOf(error, 'message'),
  )?.[1];
}
