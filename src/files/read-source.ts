import { isUtf8 } from 'node:buffer';
import { closeSync, constants, existsSync, fstatSync, openSync, readSync } from 'node:fs';

const largestMegabytes = 64;

/** Holds most files whole, which saves a start with a thousand of them a `stat` and a buffer for each. */
const scratch = Buffer.allocUnsafeSlow(64 * 1024);

/**
 * Reads a regular file, never waiting for the writer of a FIFO or the end of a device. The bytes may be overwritten
 * by the next call, so use them at once.
 */
export function borrowBytes(file: string, limitMegabytes: number = Infinity): Buffer {
  const descriptor = openSync(file, constants.O_RDONLY | (constants.O_NONBLOCK ?? 0));
  try {
    let length = 0;
    try {
      length = fill(scratch, descriptor);
    } catch {
      // What follows tells a folder or a FIFO from a fault of the disk.
    }
    if (length > 0 && length < scratch.length) return scratch.subarray(0, length);

    const stats = fstatSync(descriptor);
    if (!stats.isFile()) throw refusal(`${file} is not a regular file`, 'Put a file in its place.');
    if (stats.size > limitMegabytes * 2 ** 20)
      throw refusal(`${file} is larger than the ${limitMegabytes} MB that plugwell reads`, 'Split it.');
    const bytes = Buffer.allocUnsafe(stats.size);
    return bytes.subarray(0, fill(bytes, descriptor));
  } finally {
    closeSync(descriptor);
  }
}

function fill(bytes: Buffer, descriptor: number): number {
  let length = 0;
  for (let more = 1; more > 0 && length < bytes.length; length += more)
    more = readSync(descriptor, bytes, length, bytes.length - length, length);
  return length;
}

const refusal = (problem: string, cure: string): Error => Object.assign(new Error(problem), { cure });

/** Reads a text file as UTF-8 or, when it starts like one, as UTF-16. A byte-order mark is dropped. */
export function readSource(file: string): string {
  const bytes = borrowBytes(file, largestMegabytes);
  const [first, second] = bytes;
  const isLittleEndian = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0);
  const isBigEndian = (first === 0xfe && second === 0xff) || (first === 0 && second !== 0);
  if (!isLittleEndian && !isBigEndian) return bytes.toString('utf8').replace(/^\uFEFF/, '');
  return new TextDecoder(isLittleEndian ? 'utf-16le' : 'utf-16be').decode(bytes);
}

/** Like {@link readSource}, but refuses a legacy code page, whose letters would be lost in silence. */
export function readExactSource(file: string): string {
  const text = readSource(file);
  const lost = text.indexOf('\uFFFD');
  if (lost < 0 || isUtf8(borrowBytes(file))) return text;
  throw new SourceError(
    'The text is neither UTF-8 nor UTF-16. Save the file as UTF-8',
    file,
    positionAt(text, lost),
  );
}

export function readJson(file: string): unknown {
  return parseJson(readSource(file), file);
}

export function parseJson(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as Error;
    const offset = Number(/position (\d+)/.exec(message)?.[1] ?? unexpectedTokenIn(text));
    throw new SourceError(message.replace(/, (\.{3})?".*/s, ''), file, positionAt(text, offset));
  }
}

/** V8 gives no position for an unexpected token, so this looks for the shortest start of the text that has one. */
function unexpectedTokenIn(text: string): number {
  let [low, high] = [0, text.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    try {
      JSON.parse(text.slice(0, middle + 1));
      low = middle + 1;
    } catch (error) {
      if ((error as Error).message.startsWith('Unexpected token')) high = middle;
      else low = middle + 1;
    }
  }
  return low;
}

/** `line:column` at which a file names a module, if it does so literally. */
export function positionOfImport(file: string, specifier: string): string | undefined {
  if (!existsSync(file)) return undefined;
  const text = readSource(file);
  const mentions = text.matchAll(/\b(?:from|import|require)\s*\(?\s*(["'`])(.+?)\1/g);
  const mention = [...mentions].find((each) => each[2] === specifier);
  return mention && positionAt(text, mention.index);
}

export function positionAt(text: string, offset: number): string {
  const lines = text.slice(0, offset).split('\n');
  return `${lines.length}:${lines.at(-1)!.length + 1}`;
}

/** An error in a file's text. Its stack is that one position. */
export class SourceError extends SyntaxError {
  readonly position: string;

  constructor(message: string, file: string, position: string) {
    super(message);
    this.position = position;
    this.stack = `SyntaxError: ${message}\n    at ${file}:${position}`;
  }
}
