import { createBirpc, type BirpcReturn } from 'birpc';
import { PlugError } from '../../../decorators/plug-error.js';
import { printable } from '../../catalog/diagnostic.js';
import type { Subject } from '../../catalog/trace.js';
import { SerializationError, deserialize, serialize, serializeThrown } from './serialization.js';
import type { Reference, SerializedValue } from './serialization.js';

/** Something that the other side may call. `args` is `undefined` when it reads a field. */
export type RpcTarget = (member: string, args: unknown[] | undefined) => unknown;

/** Names a call in error messages. */
export interface CallSite extends Subject {
  /** Such as `render() of "CSV"`. */
  readonly name: string;
}

/** A call that is waiting for its answer. */
export interface PendingCall {
  readonly site: CallSite;
  fail(error: Error): void;
}

type Reply =
  | { readonly result: SerializedValue }
  | { readonly thrown: SerializedValue }
  | { readonly uncloneable: string; readonly path: readonly string[] };

interface Functions {
  invoke(target: number, member: string, args: SerializedValue): Promise<Reply>;
  abort(signal: number, reason: SerializedValue): void;
}

export type Post = (message: unknown, transfers: readonly ArrayBuffer[] | undefined) => void;

/** One end of the RPC between a host and a domain. The other end can call its `targets` and nothing else. */
export class RpcEndpoint {
  readonly targets: Map<number, RpcTarget> = new Map();
  /** Keyed by the serialized arguments, which identify a call in birpc's `onRequest`. */
  readonly pending: Map<SerializedValue, PendingCall> = new Map();
  readonly #rpc: BirpcReturn<Functions, Functions, false>;
  readonly #signals = new Map<number, AbortController>();
  #deliver!: (message: unknown) => void;
  #errorFor: ((site: CallSite) => Error) | undefined;
  /** References get negative numbers, so that they never collide with other targets. */
  #lastReference: number = 0;

  constructor(post: Post) {
    const functions: Functions = {
      invoke: (target, member, args) => this.#serve(target, member, args),
      abort: (signal, reason) => this.#signals.get(signal)?.abort(deserialize(reason)),
    };
    this.#rpc = createBirpc<Functions, Functions, false>(Object.assign(Object.create(null), functions), {
      proxify: false,
      timeout: -1,
      on: (deliver) => void (this.#deliver = deliver),
      post: (message) => post(message, (message.a?.[2] ?? message.r?.result)?.transfers),
      // birpc keeps a call until this promise settles, so `fail` must be able to reject it.
      onRequest: (request, send) =>
        new Promise((resolve, reject) => {
          this.pending.get(request.a[2])!.fail = reject;
          send().then(resolve, (error: unknown) => reject(SerializationError.from(error)));
        }),
      // When a response cannot be sent, this makes birpc send the error instead of throwing it.
      onGeneralError: (_error, answering) => answering !== undefined,
    });
  }

  receive(message: object): void {
    this.#deliver(message);
  }

  /** Rejects every pending call, aborts the signals that were received, and drops all targets. */
  close(errorFor: (site: CallSite) => Error): void {
    this.#errorFor = errorFor;
    this.targets.clear();
    for (const { site, fail } of this.pending.values()) fail(errorFor(site));
    for (const each of this.#signals.values()) each.abort(errorFor({ name: 'The caller' }));
  }

  /** Callbacks and signals among `args` work until the call settles. */
  async call(target: number, member: string, args: unknown[] | undefined, site: CallSite): Promise<unknown> {
    if (this.#errorFor) throw this.#errorFor(site);
    const releases: (() => void)[] = [];
    let serialized: SerializedValue | undefined;
    let reply: Reply;
    try {
      serialized = serialize(args, (value) => this.#createReference(value, releases));
      this.pending.set(serialized, { site, fail: () => {} });
      reply = await this.#rpc.$call('invoke', target, member, serialized);
    } catch (error) {
      if (!(error instanceof SerializationError)) throw error;
      const [at, ...path] = error.path;
      const part = at ? `argument ${Number(at) + 1}` : 'an argument or the result';
      throw notCloneable(site, part, path, error.what);
    } finally {
      if (serialized) this.pending.delete(serialized);
      for (const release of releases) release();
    }

    if ('result' in reply) return deserialize(reply.result);
    if ('thrown' in reply) throw deserialize(reply.thrown);
    throw notCloneable(site, 'the result', reply.path, reply.uncloneable);
  }

  async #serve(number: number, member: string, serialized: SerializedValue): Promise<Reply> {
    const signals: number[] = [];
    let result: unknown;
    try {
      const args = deserialize(serialized, (reference) => this.#resolveReference(reference, signals));
      const target = this.targets.get(number);
      if (!target) throw expiredCallback();
      result = await target(String(member), Array.isArray(args) ? args : undefined);
    } catch (error) {
      return { thrown: serializeThrown(error) };
    } finally {
      for (const each of signals) this.#signals.delete(each);
    }

    try {
      return { result: serialize(result) };
    } catch (error) {
      const { what, path } = SerializationError.from(error);
      return { uncloneable: what, path };
    }
  }

  #createReference(value: Function | AbortSignal, releases: (() => void)[]): Reference {
    const target = --this.#lastReference;
    if (typeof value === 'function') {
      this.targets.set(target, (_member, args = []) => Reflect.apply(value, undefined, args));
      releases.push(() => this.targets.delete(target));
      return { kind: 'callback', target };
    }
    if (value.aborted) return { kind: 'signal', target, reason: serializeThrown(value.reason) };
    const onAbort = (): void =>
      void this.#rpc.$callEvent('abort', target, serializeThrown(value.reason)).catch(() => {});
    value.addEventListener('abort', onAbort);
    releases.push(() => value.removeEventListener('abort', onAbort));
    return { kind: 'signal', target };
  }

  #resolveReference({ kind, target, reason }: Reference, signals: number[]): unknown {
    if (kind === 'callback') {
      return (...args: unknown[]): Promise<unknown> => {
        const result = this.call(target, '', args, { name: 'a callback' });
        // Code that was written for a plain callback does not await it, and must not get an unhandled rejection.
        result.catch(() => {});
        return result;
      };
    }
    if (reason) return AbortSignal.abort(deserialize(reason));
    const controller = new AbortController();
    this.#signals.set(target, controller);
    signals.push(target);
    return controller.signal;
  }
}

function notCloneable(site: CallSite, part: string, path: readonly string[], what: string): PlugError {
  const location = path.length > 0 ? `${path.join('.')} in ${part}` : part;
  const problem = printable(`${site.name}: ${location} is ${what}, which cannot cross to or from a domain.`);
  return new PlugError(
    'NOT_CLONEABLE',
    `${problem}\n  Pass plain data. Only an argument may hold a callback or a signal.`,
    site,
  );
}

function expiredCallback(): PlugError {
  return new PlugError(
    'DISPOSED',
    'A callback was used after the call that it was passed to had ended.\n' +
      '  Have that method stay pending for as long as it needs the callback.',
  );
}
