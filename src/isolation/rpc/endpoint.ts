import type { AsyncLocalStorage } from 'node:async_hooks';
import { PlugError } from '../../../decorators/plug-error.js';
import { printable } from '../../catalog/diagnostic.js';
import { captureContext, withoutContext } from './async-context.js';
import { CallLifetime } from './call-lifetime.js';
import { SerializationError, isScalar } from './deep-copy.js';
import type { Answer, CallMessage, CallSite, Post, RpcMessage, RpcTarget } from './messages.js';
import { References, type Part } from './references.js';
import { deserialize, serializeThrown } from './serialization.js';

/** A call that is waiting for its answer. */
export interface PendingCall {
  readonly site: CallSite;
  readonly lifetime: CallLifetime;
  resolve(value: unknown): void;
  reject(error: unknown): void;
}

export interface EndpointOptions {
  readonly post: Post;
  /** Holds the id of the call that is being served. A host has none, as it would slow all of its promises. */
  readonly served?: AsyncLocalStorage<number>;
  /** Called when the first call begins to wait, and when the last one ends. */
  readonly onWaiting?: (isWaiting: boolean) => void;
}

/** One end of the RPC between a host and a domain. The other end can call its `targets` and nothing else. */
export class RpcEndpoint {
  readonly targets: Map<number, RpcTarget> = new Map();
  readonly pending: Map<number, PendingCall> = new Map();
  readonly #options: EndpointOptions;
  readonly #references: References;
  /** The async context of each call, in which the calls that it leads to are served. */
  readonly #contexts = new Map<number, (work: () => void) => void>();
  #errorFor: ((site: CallSite) => Error) | undefined;
  #lastId: number = 0;

  constructor(options: EndpointOptions) {
    this.#options = options;
    this.#references = new References(this, options.post);
  }

  call(target: number, member: string, args: unknown[] | undefined, site: CallSite): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (this.#errorFor) throw this.#errorFor(site);
      const id = ++this.#lastId;
      const during = this.#options.served?.getStore() ?? 0;
      const lifetime = new CallLifetime();
      this.#contexts.set(id, captureContext());
      lifetime.onEnd(() => this.#contexts.delete(id));
      if (this.pending.set(id, { site, lifetime, resolve, reject }).size === 1)
        this.#options.onWaiting?.(true);
      try {
        this.#references.send(args, 'arguments', lifetime, (serialized) => {
          return { type: 'call', id, target, member, args: serialized, during };
        });
      } catch (error) {
        this.fail(id, notCloneable(site, 'arguments', SerializationError.from(error)));
      }
    });
  }

  receive(message: RpcMessage): void {
    if (message.type === 'call') this.#serve(message);
    else if (message.type === 'abort') this.#references.abort(message.target, deserialize(message.reason));
    else this.#settle(message);
  }

  /** Rejects a pending call. Its answer is dropped if it comes. */
  fail(id: number, error: Error): void {
    this.pending.get(id)?.reject(error);
    this.#forget(id);
  }

  /** Rejects every call, aborts the signals that were received, and drops all targets. */
  close(forPending: (site: CallSite) => Error, forLater: (site: CallSite) => Error): void {
    this.#errorFor = forLater;
    for (const [id, { site }] of this.pending) this.fail(id, forPending(site));
    this.#references.close(forPending({ name: 'The caller' }));
    this.targets.clear();
    this.#contexts.clear();
  }

  #forget(id: number): void {
    this.pending.get(id)?.lifetime.release();
    if (this.pending.delete(id) && this.pending.size === 0) this.#options.onWaiting?.(false);
  }

  #settle(answer: Answer): void {
    const call = this.pending.get(answer.id);
    if (!call) return answer.type === 'return' ? this.#references.discard(answer.value) : undefined;
    const { site, lifetime } = call;
    try {
      if (answer.type === 'refuse') call.reject(notCloneable(site, answer.part, answer));
      else if (answer.type === 'throw') call.reject(deserialize(answer.value));
      else call.resolve(this.#references.receive(answer.value, 'result', lifetime, site));
    } catch (error) {
      call.reject(notCloneable(site, 'result', SerializationError.from(error)));
    }
    this.#forget(answer.id);
  }

  #serve(call: CallMessage): void {
    const { invoke, within }: RpcTarget = this.targets.get(call.target) ?? expired;
    const { served } = this.#options;
    const answer = (): Promise<void> | void => this.#answer(call, invoke);
    const work = served ? () => served.run(call.id, answer) : answer;
    (within ?? this.#contexts.get(call.during) ?? withoutContext)(work);
  }

  /** Answers in the same turn where it can, as every promise in a domain runs its async hooks. */
  #answer({ id, member, args }: CallMessage, invoke: RpcTarget['invoke']): Promise<void> | void {
    const lifetime = new CallLifetime();
    const finish = (part: Part, send: () => void): void => {
      try {
        if (!this.#errorFor) send();
      } catch (error) {
        const { what, path } = SerializationError.from(error);
        this.#options.post({ type: 'refuse', id, part, what, path } satisfies Answer);
      }
      lifetime.release();
    };
    const onResult = (result: unknown): void =>
      finish('result', () =>
        this.#references.send(result, 'result', lifetime, (value) => ({ type: 'return', id, value })),
      );
    const onError = (error: unknown): void =>
      finish('result', () =>
        this.#options.post({ type: 'throw', id, value: serializeThrown(error) } satisfies Answer),
      );

    let received: unknown;
    try {
      received = this.#references.receive(args, 'arguments', lifetime, { name: 'an argument' });
    } catch (error) {
      return finish('arguments', () => {
        throw error;
      });
    }
    try {
      const result = invoke(member, Array.isArray(received) ? received : undefined);
      return isScalar(result) ? onResult(result) : Promise.resolve(result).then(onResult, onError);
    } catch (error) {
      return onError(error);
    }
  }
}

function notCloneable(
  site: CallSite,
  part: Part,
  { what, path }: { readonly what: string; readonly path: readonly string[] },
): PlugError {
  const argument = path.length > 0 ? `argument ${Number(path[0]) + 1}` : 'an argument';
  const [whole, inside] = part === 'result' ? ['the result', path] : [argument, path.slice(1)];
  const location = inside.length > 0 ? `${inside.join('.')} in ${whole}` : whole;
  const problem = printable(`${site.name}: ${location} is ${what}, which cannot cross to or from a domain.`);
  return new PlugError(
    'NOT_CLONEABLE',
    `${problem}\n  Pass plain data or a stream. Only an argument may hold a callback or a signal.`,
    site,
  );
}

const expired: RpcTarget = {
  invoke() {
    throw new PlugError(
      'DISPOSED',
      'A callback was used after the call that it was passed to had ended.\n' +
        '  Have that method stay pending for as long as it needs the callback.',
    );
  },
};
