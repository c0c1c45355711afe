import { Duplex, Readable, Writable, type DuplexOptions } from 'node:stream';
import { PlugError } from '../../../decorators/plug-error.js';
import { asyncDispose } from '../../container/hooks.js';
import { ignore } from '../../container/pending.js';
import type { StreamShape } from './messages.js';
import { deserialize } from './serialization.js';
import type { StreamOperations } from './stream-source.js';

/** The last request for a stream: it has ended, the receiver has stopped it, or nothing refers to it any more. */
export type Closing = 'release' | 'cancel' | 'abandon';

export type StreamRequest = (
  operation: keyof StreamOperations | Closing,
  value?: unknown,
) => Promise<unknown>;

const unreferenced = new FinalizationRegistry<StreamRequest>((request) => request('abandon').catch(ignore));

/** The receiver's connection to a stream that stays on the other side. It sends exactly one {@link Closing}. */
class StreamClient {
  readonly #request: StreamRequest;
  /** A duplex has two. */
  #openSides: number;
  #lastRead: Promise<unknown> = Promise.resolve();

  constructor(request: StreamRequest, sides: number = 1) {
    this.#request = request;
    this.#openSides = sides;
    unreferenced.register(this, request, this);
  }

  /** Reads go one at a time, so that none is sent after the end. */
  read(operation: 'next' | 'throw' = 'next', value?: unknown): Promise<IteratorResult<unknown>> {
    const result = this.#lastRead.then(async (): Promise<IteratorResult<unknown>> => {
      if (this.#openSides === 0 && operation === 'throw') throw value;
      if (this.#openSides === 0) return { done: true, value: undefined };
      const item = (await this.#send(operation, value)) as IteratorResult<unknown>;
      if (item.done) this.#endSide();
      return item;
    });
    this.#lastRead = result.then(ignore, ignore);
    return result;
  }

  async write(chunk: unknown): Promise<void> {
    await this.#send('write', chunk);
  }

  async end(): Promise<void> {
    await this.#send('end');
    this.#endSide();
  }

  async close(how: Closing, reason?: unknown): Promise<void> {
    if (this.#openSides === 0) return;
    this.#openSides = 0;
    unreferenced.unregister(this);
    await this.#request(how, reason);
  }

  #endSide(): void {
    if (this.#openSides > 1) this.#openSides--;
    else this.close('release').catch(ignore);
  }

  async #send(operation: keyof StreamOperations, value?: unknown): Promise<unknown> {
    try {
      return await this.#request(operation, value);
    } catch (error) {
      // After a timeout, or an item that cannot cross, the source is still open.
      this.close('cancel').catch(ignore);
      throw error;
    }
  }
}

/** A stream of the same kind as its source, which asks for an item only when its own reader does. */
export function remoteStream(shape: StreamShape, request: StreamRequest): object {
  if (shape.type === 'node') return nodeStream(shape, request);
  const client = new StreamClient(request);
  if ('fields' in shape) {
    const iterator = iteratorOf(client);
    return {
      ...(deserialize(shape.fields) as object),
      ...(shape.type === 'iterator' ? iterator : once(iterator)),
    };
  }
  const cancel = (reason: unknown): Promise<void> => client.close('cancel', reason);
  if (shape.type === 'web-writable')
    return new WritableStream({
      write: (chunk) => client.write(chunk),
      close: () => client.end(),
      abort: cancel,
    });
  const pull = async (controller: ReadableStreamDefaultController): Promise<void> => {
    const { done, value } = await client.read();
    if (done) controller.close();
    else controller.enqueue(value);
  };
  return new ReadableStream({ pull, cancel }, { highWaterMark: 0 });
}

function iteratorOf(client: StreamClient): AsyncIterableIterator<unknown> {
  const iterator = {
    next: (value?: unknown) => client.read('next', value),
    throw: (error?: unknown) => client.read('throw', error),
    return: (value?: unknown) => client.close('cancel').then(() => ({ done: true as const, value })),
    [Symbol.asyncIterator]: () => iterator,
    [asyncDispose]: () => client.close('cancel'),
  };
  return iterator;
}

/** The source could start again, so a second loop that found nothing would be a wrong result. */
function once(iterator: AsyncIterator<unknown>): AsyncIterable<unknown> {
  let isUsed = false;
  return {
    [Symbol.asyncIterator]() {
      if (isUsed) {
        const problem = 'An async iterable that crossed to or from a domain can be iterated only once.';
        throw new PlugError('DISPOSED', `${problem}\n  Ask for it again, or keep its items.`);
      }
      isUsed = true;
      return iterator;
    },
  };
}

function nodeStream({ readable, writable }: StreamShape & { type: 'node' }, request: StreamRequest): object {
  const client = new StreamClient(request, readable && writable ? 2 : 1);
  const options: DuplexOptions = {
    encoding: readable?.encoding,
    read() {
      client
        .read()
        .then(({ done, value }) => this.push(done ? null : value, readable?.encoding))
        .catch((error: Error) => this.destroy(error));
    },
    write: (chunk, _encoding, done) => void client.write(chunk).then(() => done(), done),
    final: (done) => void client.end().then(() => done(), done),
    destroy(error, done) {
      client.close('cancel', error ?? undefined).catch(ignore);
      done(error);
    },
  };
  if (!readable) return new Writable({ ...(options as object), ...writable });
  if (!writable) return new Readable({ ...(options as object), ...readable });
  return new Duplex({
    ...options,
    readableObjectMode: readable.objectMode,
    writableObjectMode: writable.objectMode,
  });
}
