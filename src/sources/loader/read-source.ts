import { readFileSync } from 'node:fs';

/** Reads a text file as UTF-8 or, when it starts like one, as UTF-16. A byte-order mark is dropped. */
export function readSource(file: string): string {
  const bytes = readFileSync(file);
  const [first, second] = bytes;
  const isLittleEndian = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0);
  const isBigEndian = (first === 0xfe && second === 0xff) || (first === 0 && second !== 0);
  if (!isLittleEndian && !isBigEndian) return bytes.toString('utf8').replace(/^\uFEFF/, '');
  return new TextDecoder(isLittleEndian ? 'utf-16le' : 'utf-16be').decode(bytes);
}

export function readJson(file: string): unknown {
  return parseJson(readSource(file), file);
}

export function parseJson(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as Error;
    const lines = text.slice(0, Number(/position (\d+)/.exec(message)?.[1] ?? 0)).split('\n');
    throw new SourceError(message, file, `${lines.length}:${lines.at(-1)!.length + 1}`);
  }
}

/** A fault in a file's text. Its stack is that one place. */
export class SourceError extends SyntaxError {
  constructor(message: string, file: string, position: string) {
    super(message);
    this.stack = `SyntaxError: ${message}\n    at ${file}:${position}`;
  }
}
