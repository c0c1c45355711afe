import { inspect, types } from 'node:util';
import { check, isRecord } from '../../../decorators/rules.js';
import { messageOf } from '../../catalog/diagnostic.js';
import { errorFrom, propertiesOf, type ErrorProperties } from './errors.js';

/** A value that is ready for structured clone. Markers replace the parts that it would reject or damage. */
export interface SerializedValue {
  readonly value: unknown;
  /** Found in `value` by identity, which a clone preserves, so user data is never mistaken for a marker. */
  readonly markers?: readonly Marker[];
  readonly transfers?: readonly ArrayBuffer[];
}

/** Refers to a callback or an `AbortSignal`, which stays with the caller. */
export interface Reference {
  readonly kind: 'callback' | 'signal';
  readonly target: number;
  /** The reason of a signal that is aborted already. */
  readonly reason?: SerializedValue;
}

type Marker =
  | Reference
  | { readonly kind: 'error'; readonly properties: SerializedValue }
  | { readonly kind: 'buffer'; readonly bytes: Uint8Array };

export type CreateReference = (value: Function | AbortSignal) => Reference;

/** Says which part of a value cannot be sent. */
export class SerializationError extends Error {
  readonly what: string;
  readonly path: string[] = [];

  constructor(what: string) {
    super(what);
    this.what = what;
  }

  static from(error: unknown): SerializationError {
    return error instanceof SerializationError
      ? error
      : new SerializationError(`refused by structured clone (${messageOf(error).slice(0, -1)})`);
  }
}

const transferMark = Symbol.for('plugwell.transfer');

/**
 * Marks a buffer to be moved to or from a worker rather than copied, and returns it. Once sent, it is empty
 * on this side. A view of only part of a buffer is still copied, and so is everything in process mode.
 */
export function transfer<T extends ArrayBuffer | ArrayBufferView>(data: T): T {
  check('transfer(): its argument', data, [
    'an ArrayBuffer, a typed array or a Buffer',
    (value) => types.isAnyArrayBuffer(value) || ArrayBuffer.isView(value),
  ]);
  const buffer = ArrayBuffer.isView(data) ? data.buffer : data;
  if (types.isArrayBuffer(buffer) && buffer.byteLength === data.byteLength)
    Object.defineProperty(buffer, transferMark, { value: true });
  return data;
}

/** Throws a {@link SerializationError}. Functions and signals can be sent only with `createReference`. */
export function serialize(
  value: unknown,
  createReference?: CreateReference,
  depth: number = 0,
): SerializedValue {
  if (!needsScan(value)) return { value };
  try {
    if (Array.isArray(value) && !value.some(needsScan)) return { value };
    const { markers, transfers } = new ValueScan(value, createReference, depth);
    return {
      value: markers.size > 0 ? substitute(value, markers) : value,
      ...(markers.size > 0 && { markers: [...markers.values()] }),
      ...(transfers.size > 0 && { transfers: [...transfers] }),
    };
  } catch (error) {
    throw SerializationError.from(error);
  }
}

/** A thrown value must always arrive, so one that cannot be serialized is sent as text. */
export function serializeThrown(value: unknown): SerializedValue {
  try {
    return serialize(value);
  } catch {
    return { value: inspect(value) };
  }
}

/** Sends a property that cannot be serialized as text, so that the others still arrive. */
export function serializeProperties(properties: ErrorProperties, depth: number = 0): SerializedValue {
  const sendable = (value: unknown): unknown => (isSerializable(value, depth) ? value : inspect(value));
  return serialize(
    Object.fromEntries(Object.entries(properties).map(([key, value]) => [key, sendable(value)])),
    undefined,
    depth,
  );
}

export function isSerializable(value: unknown, depth: number = 0): boolean {
  try {
    serialize(value, undefined, depth);
    return true;
  } catch {
    return false;
  }
}

/** Throws on a value that `serialize` did not make. */
export function deserialize(
  { value, markers }: SerializedValue,
  resolveReference?: (reference: Reference) => unknown,
): unknown {
  if (markers === undefined) return value;
  const revive = (marker: Marker): unknown => {
    if (marker.kind === 'error') return errorFrom(deserialize(marker.properties) as ErrorProperties);
    if (marker.kind !== 'buffer') return resolveReference!(marker);
    return Buffer.from(marker.bytes.buffer, marker.bytes.byteOffset, marker.bytes.byteLength);
  };
  return substitute(value, new Map(markers.map((each) => [each, revive(each)])));
}

const needsScan = (value: unknown): boolean =>
  typeof value === 'object' ? value !== null : typeof value === 'function' || typeof value === 'symbol';

