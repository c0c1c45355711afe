import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { types } from 'node:util';
import { ownScript } from '../files/own-files.js';
import { lacksImport } from '../files/sandbox.js';

/** Loads a file through Jest, with its transforms and mocks, so that a test's class is the one found. */
export async function importInJest(file: string): Promise<unknown> {
  if (!lacksImport) return import(/* @vite-ignore */ /* webpackIgnore: true */ pathToFileURL(file).href);
  const exports = requireInJest(file) as { __esModule?: unknown } | undefined;
  const isModule = exports?.__esModule || types.isModuleNamespaceObject(exports);
  return isModule ? exports : { ...exports, default: exports };
}

/** An `import` of plugwell leads to its ES modules, so it is turned to the CommonJS copy that the tests have. */
export function requireInJest(file: string): unknown {
  const isOurs = lacksImport && path.dirname(file) === path.dirname(ownScript());
  return createRequire(file)(isOurs ? file.replace(/\.js$/, '.cjs') : file);
}
