import path from 'node:path';
import { PlugError } from '../../decorators/plug-error.js';
import { codeOf } from './error-code.js';
import { bundledCure, installedDist, ownScript } from './own-files.js';
import { nodeRequire } from './sandbox.js';

interface Libraries {
  '@swc/core': typeof import('@swc/core');
  chokidar: typeof import('chokidar');
  'es-module-lexer': typeof import('es-module-lexer');
  'get-tsconfig': typeof import('get-tsconfig');
  globby: typeof import('globby');
  'js-tokens': typeof import('js-tokens').default;
  meriyah: typeof import('meriyah');
  picomatch: typeof import('picomatch');
}

const loaded: Partial<Libraries> = {};

/**
 * Loads a heavy library when it is first needed. Bundlers cannot follow this call, which keeps the native compiler
 * and the others out of a bundled host.
 */
export function loadLibrary<Name extends keyof Libraries>(name: Name): Libraries[Name] {
  try {
    return (loaded[name] ??= requireLibrary(name) as Libraries[Name]);
  } catch (cause) {
    const problem = `plugwell needs the package ${name} here, and could not load it`;
    throw new PlugError('IMPORT_FAILED', `${problem}${explain(name, cause)}`, { cause });
  }
}

function requireLibrary(name: string): unknown {
  try {
    return nodeRequire(ownScript())(name);
  } catch (error) {
    // Under pnpm or Yarn, only the installed plugwell can reach its dependencies, and a bundle cannot.
    const dist = isMissing(name, error) && installedDist();
    if (!dist) throw error;
    return nodeRequire(path.join(dist, 'index.js'))(name);
  }
}

function isMissing(name: string, error: unknown): boolean {
  return codeOf(error) === 'MODULE_NOT_FOUND' && (error as Error).message.includes(name);
}

function explain(name: string, error: unknown): string {
  if (isMissing(name, error)) return `, as it is not installed. ${bundledCure()}`;
  const reason = String((Object(error) as Partial<Error>).message ?? error).split('\n')[0]!;
  if (codeOf(error) === 'ERR_REQUIRE_ESM')
    return ', as this Node cannot require() an ES module. Use Node 20.19 or 22.12 or later, without --no-experimental-require-module.';
  if (/native binding|Bindings not found/i.test(reason))
    return `, as its binary for ${process.platform}-${process.arch} is missing or may not be loaded. Install on this platform, without --omit=optional, and run Node without --no-addons.`;
  return `: ${reason}`;
}
