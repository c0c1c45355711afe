import type { Duplex } from 'node:stream';
import { finished } from 'node:stream/promises';
import { probe } from '../../catalog/foreign.js';
import { ignore } from '../../container/pending.js';
import { isPlain } from './losses.js';
import type { SerializedValue, StreamShape } from './messages.js';
import { serialize } from './serialization.js';

/** What the receiver of a stream can do to it. It waits for each answer, which gives back-pressure. */
export interface StreamOperations {
  next?(value: unknown): Promise<IteratorResult<unknown>>;
  throw?(error: unknown): Promise<IteratorResult<unknown>>;
  write?(chunk: unknown): Promise<void>;
  end?(): Promise<void>;
  cancel(reason: unknown): Promise<void> | void;
}

export interface StreamSource {
  readonly shape: StreamShape;
  readonly operations: StreamOperations;
}

const hasMethods = (value: object, ...names: (string | symbol)[]): boolean =>
  names.every((name) => typeof Reflect.get(value, name) === 'function');

/** Recognises a stream by its methods, as it may be of another realm or library. Nothing is read or locked yet. */
export function streamSourceOf(value: object): StreamSource | undefined {
  const isIterable = Symbol.asyncIterator in value;
  if (!isIterable && isPlain(value)) return undefined;
  if (hasMethods(value, 'on', 'destroy') && (isIterable || hasMethods(value, 'write', 'end')))
    return nodeSource(value as Duplex);
  if (hasMethods(value, 'getReader', 'cancel')) return webReadableSource(value as ReadableStream);
  if (hasMethods(value, 'getWriter', 'abort')) return webWritableSource(value as WritableStream);
  return isIterable ? iterableSource(value as AsyncIterable<unknown>) : undefined;
}

/** An iterator's result may be of any class, and hold more. */
const plainResult = ({ done, value }: IteratorResult<unknown>): IteratorResult<unknown> =>
  done ? { done: true, value } : { done: false, value };

function iterableSource(iterable: AsyncIterable<unknown>): StreamSource {
  const isIterator = hasMethods(iterable, 'next');
  let opened: AsyncIterator<unknown, unknown, unknown> | undefined;
  const iterator = (): NonNullable<typeof opened> => (opened ??= iterable[Symbol.asyncIterator]());
  return {
    shape: { type: isIterator ? 'iterator' : 'iterable', fields: fieldsOf(iterable) },
    operations: {
      next: async (value) => plainResult(await iterator().next(value)),
      throw: async (error) => plainResult(await (iterator().throw?.(error) ?? Promise.reject(error))),
      cancel: async () => void (await (isIterator ? iterator() : opened)?.return?.()),
    },
  };
}

/** The data beside the items, such as a total. A cursor's fields are its workings, and may stay behind. */
function fieldsOf(iterable: object): SerializedValue {
  const isData = ([key]: [string, unknown]): boolean => !['next', 'return', 'throw'].includes(key);
  const fields = Object.fromEntries(Object.entries(iterable).filter(isData));
  return isPlain(iterable) ? serialize(fields) : (probe(() => serialize(fields)) ?? {});
}

function nodeSource(stream: Duplex): StreamSource {
  const isReadable = Symbol.asyncIterator in stream;
  const isWritable = hasMethods(stream, 'write', 'end') && (stream.writable || !isReadable);
  let chunks: AsyncIterator<unknown> | undefined;
  // The receiver gets an error with its next read or write. Until then, it must not be an uncaught one here.
  if (!stream.listeners('error').includes(ignore)) stream.on('error', ignore);
  return {
    shape: {
      type: 'node',
      readable: isReadable
        ? { objectMode: stream.readableObjectMode, encoding: stream.readableEncoding ?? undefined }
        : undefined,
      writable: isWritable ? { objectMode: stream.writableObjectMode } : undefined,
    },
    operations: {
      next() {
        // The default iterator would destroy a duplex whose other side is still in use.
        chunks ??= stream.iterator?.({ destroyOnReturn: false }) ?? stream[Symbol.asyncIterator]();
        return chunks.next();
      },
      write: (chunk) =>
        new Promise((resolve, reject) => {
          stream.write(chunk, (error) => (error ? reject(stream.errored ?? error) : resolve()));
        }),
      end: () => finished(stream.end(), { readable: false }),
      cancel: (reason) => void stream.destroy(reason as Error | undefined),
    },
  };
}

function webReadableSource(stream: ReadableStream): StreamSource {
  let reader: ReadableStreamDefaultReader | undefined;
  return {
    shape: { type: 'web-readable' },
    operations: {
      next: async () =>
        plainResult((await (reader ??= stream.getReader()).read()) as IteratorResult<unknown>),
      cancel: (reason) => (reader ?? stream).cancel(reason),
    },
  };
}

function webWritableSource(stream: WritableStream): StreamSource {
  let writer: WritableStreamDefaultWriter | undefined;
  return {
    shape: { type: 'web-writable' },
    operations: {
      write: (chunk) => (writer ??= stream.getWriter()).write(chunk),
      end: () => (writer ?? stream).close(),
      cancel: (reason) => (writer ?? stream).abort(reason),
    },
  };
}
