import { inspect, types } from 'node:util';
import { check, isRecord } from '../../../decorators/rules.js';
import { messageOf } from '../../catalog/diagnostic.js';
import { errorFrom, partsOf, type ErrorParts } from './errors.js';

/** A value on its way across. What structured clone would refuse or spoil has a marker in its place. */
export interface Parcel {
  readonly value: unknown;
  /** A clone keeps identity within one message, so no data can be mistaken for one of these. */
  readonly markers?: readonly Marker[];
  readonly transfers?: readonly ArrayBuffer[];
}

/** Stands for a callback or an `AbortSignal`, which stays on its own side. */
export interface Loan {
  readonly kind: 'callback' | 'signal';
  readonly target: number;
  /** The reason of a signal that is aborted already. */
  readonly reason?: Parcel;
}

type Marker =
  | Loan
  | { readonly kind: 'error'; readonly parts: Parcel }
  | { readonly kind: 'buffer'; readonly bytes: Uint8Array };

export type Lend = (value: Function | AbortSignal) => Loan;

/** Says which part of a value cannot cross. */
export class Uncloneable extends Error {
  readonly what: string;
  readonly path: string[] = [];

  constructor(what: string) {
    super(what);
    this.what = what;
  }

  static from(error: unknown): Uncloneable {
    return error instanceof Uncloneable
      ? error
      : new Uncloneable(`refused by structured clone (${messageOf(error).slice(0, -1)})`);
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

/** Throws an {@link Uncloneable}. Without `lend`, a function or a signal cannot cross. */
export function pack(value: unknown, lend?: Lend, depth: number = 0): Parcel {
  if (!needsLook(value)) return { value };
  if (Array.isArray(value) && !value.some(needsLook)) return { value };
  const { markers, transfers } = new Inspection(value, lend, depth);
  return {
    value: markers.size > 0 ? substitute(value, markers) : value,
    ...(markers.size > 0 && { markers: [...markers.values()] }),
    ...(transfers.size > 0 && { transfers: [...transfers] }),
  };
}

/** For what was thrown, which must arrive in some form. */
export function packLoosely(value: unknown, depth: number = 0): Parcel {
  try {
    return pack(value, undefined, depth);
  } catch {
    return { value: inspect(value) };
  }
}

/** Packs each property on its own, so that one that cannot cross does not spoil the rest. */
export function packParts(parts: ErrorParts, depth: number = 0): Parcel {
  const crosses = (value: unknown): unknown => (canCross(value, depth) ? value : inspect(value));
  return pack(
    Object.fromEntries(Object.entries(parts).map(([key, value]) => [key, crosses(value)])),
    undefined,
    depth,
  );
}

export function canCross(value: unknown, depth: number = 0): boolean {
  try {
    pack(value, undefined, depth);
    return true;
  } catch {
    return false;
  }
}

/** Throws on a parcel that `pack` did not make. */
export function unpack({ value, markers }: Parcel, borrow?: (loan: Loan) => unknown): unknown {
  if (markers === undefined) return value;
  const open = (marker: Marker): unknown => {
    if (marker.kind === 'error') return errorFrom(unpack(marker.parts) as ErrorParts);
    if (marker.kind !== 'buffer') return borrow!(marker);
    return Buffer.from(marker.bytes.buffer, marker.bytes.byteOffset, marker.bytes.byteLength);
  };
  return substitute(value, new Map(markers.map((each) => [each, open(each)])));
}

const needsLook = (value: unknown): boolean =>
  typeof value === 'object' ? value !== null : typeof value === 'function' || typeof value === 'symbol';

const tagOf = (value: object): string => Object.prototype.toString.call(value).slice('[object '.length, -1);
const leaves = new Set(['Date', 'RegExp', 'SharedArrayBuffer', 'Boolean', 'Number', 'String', 'BigInt']);

/** Errors can be each other's causes. */
const deepestCause = 6;

/** One look through a value. */
class Inspection {
  readonly markers: Map<unknown, Marker> = new Map();
  readonly transfers: Set<ArrayBuffer> = new Set();
  readonly #seen = new Set<unknown>();
  readonly #lend: Lend | undefined;
  readonly #depth: number;

  constructor(value: unknown, lend: Lend | undefined, depth: number) {
    this.#lend = lend;
    this.#depth = depth;
    this.#visit(value as object);
  }

  #visit(value: object | symbol): void {
    if (typeof value === 'symbol') throw new Uncloneable('a symbol');
    if (this.#seen.has(value)) return;
    this.#seen.add(value);

    if (typeof value === 'function' || value instanceof AbortSignal) {
      if (!this.#lend) throw new Uncloneable(typeof value === 'function' ? 'a function' : 'an AbortSignal');
      this.markers.set(value, this.#lend(value));
    } else if (types.isProxy(value)) throw new Uncloneable('a Proxy');
    else if (Array.isArray(value)) value.forEach((item, at) => this.#enter(at, item));
    else if (value instanceof Error || types.isNativeError(value)) this.#markError(value);
    else if (ArrayBuffer.isView(value) || types.isArrayBuffer(value)) this.#noteBytes(value);
    else this.#visitByTag(value);
  }

  #visitByTag(value: object): void {
    const tag = tagOf(value);
    if (tag === 'Object') for (const [key, item] of Object.entries(value)) this.#enter(key, item);
    else if (tag === 'Map' || tag === 'Set')
      [...(value as Set<unknown>)].forEach((item, at) => this.#enter(at, item));
    // A URL or a stream would arrive as an empty object on some versions of Node.
    else if (!leaves.has(tag)) throw new Uncloneable(`a ${tag}`);
  }

  #enter(key: string | number, item: unknown): void {
    if (!needsLook(item)) return;
    try {
      this.#visit(item as object);
    } catch (error) {
      if (error instanceof Uncloneable) error.path.unshift(String(key));
      throw error;
    }
  }

  #markError(error: Error): void {
    const { cause: _cause, diagnostics: _diagnostics, ...shallow } = partsOf(error);
    const parts = this.#depth < deepestCause ? partsOf(error) : shallow;
    this.markers.set(error, { kind: 'error', parts: packParts(parts, this.#depth + 1) });
  }

  #noteBytes(data: ArrayBuffer | ArrayBufferView): void {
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

/** A copy of the containers in `root`, with each key of `swaps` replaced. */
function substitute(root: unknown, swaps: ReadonlyMap<unknown, unknown>): unknown {
  const copies = new Map(swaps);
  const copyOf = (value: unknown): unknown => {
    if (!needsLook(value) || copies.has(value)) return copies.get(value) ?? value;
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
