import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { isWithin } from '../../files/paths.js';

/** The path of every script that this thread has loaded, but for plugwell's own. Only the inspector knows the ES modules. */
export function loadedFiles(): string[] {
  const files = new Set(Object.keys(createRequire(import.meta.url).cache));
  // Bun's inspector refuses the question, and its `require.cache` lists ES modules too.
  if (!process.versions['bun']) {
    const session = new (process.getBuiltinModule('node:inspector').Session)();
    session.connect();
    session.on('Debugger.scriptParsed', ({ params: { url } }) =>
      files.add(url.startsWith('file:') ? fileURLToPath(url) : url),
    );
    session.post('Debugger.enable');
    session.disconnect();
  }

  const own = path.dirname(fileURLToPath(import.meta.url));
  return [...files].filter((each) => path.isAbsolute(each) && !isWithin(own, each));
}
