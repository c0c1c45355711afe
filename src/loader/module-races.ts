import { pathToFileURL } from 'node:url';

/**
 * Node 22 and later refuse to `require` an ES module that an import is still loading, as happens when plugs
 * of both kinds share one. This waits for that module, and tries again.
 */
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
  const { message } = Object(error) as Partial<Error>;
  return /Cannot require\(\) ES Module (.*) because it is not yet fully loaded/.exec(String(message))?.[1];
}
