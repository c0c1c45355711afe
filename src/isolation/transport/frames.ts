import { fromBytes, toBytes } from '../rpc/clone.js';

const lengthBytes = 4;
const openingBrace = '{'.charCodeAt(0);

/** Past these, looking for shared objects and escaping text cost more than JSON saves. */
const [mostObjects, mostItems, longestText] = [64, 256, 2048];

/**
 * A message for a pipe: its length, then its structured clone. A small one goes as JSON if that loses nothing,
 * since making a serializer takes longer than the rest of a call.
 */
export function toFrame(message: object): Buffer {
  const frame = fitsJson(message, []) ? jsonFrame(JSON.stringify(message)) : toBytes(message, lengthBytes);
  frame.writeUInt32LE(frame.length - lengthBytes);
  return frame;
}

function jsonFrame(text: string): Buffer {
  const frame = Buffer.allocUnsafe(lengthBytes + Buffer.byteLength(text));
  frame.write(text, lengthBytes);
  return frame;
}

function fitsJson(value: unknown, seen: object[]): boolean {
  if (typeof value === 'string') return value.length <= longestText;
  if (typeof value === 'number') return Number.isFinite(value) && !Object.is(value, -0);
  if (typeof value !== 'object' || value === null) return typeof value === 'boolean' || value === null;
  if (seen.includes(value) || seen.push(value) > mostObjects) return false;
  const isArray = Array.isArray(value);
  if (isArray ? value.length > mostItems : Object.getPrototypeOf(value) !== Object.prototype) return false;
  const items = Object.values(value);
  if (isArray && items.length !== value.length) return false;
  // As many holes as fields would leave an array's count of values right.
  return items.every((item, at) => fitsJson(item, seen) && (!isArray || at in value));
}

/** Returns a function that takes a pipe's chunks, and throws on bytes that are not a frame. */
export function frameReader(onMessage: (message: unknown) => void): (chunk: Buffer) => void {
  let chunks: Buffer[] = [];
  let buffered = 0;
  let needed = lengthBytes;

  return (chunk) => {
    chunks.push(chunk);
    buffered += chunk.length;
    if (buffered < needed) return;
    let rest = chunks.length === 1 ? chunk : Buffer.concat(chunks);
    for (;;) {
      needed = lengthBytes + (rest.length < lengthBytes ? 0 : rest.readUInt32LE());
      if (rest.length < needed) break;
      const body = rest.subarray(lengthBytes, needed);
      rest = rest.subarray(needed);
      onMessage(body[0] === openingBrace ? JSON.parse(body.toString()) : fromBytes(body));
    }
    buffered = rest.length;
    chunks = buffered > 0 ? [rest] : [];
  };
}
