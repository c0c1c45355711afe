import { createRequire } from 'node:module';
import { PlugError } from '../../decorators/plug-error.js';

interface Libraries {
  '@swc/core': typeof import('@swc/core');
  chokidar: typeof import('chokidar');
  'es-module-lexer': typeof import('es-module-lexer');
  'get-tsconfig': typeof import('get-tsconfig');
  globby: typeof import('globby');
  'import-meta-resolve': typeof import('import-meta-resolve');
  picomatch: typeof import('picomatch');
}

const loaded: Partial<Libraries> = {};

/**
 * Loads a heavy library when it is first needed. Bundlers cannot follow this call, which keeps the native compiler
 * and the others out of a bundled host.
 */
export function loadLibrary<Name extends keyof Libraries>(name: Name): Libraries[Name] {
  try {
    return (loaded[name] ??= createRequire(import.meta.url ?? __filename)(name))!;
  } catch (cause) {
    const cure =
      'Reinstall plugwell. A bundled host must install that package beside the bundle, or use "modules".';
    throw new PlugError(
      'IMPORT_FAILED',
      `plugwell needs the package ${name} here, and could not load it. ${cure}`,
      { cause },
    );
  }
}
