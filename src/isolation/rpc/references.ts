import { probe } from '../../catalog/foreign.js';
import { ignore } from '../../container/pending.js';
import { captureContext } from './async-context.js';
import type { CallLifetime } from './call-lifetime.js';
import type { CallSite, Post, Reference, RpcMessage, RpcTarget, SerializedValue } from './messages.js';
import { remoteStream } from './remote-stream.js';
import { deserialize, serialize, serializeThrown, snapshot } from './serialization.js';
import { streamSourceOf, type StreamOperations, type StreamSource } from './stream-source.js';

/** Which part of a call a value is. Only the arguments may hold callbacks and signals. */
export type Part = 'arguments' | 'result';

interface Endpoint {
  readonly targets: Map<number, RpcTarget>;
  call(target: number, member: string, args: unknown[], site: CallSite): Promise<unknown>;
}

const streamOperations = new Set(['next', 'throw', 'write', 'end']);

/** The callbacks, signals and streams that one end has sent or received. They stay where they were made. */
export class References {
  readonly #endpoint: Endpoint;
  readonly #post: Post;
  readonly #receivedSignals = new Map<number, (reason: unknown) => void>();
  readonly #sentStreams = new Map<number, () => void>();
  /** References get negative numbers, so that they never collide with other targets. */
  #last: number = 0;

  constructor(endpoint: Endpoint, post: Post) {
    this.#endpoint = endpoint;
    this.#post = post;
  }

  /** Posts the message that `wrap` makes. Throws if the value cannot be sent, and then keeps none of its streams. */
  send(
    value: unknown,
    part: Part,
    lifetime: CallLifetime,
    wrap: (value: SerializedValue) => RpcMessage,
  ): void {
    const created: Reference[] = [];
    try {
      const serialized = serialize(value, (each) => {
        const reference = this.#create(each, part, lifetime);
        if (reference) created.push(reference);
        return reference;
      });
      this.#post(wrap(serialized), serialized.transfers);
    } catch (error) {
      for (const { target } of created) this.#sentStreams.get(target)?.();
      throw error;
    }
  }

  receive(value: SerializedValue, part: Part, lifetime: CallLifetime, site: CallSite): unknown {
    return deserialize(value, (reference) => {
      if (reference.kind === 'callback') return this.#receiveCallback(reference.target);
      if (reference.kind === 'signal') return this.#receiveSignal(reference, lifetime);
      return this.#receiveStream(reference, part === 'result' ? lifetime : undefined, site);
    });
  }

  /** Closes the streams in a result that came after its call had timed out. */
  discard(value: SerializedValue): void {
    deserialize(value, ({ target }) =>
      this.#endpoint.call(target, 'abandon', [], { name: 'a stream' }).catch(ignore),
    );
  }

  abort(signal: number, reason: unknown): void {
    this.#receivedSignals.get(signal)?.(reason);
  }

  close(reason: Error): void {
    for (const abort of this.#receivedSignals.values()) abort(reason);
    for (const abandon of this.#sentStreams.values()) abandon();
  }

  #create(value: object, part: Part, lifetime: CallLifetime): Reference | undefined {
    if (typeof value === 'function')
      return part === 'arguments' ? this.#sendCallback(value, lifetime) : undefined;
    if (value instanceof AbortSignal)
      return part === 'arguments' ? this.#sendSignal(value, lifetime) : undefined;
    const source = streamSourceOf(value);
    return source && this.#sendStream(source, part === 'result' ? lifetime : undefined);
  }

  #sendCallback(callback: Function, lifetime: CallLifetime): Reference {
    const target = --this.#last;
    this.#endpoint.targets.set(target, {
      invoke: (_member, args = []) => Reflect.apply(callback, undefined, args),
      within: captureContext(),
    });
    lifetime.onEnd(() => this.#endpoint.targets.delete(target));
    return { kind: 'callback', target };
  }

  #receiveCallback(target: number): Function {
    return (...args: unknown[]): Promise<unknown> => {
      const result = this.#endpoint.call(target, '', args, { name: 'a callback' });
      // Code that was written for a plain callback does not await it, and must not get an unhandled rejection.
      result.catch(ignore);
      return result;
    };
  }

  #sendSignal(signal: AbortSignal, lifetime: CallLifetime): Reference {
    const target = --this.#last;
    if (signal.aborted) return { kind: 'signal', target, reason: serializeThrown(signal.reason) };
    const onAbort = (): void =>
      this.#post({ type: 'abort', target, reason: serializeThrown(signal.reason) } satisfies RpcMessage);
    signal.addEventListener('abort', onAbort);
    lifetime.onEnd(() => signal.removeEventListener('abort', onAbort));
    return { kind: 'signal', target };
  }

  #receiveSignal({ target, reason }: Reference & { kind: 'signal' }, lifetime: CallLifetime): AbortSignal {
    if (reason) return AbortSignal.abort(deserialize(reason));
    const controller = new AbortController();
    const within = captureContext();
    this.#receivedSignals.set(target, (why) => within(() => controller.abort(why)));
    lifetime.onEnd(() => this.#receivedSignals.delete(target));
    return controller.signal;
  }

  /** `resultOf` is the call that returned the stream. One that was an argument is still its sender's to close. */
  #sendStream({ shape, operations }: StreamSource, resultOf: CallLifetime | undefined): Reference {
    const target = --this.#last;
    // A callback such as `(text) => response.end(text)` returns a stream without meaning to give it away.
    const isWritable = shape.type === 'web-writable' || (shape.type === 'node' && shape.writable);
    let isReceivers = resultOf !== undefined && !isWritable;
    const close = async (cancels: boolean, reason?: unknown): Promise<void> => {
      this.#endpoint.targets.delete(target);
      this.#sentStreams.delete(target);
      try {
        if (cancels) await operations.cancel(reason);
      } finally {
        resultOf?.release();
      }
    };
    const invoke = (operation: string, [value]: unknown[] = []): unknown => {
      if (!streamOperations.has(operation))
        return close(operation === 'cancel' || (operation === 'abandon' && isReceivers), value);
      isReceivers ||= operation === 'next';
      return operations[operation as keyof StreamOperations]!(value);
    };
    resultOf?.retain();
    this.#endpoint.targets.set(target, { invoke, within: captureContext() });
    this.#sentStreams.set(target, () => void close(isReceivers).catch(ignore));
    return { kind: 'stream', target, shape };
  }

  #receiveStream(
    { target, shape }: Reference & { kind: 'stream' },
    resultOf: CallLifetime | undefined,
    { id, file, name }: CallSite,
  ): object {
    const site = { id, file, name: `the stream of ${name}` };
    resultOf?.retain();
    return remoteStream(shape, (operation, value) => {
      if (streamOperations.has(operation)) return this.#endpoint.call(target, operation, [value], site);
      const reason = probe(() => snapshot(value));
      return this.#endpoint.call(target, operation, [reason], site).finally(() => resultOf?.release());
    });
  }
}
