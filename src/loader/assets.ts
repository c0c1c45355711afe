import { createRequire } from 'node:module';
import path from 'node:path';

/** Node takes a file with no extension for JavaScript. */
const moduleExtensions = new Set(['', '.js', '.mjs', '.cjs', '.jsx', '.ts', '.mts', '.cts', '.tsx', '.json']);

/** Whether the file is neither a script nor JSON. */
export function isAsset(file: string): boolean {
  return !moduleExtensions.has(path.extname(file));
}

/** Whether `require` knows the kind of file. Any other it would run as JavaScript. */
export function hasRequireHook(file: string): boolean {
  return path.extname(file) in createRequire(file).extensions;
}

export function assetError(file: string, parent?: string, specifier?: string): Error {
  return Object.assign(new TypeError(`${file} is neither JavaScript, TypeScript nor JSON`), {
    code: 'ERR_UNKNOWN_FILE_EXTENSION',
    parent,
    specifier,
    cure: 'Read it with node:fs in place of importing it, or bundle the plug first.',
  });
}

/** Throws when `with { type }` asks for something other than what the file is. */
export function checkImportType(type: unknown, file: string, parent: string, specifier: string): void {
  if (type === undefined || (type === 'json' && file.endsWith('.json'))) return;
  if (!path.isAbsolute(file) || isAsset(file)) return;
  throw Object.assign(new TypeError(`${file} cannot be imported with the type "${String(type)}"`), {
    code: type === 'json' ? 'ERR_IMPORT_ATTRIBUTE_TYPE_INCOMPATIBLE' : 'ERR_IMPORT_ATTRIBUTE_UNSUPPORTED',
    parent,
    specifier,
    cure: 'Remove the attribute, or read the file with node:fs.',
  });
}