const tagOf = (value: object): string => Object.prototype.toString.call(value).slice('[object '.length, -1);
const leafTags = new Set(['Date', 'RegExp', 'SharedArrayBuffer', 'Boolean', 'Number', 'String', 'BigInt']);

/** A chain of causes can be a cycle. */
const maxCauseDepth = 6;

/** Walks a value once, to collect its markers and the buffers to transfer. */
class ValueScan {
  readonly markers: Map<unknown, Marker> = new Map();
  readonly transfers: Set<ArrayBuffer> = new Set();
  readonly #seen = new Set<unknown>();
  readonly #createReference: CreateReference | undefined;
  readonly #depth: number;

  constructor(value: unknown, createReference: CreateReference | undefined, depth: number) {
    this.#createReference = createReference;
    this.#depth = depth;
    this.#visit(value as object);
  }

  #visit(value: object | symbol): void {
    if (typeof value === 'symbol') throw new SerializationError('a symbol');
    if (this.#seen.has(value)) return;
    this.#seen.add(value);

    if (typeof value === 'function' || value instanceof AbortSignal) {
      if (!this.#createReference)
        throw new SerializationError(typeof value === 'function' ? 'a function' : 'an AbortSignal');
      this.markers.set(value, this.#createReference(value));
    } else if (types.isProxy(value)) throw new SerializationError('a Proxy');
    else if (Array.isArray(value)) value.forEach((item, at) => this.#enter(at, item));
    else if (value instanceof Error || types.isNativeError(value)) this.#visitError(value);
    else if (ArrayBuffer.isView(value) || types.isArrayBuffer(value)) this.#visitBytes(value);
    else this.#visitByTag(value);
  }

  #visitByTag(value: object): void {
    const tag = tagOf(value);
    if (tag === 'Object') for (const [key, item] of Object.entries(value)) this.#enter(key, item);
    else if (tag === 'Map' || tag === 'Set')
      [...(value as Set<unknown>)].forEach((item, at) => this.#enter(at, item));
    // A URL or a stream would arrive as an empty object on some versions of Node.
    else if (!leafTags.has(tag)) throw new SerializationError(`a ${tag}`);
  }

  #enter(key: string | number, item: unknown): void {
    if (!needsScan(item)) return;
    try {
      this.#visit(item as object);
    } catch (error) {
      if (error instanceof SerializationError) error.path.unshift(String(key));
      throw error;
    }
  }

  #visitError(error: Error): void {
    const { cause: _cause, diagnostics: _diagnostics, ...shallow } = propertiesOf(error);
    const properties = this.#depth < maxCauseDepth ? propertiesOf(error) : shallow;
    this.markers.set(error, { kind: 'error', properties: serializeProperties(properties, this.#depth + 1) });
  }

  #visitBytes(data: ArrayBuffer | ArrayBufferView): void {
    const buffer = ArrayBuffer.isView(data) ? data.buffer : data;
    if (transferMark in buffer) this.transfers.add(buffer as ArrayBuffer);
    if (!Buffer.isBuffer(data)) return;
    // A small Buffer is a view of a pool, and a clone would take everything else in the pool along.
    const isWhole = data.byteLength === buffer.byteLength;
    this.markers.set(data, {
      kind: 'buffer',
      bytes: isWhole ? new Uint8Array(buffer) : new Uint8Array(data),
    });
  }
}

/** Copies the objects and collections in `root`, replacing each key of `replacements` with its value. */
function substitute(root: unknown, replacements: ReadonlyMap<unknown, unknown>): unknown {
  const copies = new Map(replacements);
  const copyOf = (value: unknown): unknown => {
    if (!needsScan(value) || copies.has(value)) return copies.get(value) ?? value;
    if (value instanceof Map) {
      const copy = keep(value, new Map());
      for (const [key, item] of value) copy.set(copyOf(key), copyOf(item));
      return copy;
    }
    if (value instanceof Set) {
      const copy = keep(value, new Set());
      for (const item of value) copy.add(copyOf(item));
      return copy;
    }
    if (!Array.isArray(value) && !(isRecord(value) && tagOf(value) === 'Object')) return value;
    // Spreading makes every key an own one, so that assigning to "__proto__" is harmless.
    const copy = keep(value, Array.isArray(value) ? value.slice() : { ...value }) as Record<string, unknown>;
    for (const key of Object.keys(copy)) copy[key] = copyOf(copy[key]);
    return copy;
  };
  const keep = <T>(original: unknown, copy: T): T => (copies.set(original, copy), copy);
  return copyOf(root);
}
