import { fromBytes, toBytes } from '../rpc/clone.js';

const lengthBytes = 4;

/** A message for a pipe: its length, then its structured clone. */
export function toFrame(message: unknown): Buffer {
  const frame = toBytes(message, lengthBytes);
  frame.writeUInt32LE(frame.length - lengthBytes);
  return frame;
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
      onMessage(fromBytes(body));
    }
    buffered = rest.length;
    chunks = buffered > 0 ? [rest] : [];
  };
}
