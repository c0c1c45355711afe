import { PlugError } from '../../../decorators/plug-error.js';

/** An error as plain data. Structured clone alone would drop its `code` and a custom `name`. */
export type ErrorProperties = Readonly<Record<string, unknown>>;

const errorClasses: readonly { readonly name: string; readonly prototype: Error }[] = [
  AggregateError,
  EvalError,
  RangeError,
  ReferenceError,
  SyntaxError,
  TypeError,
  URIError,
  { name: 'PlugError', prototype: PlugError.prototype },
];
const nonEnumerable = new Set(['name', 'message', 'stack', 'cause', 'errors']);

/** Leaves out other properties that hold objects, since one may be a request with its credentials. */
export function propertiesOf(error: Error): ErrorProperties {
  const { name, message, stack, code, cause, diagnostics } = error as PlugError;
  const details = Object.entries(error).filter(([, value]) => Object(value) !== value);
  const properties = {
    name,
    message,
    stack,
    code,
    cause,
    ...(name === 'PlugError' && { diagnostics }),
    ...(name === 'AggregateError' && { errors: (error as AggregateError).errors }),
  };
  return Object.fromEntries(
    [...details, ...Object.entries(properties)].filter(([, value]) => value !== undefined),
  );
}

export function errorFrom(properties: ErrorProperties): Error {
  const errorClass = errorClasses.find(({ name }) => name === properties['name']) ?? Error;
  const error = Object.setPrototypeOf(new Error(), errorClass.prototype) as Error;
  for (const [key, given] of Object.entries(properties)) {
    const value = key === 'name' || key === 'message' || key === 'stack' ? String(given) : given;
    const enumerable = !nonEnumerable.has(key);
    Object.defineProperty(error, key, { value, enumerable, writable: true, configurable: true });
  }
  return error;
}
