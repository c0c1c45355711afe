import { types } from 'node:util';
import { messageOf, probe } from '../../catalog/foreign.js';

/** Says which part of a value cannot be sent. */
export class SerializationError extends Error {
  readonly what: string;
  readonly path: string[] = [];

  constructor(what: string) {
    super(what);
    this.what = what;
  }

  static from(error: unknown): SerializationError {
    if (probe(() => error instanceof SerializationError)) return error as SerializationError;
    const message = messageOf(error).slice(0, -1);
    return new SerializationError(
      message.includes('call stack') ? 'nested too deeply' : `refused by structured clone (${message})`,
    );
  }
}

/** Gives what stands for a value in the copy, or `undefined` to have it copied. */
export type Replace = (value: object | symbol, depth: number) => unknown;

/** Whether structured clone takes the value as it is. */
export const isScalar = (value: unknown): boolean =>
  typeof value === 'object' ? value === null : typeof value !== 'function' && typeof value !== 'symbol';

export const isBinary = (value: object): value is ArrayBufferLike | ArrayBufferView =>
  ArrayBuffer.isView(value) || types.isAnyArrayBuffer(value);

/**
 * Copies arrays, collections and objects' own fields into this realm, and keeps cycles and shared parts. Each
 * getter runs once, so what was checked is what is sent.
 */
export function deepCopy(root: unknown, replace: Replace): unknown {
  const copies = new Map<unknown, unknown>();
  const keep = <T>(original: unknown, copy: T): T => (copies.set(original, copy), copy);

  function copyPart(key: string | number, value: unknown, depth: number): unknown {
    if (isScalar(value)) return value;
    try {
      return copyOf(value as object, depth + 1);
    } catch (error) {
      if (error instanceof SerializationError) error.path.unshift(String(key));
      throw error;
    }
  }

  function copyOf(value: object, depth: number): unknown {
    const known = copies.get(value) ?? replace(value, depth);
    if (known !== undefined) return keep(value, known);
    if (Array.isArray(value)) return copyArray(value, depth);
    const builtIn = Object.getPrototypeOf(value) === Object.prototype ? undefined : copyBuiltIn(value, depth);
    // Spreading makes every key an own one, so that assigning to "__proto__" is harmless.
    return builtIn ?? copyFields(keep(value, { ...value }), depth);
  }

  function copyFields(copy: Record<string, unknown>, depth: number): object {
    for (const key of Object.keys(copy)) copy[key] = copyPart(key, copy[key], depth);
    return copy;
  }

  function copyArray(array: unknown[], depth: number): unknown {
    const items = Object.values(array);
    const hasOnlyItems = items.length === array.length && items.every((_, at) => at in array);
    if (!hasOnlyItems) return copyFields(keep(array, Object.assign(Array(array.length), array)) as {}, depth);
    keep(array, items);
    for (let at = 0; at < items.length; at++) items[at] = copyPart(at, items[at], depth);
    return items;
  }

  function copyBuiltIn(value: object, depth: number): object | undefined {
    if (types.isMap(value)) {
      const copy = keep(value, new Map());
      for (const [key, item] of Map.prototype.entries.call(value))
        copy.set(copyPart(copy.size, key, depth), copyPart(copy.size, item, depth));
      return copy;
    }
    if (types.isSet(value)) {
      const copy = keep(value, new Set());
      for (const item of Set.prototype.values.call(value)) copy.add(copyPart(copy.size, item, depth));
      return copy;
    }
    if (types.isDate(value)) return keep(value, new Date(value));
    if (types.isRegExp(value)) return keep(value, new RegExp(value));
    return isBinary(value) || types.isBoxedPrimitive(value) ? value : undefined;
  }

  return isScalar(root) ? root : copyOf(root as object, 0);
}
