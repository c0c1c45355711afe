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
    const [reason, cure] = explain(name, cause);
    const message = `plugwell needs the package ${name} here, and could not load it: ${reason}. ${cure}`;
    throw Object.assign(new PlugError('IMPORT_FAILED', message, { cause }), { cure });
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

function explain(name: string, error: unknown): [reason: string, cure: string] {
  const { message = String(error), cause } = Object(error) as Partial<Error>;
  if (isMissing(name, error)) return ['it is not installed', bundledCure()];
  if (codeOf(error) === 'ERR_REQUIRE_ESM') {
    const cure = 'Use Node 20.19, or 22.12 or later, without --no-experimental-require-module.';
    return ['this Node cannot require() an ES module', cure];
  }
  if (Array.isArray(cause) && cause.some((each) => codeOf(each) === 'ERR_SWC_NATIVE_CACHE')) {
    const cure =
      'Set SWC_NATIVE_BINDING_CACHE to a writable folder of your own, or run the host once while you build the image: a warm cache needs no compiler.';
    return ['it unpacks itself when it loads, and found no writable folder', cure];
  }
  if (/native binding|Bindings not found/i.test(message)) {
    const cure = 'Install on this platform, without --omit=optional, and run Node without --no-addons.';
    return [`its binary for ${process.platform}-${process.arch} is missing or may not be loaded`, cure];
  }
  return [message.split('\n')[0]!.replace(/\.$/, ''), `Run \`npm ls ${name}\` to check how it is installed.`];
}
