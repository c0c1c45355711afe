import { Deserializer, Serializer } from 'node:v8';

const lengthBytes = 4;

/** A message for a pipe: its length, then its structured clone. */
export function toFrame(message: unknown): Buffer {
  const serializer = new Serializer();
  serializer.writeRawBytes(new Uint8Array(lengthBytes));
  serializer.writeHeader();
  serializer.writeValue(message);
  const frame = serializer.releaseBuffer();
  frame.writeUInt32LE(frame.length - lengthBytes);
  return frame;
}

/** Returns a function that takes a pipe's chunks, and throws on bytes that are no frame. */
export function frameReader(onMessage: (message: unknown) => void): (chunk: Buffer) => void {
  let chunks: Buffer[] = [];
  let held = 0;
  let needed = lengthBytes;

  return (chunk) => {
    chunks.push(chunk);
    held += chunk.length;
    if (held < needed) return;
    let rest = chunks.length === 1 ? chunk : Buffer.concat(chunks);
    for (;;) {
      needed = lengthBytes + (rest.length < lengthBytes ? 0 : rest.readUInt32LE());
      if (rest.length < needed) break;
      const deserializer = new Deserializer(rest.subarray(lengthBytes, needed));
      rest = rest.subarray(needed);
      deserializer.readHeader();
      onMessage(deserializer.readValue());
    }
    held = rest.length;
    chunks = held > 0 ? [rest] : [];
  };
}
