/// <reference lib="esnext.disposable" preserve="true" />
import type { Calls } from '../../decorators/calls.js';
import type { MetadataOf, Token } from '../../decorators/contract.js';
import type { Injected, PlugInfo } from '../../decorators/dependency.js';
import type { Diagnostic } from '../../decorators/plug-error.js';
import type { Filter, Resolved } from '../container/api.js';

/** A plug in a domain, as the host holds it. Each method returns a promise, as does each field, and the plug if it is a function. */
export type Remote<T> = {
  readonly [Name in keyof T as Exclude<Name, symbol | 'onStart' | 'onStop' | 'then'>]: [
    NonNullable<T[Name]>,
  ] extends [(...args: never) => unknown]
    ? RemoteMethod<T[Name]>
    : Promise<Awaited<T[Name]>>;
} & (T extends (...args: never) => unknown ? RemoteMethod<T> : unknown);

/** A method that returns a promise already keeps its overloads and type parameters. */
type RemoteMethod<Method> = Method extends (...args: never) => Promise<unknown>
  ? Method
  : Method extends (...args: infer Args) => infer Result
    ? (...args: Args) => Promise<Awaited<Result>>
    : Method;

/** `K` if its remote form fits its local type, and otherwise a sentence for the compiler's error. */
type AsyncContract<K> =
  Remote<Injected<K>> extends Injected<K> ? K : 'a contract whose methods all return promises';

/**
 * What `isolate` returns. A token is a contract, a string or a `Symbol.for`: a class cannot be recognised on
 * the other side. While the domain is down, calls reject with `DOMAIN_CRASHED`; after `dispose`, with `DISPOSED`.
 */
export interface Domain {
  /** Everything that was left out or is suspect, and each crash. */
  readonly diagnostics: readonly Diagnostic[];

  /** Describes the accepted plugs, of one token or of all, as of the last start. */
  plugs<K extends Token = string>(token?: K): readonly PlugInfo<MetadataOf<K>>[];

  /** The one implementation. It rejects as a container's `resolveAsync` does. */
  resolve<K extends Token>(token: K, filter?: Filter<K>): Promise<Remote<Resolved<K>>>;
  resolve<T>(token: string | symbol, filter?: Filter): Promise<Remote<T>>;

  /** Every implementation that works, in a stable order. */
  resolveAll<K extends Token>(token: K, filter?: Filter<K>): Promise<readonly Remote<Resolved<K>>[]>;
  resolveAll<T>(token: string | symbol, filter?: Filter): Promise<readonly Remote<T>[]>;

  /** As a container's. Every answer comes by promise, so there is no `eachSync` or `firstSync`. */
  calls<K extends Token>(token: K, filter?: Filter<K>): Pick<Calls<Remote<Resolved<K>>>, 'each' | 'first'>;
  calls<T>(token: string | symbol, filter?: Filter): Pick<Calls<Remote<T>>, 'each' | 'first'>;

  /** A class for each plug of these contracts, which forwards to it. Pass the result as `modules` to `discover` or `add`. */
  proxies<const List extends readonly Token[]>(
    ...contracts: { [At in keyof List]: AsyncContract<List[At]> }
  ): Promise<Readonly<Record<string, object>>>;

  /** Stops the domain and starts it with the files as they are now. Handles taken earlier work again. */
  restart(): Promise<void>;

  /** Runs the stop hooks, then ends the worker or process. Never rejects. */
  dispose(): Promise<void>;
  [Symbol.asyncDispose](): Promise<void>;
}
