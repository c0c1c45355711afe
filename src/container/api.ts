/// <reference lib="esnext.disposable" preserve="true" />
import type { Calls } from '../../decorators/calls.js';
import type { MetadataOf, Token } from '../../decorators/contract.js';
import type { Filter, Injected, PlugInfo } from '../../decorators/dependency.js';
import type { Diagnostic } from '../../decorators/plug-error.js';
import type { Provision } from '../catalog/provision.js';

/** What resolving `K` gives. A string or symbol has no type of its own. */
export type Resolved<K> = K extends string | symbol ? unknown : Injected<K>;

export type { Filter };

/** What a container and a scope have in common. After `dispose`, every method throws `DISPOSED`. */
export interface Resolver {
  /**
   * The one implementation. Throws `AMBIGUOUS` when there are several, `MISSING_DEPENDENCY` when there is
   * none, the plug's own fault when it was left out, and `ASYNC_REQUIRED` when it would have to wait.
   */
  resolve<K extends Token>(token: K, filter?: Filter<K>): Resolved<K>;
  resolve<T>(token: string | symbol, filter?: Filter): T;

  /** Every implementation that works, in a stable order. One that fails is left out, with a diagnostic. */
  resolveAll<K extends Token>(token: K, filter?: Filter<K>): readonly Resolved<K>[];
  resolveAll<T>(token: string | symbol, filter?: Filter): readonly T[];

  /** Like `resolve`, importing and starting what is needed. */
  resolveAsync<K extends Token>(token: K, filter?: Filter<K>): Promise<Resolved<K>>;
  resolveAsync<T>(token: string | symbol, filter?: Filter): Promise<T>;

  /** Like `resolveAll`, importing and starting what is needed. */
  resolveAllAsync<K extends Token>(token: K, filter?: Filter<K>): Promise<readonly Resolved<K>[]>;
  resolveAllAsync<T>(token: string | symbol, filter?: Filter): Promise<readonly T[]>;

  /** Calls the implementations that the token has at the time of each call. One that fails costs only its own answer. */
  calls<K extends Token>(token: K, filter?: Filter<K>): Calls<Resolved<K>>;
  calls<T>(token: string | symbol, filter?: Filter): Calls<T>;

  /** Stops what it built, dependents first. Never rejects: a stop that fails or hangs gets a diagnostic. */
  dispose(): Promise<void>;
  [Symbol.asyncDispose](): Promise<void>;
}

/** A child for one request or job. It has its own scoped instances, and shares the container's singletons. */
export interface Scope extends Resolver {
  /**
   * Runs `work`, and all that it awaits, in this scope: there `current()` gives this scope's instances, and the
   * container's `calls` use it. It does not dispose the scope. Throws `INVALID_OPTION` in a browser.
   */
  run<T>(work: () => T): T;
}

export interface BaseContainer extends Resolver {
  /** Everything that was left out or is suspect, root causes first. */
  readonly diagnostics: readonly Diagnostic[];

  /** Describes the accepted plugs, of one token or of all. Imports and builds nothing. */
  plugs<K extends Token = string>(token?: K): readonly PlugInfo<MetadataOf<K>>[];

  /** `provide` takes a `value()` for tokens declared with `perScope()`, or for scoped services to replace. */
  createScope(provide?: readonly Provision[]): Scope;
}
