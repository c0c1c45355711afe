import { inspect, types } from 'node:util';
import { messageOf, probe } from '../../catalog/foreign.js';
import { fromBytes, toBytes } from './clone.js';
import { SerializationError, deepCopy, isBinary, isScalar } from './deep-copy.js';
import { errorFrom, propertiesOf } from './errors.js';
import { describeLoss, isPlain } from './losses.js';
import type { Marker, Reference, SerializedProperties, SerializedValue } from './messages.js';
import { isTransferred } from './transfer.js';

/** Gives a reference to a function, a signal or a stream that may be sent, and otherwise `undefined`. */
export type CreateReference = (value: object) => Reference | undefined;

/** Every thread can read a message this deep. One that it could not read would be lost with its call's id. */
const safeDepth = 200;
const maxCauses = 32;

/** Throws a {@link SerializationError} unless the whole value can be sent. `errors` are those that it is a cause of. */
export function serialize(
  root: unknown,
  createReference?: CreateReference,
  errors: readonly Error[] = [],
): SerializedValue {
  if (isScalar(root)) return root === undefined ? {} : { value: root };
  const markers: Marker[] = [];
  const transfers = new Set<ArrayBuffer>();
  let deepest = 0;

  function markerOf(value: object | symbol): Marker | undefined {
    if (typeof value === 'symbol') throw new SerializationError('a symbol');
    if (typeof value !== 'function' && types.isProxy(value)) throw new SerializationError('a Proxy');
    if (Array.isArray(value)) return undefined;
    const reference = createReference?.(value);
    if (reference) return reference;
    if (typeof value === 'function') throw new SerializationError('a function');
    if (Symbol.asyncIterator in value) throw new SerializationError('a stream');
    if (!isPlain(value)) {
      if (isBinary(value)) return markerOfBinary(value, transfers);
      if (value instanceof Error || types.isNativeError(value)) return markerOfError(value, errors);
    }
    const loss = describeLoss(value);
    if (loss) throw new SerializationError(loss);
    return undefined;
  }

  try {
    const value = deepCopy(root, (part, depth) => {
      deepest = Math.max(deepest, depth);
      const marker = markerOf(part);
      if (marker) markers.push(marker);
      return marker;
    });
    const serialized = markers.length > 0 ? { value, markers } : { value };
    if (deepest > safeDepth) return { value: toBytes(serialized), isPacked: true };
    return transfers.size > 0 ? { ...serialized, transfers: [...transfers] } : serialized;
  } catch (error) {
    throw SerializationError.from(error);
  }
}

function markerOfBinary(
  data: ArrayBufferLike | ArrayBufferView,
  transfers: Set<ArrayBuffer>,
): Marker | undefined {
  const buffer = ArrayBuffer.isView(data) ? data.buffer : data;
  if (isTransferred(buffer)) transfers.add(buffer);
  if (!Buffer.isBuffer(data)) return undefined;
  // A small Buffer is a view of a pool, and a clone would take everything else in the pool along.
  const isWhole = data.byteLength === buffer.byteLength;
  return { kind: 'buffer', bytes: isWhole ? new Uint8Array(buffer) : new Uint8Array(data) };
}

function markerOfError(error: Error, outer: readonly Error[]): Marker {
  if (outer.includes(error) || outer.length > maxCauses)
    throw new SerializationError('an endless chain of causes');
  return { kind: 'error', properties: serializeProperties(propertiesOf(error), [...outer, error]) };
}

/** A thrown value must always arrive, so one that cannot be serialized is sent as text. */
export function serializeThrown(value: unknown, errors?: readonly Error[]): SerializedValue {
  try {
    const serialized = serialize(value, undefined, errors);
    // Structured clone refuses a few values that the copy lets through, such as shared memory.
    toBytes(serialized);
    return serialized;
  } catch {
    return { value: textOf(value) };
  }
}

function textOf(value: unknown): string {
  return probe(() => inspect(value)) ?? messageOf(value);
}

/** Sends a property that cannot be serialized as text, so that the others still arrive. */
export function serializeProperties(properties: object, errors?: readonly Error[]): SerializedProperties {
  return Object.fromEntries(
    Object.entries(properties).map(([key, value]) => [key, serializeThrown(value, errors)]),
  );
}

export function deserializeProperties(properties: SerializedProperties): Record<string, unknown> {
  return Object.fromEntries(Object.entries(properties).map(([key, value]) => [key, deserialize(value)]));
}

/** The value as it would arrive. Throws if it cannot cross. */
export function snapshot<T>(value: T): T {
  return deserialize(fromBytes(toBytes(serialize(value))) as SerializedValue) as T;
}

/** Throws on a value that `serialize` did not make, or that is too deep for this thread's stack. */
export function deserialize(
  serialized: SerializedValue,
  resolveReference?: (reference: Reference) => unknown,
): unknown {
  const { value, markers, isPacked } = serialized;
  if (isPacked) return deserialize(fromBytes(value as Uint8Array) as SerializedValue, resolveReference);
  // Under Jest, a message arrives in Node's own realm, whose Map is not the host's.
  if (markers === undefined && serialized instanceof Object) return value;
  const revive = (marker: Marker): unknown => {
    if (marker.kind === 'error') return errorFrom(deserializeProperties(marker.properties));
    if (marker.kind !== 'buffer') return resolveReference!(marker);
    return Buffer.from(marker.bytes.buffer, marker.bytes.byteOffset, marker.bytes.byteLength);
  };
  const revived = new Map<unknown, unknown>(markers?.map((each) => [each, revive(each)]));
  return deepCopy(value, (part) => revived.get(part));
}
