import { createBirpc, type BirpcReturn } from 'birpc';
import { PlugError } from '../../../decorators/plug-error.js';
import { printable } from '../../catalog/diagnostic.js';
import type { Subject } from '../../catalog/trace.js';
import { Uncloneable, pack, packLoosely, unpack, type Loan, type Parcel } from './serialization.js';

/** Something that the other side may call. `args` is `undefined` when it reads a field. */
export type Target = (member: string, args: unknown[] | undefined) => unknown;

/** What is called, for messages. */
export interface Site extends Subject {
  /** Such as `render() of "CSV"`. */
  readonly name: string;
}

/** A call that is waiting for its answer. */
export interface Call {
  readonly site: Site;
  fail(error: Error): void;
}

type Outcome =
  | { readonly result: Parcel }
  | { readonly thrown: Parcel }
  | { readonly uncloneable: string; readonly path: readonly string[] };

interface Functions {
  invoke(target: number, member: string, args: Parcel): Promise<Outcome>;
  abort(signal: number, reason: Parcel): void;
}

export type Post = (message: unknown, transfers: readonly ArrayBuffer[] | undefined) => void;

/** One end of the calls between a host and a domain. The other end reaches its `targets`, and nothing else. */
export class Link {
  readonly targets: Map<number, Target> = new Map();
  /** By their arguments. */
  readonly calls: Map<Parcel, Call> = new Map();
  readonly #rpc: BirpcReturn<Functions, Functions, false>;
  readonly #signals = new Map<number, AbortController>();
  #deliver!: (message: unknown) => void;
  #errorFor: ((site: Site) => Error) | undefined;
  /** Loans count down, so that they never meet the targets that others number. */
  #lastLoan: number = 0;

  constructor(post: Post) {
    const functions: Functions = {
      invoke: (target, member, args) => this.#serve(target, member, args),
      abort: (signal, reason) => this.#signals.get(signal)?.abort(unpack(reason)),
    };
    this.#rpc = createBirpc<Functions, Functions, false>(Object.assign(Object.create(null), functions), {
      proxify: false,
      timeout: -1,
      on: (deliver) => void (this.#deliver = deliver),
      post: (message) => post(message, (message.a?.[2] ?? message.r?.result)?.transfers),
      // birpc forgets a call when this settles, which it must also do for one that is never answered.
      onRequest: (request, send) =>
        new Promise((resolve, reject) => {
          this.calls.get(request.a[2])!.fail = reject;
          send().then(resolve, (error: unknown) => reject(Uncloneable.from(error)));
        }),
      // An answer that cannot be sent is followed by one that says so.
      onGeneralError: (_error, answering) => answering !== undefined,
    });
  }

  receive(message: object): void {
    this.#deliver(message);
  }

  /** Fails each pending call, and lets go of all that the other side could reach. */
  close(errorFor: (site: Site) => Error): void {
    this.#errorFor = errorFor;
    this.targets.clear();
    for (const { site, fail } of this.calls.values()) fail(errorFor(site));
    for (const each of this.#signals.values()) each.abort(errorFor({ name: 'The caller' }));
  }

  /** Callbacks and signals among `args` work until the call settles. */
  async call(target: number, member: string, args: unknown[] | undefined, site: Site): Promise<unknown> {
    if (this.#errorFor) throw this.#errorFor(site);
    const releases: (() => void)[] = [];
    let parcel: Parcel | undefined;
    let outcome: Outcome;
    try {
      parcel = packArguments(args, (value) => this.#lend(value, releases));
      this.calls.set(parcel, { site, fail: () => {} });
      outcome = await this.#rpc.$call('invoke', target, member, parcel);
    } catch (error) {
      if (!(error instanceof Uncloneable)) throw error;
      const [at, ...path] = error.path;
      throw notCloneable(
        site,
        at ? `argument ${Number(at) + 1}` : 'an argument or the result',
        path,
        error.what,
      );
    } finally {
      if (parcel) this.calls.delete(parcel);
      for (const release of releases) release();
    }

    if ('result' in outcome) return unpack(outcome.result);
    if ('thrown' in outcome) throw unpack(outcome.thrown);
    throw notCloneable(site, 'the result', outcome.path, outcome.uncloneable);
  }

  async #serve(number: number, member: string, parcel: Parcel): Promise<Outcome> {
    const signals: number[] = [];
    let result: unknown;
    try {
      const args = unpack(parcel, (loan) => this.#borrow(loan, signals));
      const target = this.targets.get(number);
      if (!target) throw released();
      result = await target(String(member), Array.isArray(args) ? args : undefined);
    } catch (error) {
      return { thrown: packLoosely(error) };
    } finally {
      for (const each of signals) this.#signals.delete(each);
    }

    try {
      return { result: pack(result) };
    } catch (error) {
      const { what, path } = Uncloneable.from(error);
      return { uncloneable: what, path };
    }
  }

  #lend(value: Function | AbortSignal, releases: (() => void)[]): Loan {
    const target = --this.#lastLoan;
    if (typeof value === 'function') {
      this.targets.set(target, (_member, args = []) => Reflect.apply(value, undefined, args));
      releases.push(() => this.targets.delete(target));
      return { kind: 'callback', target };
    }
    if (value.aborted) return { kind: 'signal', target, reason: packLoosely(value.reason) };
    const onAbort = (): void =>
      void this.#rpc.$callEvent('abort', target, packLoosely(value.reason)).catch(() => {});
    value.addEventListener('abort', onAbort);
    releases.push(() => value.removeEventListener('abort', onAbort));
    return { kind: 'signal', target };
  }

  #borrow({ kind, target, reason }: Loan, signals: number[]): unknown {
    if (kind === 'callback') {
      return (...args: unknown[]): Promise<unknown> => {
        const result = this.call(target, '', args, { name: 'a callback' });
        // Code that was written for a plain callback does not await it, and must not crash on that account.
        result.catch(() => {});
        return result;
      };
    }
    if (reason) return AbortSignal.abort(unpack(reason));
    const controller = new AbortController();
    this.#signals.set(target, controller);
    signals.push(target);
    return controller.signal;
  }
}

function packArguments(...[args, lend]: Parameters<typeof pack>): Parcel {
  try {
    return pack(args, lend);
  } catch (error) {
    throw Uncloneable.from(error);
  }
}

function notCloneable(site: Site, part: string, path: readonly string[], what: string): PlugError {
  const place = path.length > 0 ? `${path.join('.')} in ${part}` : part;
  const problem = printable(`${site.name}: ${place} is ${what}, which cannot cross to or from a domain.`);
  return new PlugError(
    'NOT_CLONEABLE',
    `${problem}\n  Pass plain data. Only an argument may hold a callback or a signal.`,
    site,
  );
}

function released(): PlugError {
  return new PlugError(
    'DISPOSED',
    'A callback was used after the call that it was passed to had ended.\n' +
      '  Have that method stay pending for as long as it needs the callback.',
  );
}
