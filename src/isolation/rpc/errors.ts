import { PlugError } from '../../../decorators/plug-error.js';

/** An error's parts. Structured clone alone would drop its `code`, and any name but a built-in one. */
export type ErrorParts = Readonly<Record<string, unknown>>;

const kinds: readonly { readonly name: string; readonly prototype: Error }[] = [
  EvalError,
  RangeError,
  ReferenceError,
  SyntaxError,
  TypeError,
  URIError,
  { name: 'PlugError', prototype: PlugError.prototype },
];
const unlisted = new Set(['name', 'message', 'stack', 'cause']);

/** Other objects that hang on an error, such as a request with its credentials, stay behind. */
export function partsOf(error: Error): ErrorParts {
  const { name, message, stack, code, cause, diagnostics } = error as PlugError;
  const details = Object.entries(error).filter(([, value]) => Object(value) !== value);
  const parts = { name, message, stack, code, cause, ...(name === 'PlugError' && { diagnostics }) };
  return Object.fromEntries(
    [...details, ...Object.entries(parts)].filter(([, value]) => value !== undefined),
  );
}

export function errorFrom(parts: ErrorParts): Error {
  const kind = kinds.find(({ name }) => name === parts['name']) ?? Error;
  const error = Object.setPrototypeOf(new Error(), kind.prototype) as Error;
  for (const [key, given] of Object.entries(parts)) {
    const value = key === 'name' || key === 'message' || key === 'stack' ? String(given) : given;
    const enumerable = !unlisted.has(key);
    Object.defineProperty(error, key, { value, enumerable, writable: true, configurable: true });
  }
  return error;
}
