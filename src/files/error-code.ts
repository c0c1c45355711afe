import { read } from '../catalog/foreign.js';

/** The `code` that Node gives its errors, such as `'ENOENT'`. */
export function codeOf(error: unknown): string {
  return textOf(error, 'code');
}

/** A text field of whatever was thrown, or `''`. Never throws. */
export function textOf(error: unknown, key: 'code' | 'name' | 'message' | 'stack'): string {
  const value = read(error, key);
  return typeof value === 'string' ? value : '';
}
