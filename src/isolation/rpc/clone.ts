import v8 from 'node:v8';
import { runtime } from '../runtime.js';

/** Bun has only `v8.serialize`. Node's would make each typed array a view of the whole message. */
const hasSerializer = runtime !== 'Bun';

/** The structured clone of `value`, after `offset` bytes that the caller may fill. */
export function toBytes(value: unknown, offset: number = 0): Buffer {
  if (!hasSerializer) return Buffer.concat([new Uint8Array(offset), v8.serialize(value)]);
  const serializer = new v8.Serializer();
  serializer.writeRawBytes(new Uint8Array(offset));
  serializer.writeHeader();
  serializer.writeValue(value);
  return serializer.releaseBuffer();
}

export function fromBytes(bytes: Uint8Array): unknown {
  if (!hasSerializer) return v8.deserialize(bytes);
  const deserializer = new v8.Deserializer(bytes);
  deserializer.readHeader();
  return deserializer.readValue();
}
