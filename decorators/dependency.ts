import type { Class, Metadata, MetadataOf, Token } from './contract.js';
import { aFunction, check } from './rules.js';
import type { Schema } from './schema.js';

/** A token with a way of asking for it. The constructor receives a `T`. */
export interface Query<T = unknown> {
  readonly '~plugwell': 'all' | 'optional' | 'later' | 'described' | 'wrapped';
  readonly target: unknown;
  /** Carries `T` for the compiler. Absent at run time. */
  readonly '~type'?: () => T;
}

/** What can be injected: a token, a query such as `all(token)`, or the plug's own settings schema. */
export type Dependency = Token | Query | Schema;

/** What a constructor receives for `D`. A string or symbol has no type of its own, so it fits any parameter. */
export type Injected<D> =
  D extends Query<infer T> ? T : D extends Schema<infer T> ? T : D extends Class<infer T> ? T : never;

export type Arguments<List> = { -readonly [Index in keyof List]: Injected<List[Index]> };

/** What a menu shows of a plug. */
export interface PlugSummary<M = Metadata> {
  readonly displayName: string;
  readonly description: string | undefined;
  readonly metadata: M;
}

/** An accepted plug, as `plugs()` lists it. */
export interface PlugInfo<M = Metadata> extends PlugSummary<M> {
  readonly id: string;
  readonly version: string | undefined;
  /** The path from `root`, with `/`. A class passed in `modules` has none. */
  readonly file: string | undefined;
  /** `'listed'`: known from a stored catalog only. `'started'`: its one instance is ready. */
  readonly state: 'listed' | 'imported' | 'started' | 'failed';
}

/** One member of `described(token)`: its description, and ways to get its instance. */
export interface Described<T, M = Metadata> extends Omit<PlugInfo<M>, 'state'> {
  resolve(): T;
  resolveAsync(): Promise<T>;
}

/** Every implementation of `token` but the asking plug itself, in the order of `resolveAll`. */
export function all<K extends Token>(token: K): Query<Injected<K>[]> {
  return { '~plugwell': 'all', target: token };
}

/** The one implementation of `token`, or `undefined` when there is none that works. */
export function optional<K extends Token>(token: K): Query<Injected<K> | undefined> {
  return { '~plugwell': 'optional', target: token };
}

/** A getter, for cycles and for work put off. The dependency is still checked at start-up. */
export function later<D extends Token | Query>(dependency: () => D): Query<() => Injected<D>> {
  check('later(): its argument, as in later(() => Database),', dependency, aFunction);
  return { '~plugwell': 'later', target: dependency };
}

/** Every implementation with its description, as a menu needs. None is imported or built until asked for. */
export function described<K extends Token>(token: K): Query<Described<Injected<K>, MetadataOf<K>>[]> {
  return { '~plugwell': 'described', target: token };
}

/**
 * Makes the asking plug a wrapper: it is built once around each other implementation of `token`, and
 * whoever asks for `token` gets the wrapper in that one's place.
 */
export function wrapped<K extends Token>(token: K): Query<Injected<K>> {
  return { '~plugwell': 'wrapped', target: token };
}

export function isQuery(value: unknown): value is Query {
  return typeof value === 'object' && value !== null && '~plugwell' in value;
}
