import type { Calls } from './calls.js';
import type { Class, Metadata, MetadataOf, Token } from './contract.js';
import { PlugError } from './plug-error.js';
import { aFunction, aString, check, checkOptions, type Rules } from './rules.js';
import type { Schema } from './schema.js';

/** A token with a way of asking for it. The constructor receives a `T`. */
export interface Query<T = unknown> {
  readonly '~plugwell': 'one' | 'optional' | 'all' | 'later' | 'described' | 'wrapped' | 'calls' | 'current';
  readonly target: unknown;
  readonly filter?: Filter;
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

/** Narrows the implementations of a token. It is applied before any is imported or built. */
export interface Filter<K = Token> {
  readonly id?: string;
  readonly where?: (plug: PlugInfo<MetadataOf<K>>) => boolean;
}

/** An id, or what `tokens.map(optional)` passes. Overloads would lose the tokens' types there. */
type ById = [filter?: Pick<Filter, 'id'>] | [index: number, tokens: readonly unknown[]];

/** What a call of a plug receives for `K`. A string or symbol has no type of its own. */
type Called<K> = K extends string | symbol ? unknown : Injected<K>;

/** The implementation of `token` that has this id. Without it, the asking plug is left out. */
export function one<K extends Token>(token: K, ...filter: ById): Query<Injected<K>>;
export function one(...args: unknown[]): Query {
  return query('one', args, { id: aString });
}

/** The one implementation of `token`, or the one with this id. `undefined` when there is none that works. */
export function optional<K extends Token>(token: K, ...filter: ById): Query<Injected<K> | undefined>;
export function optional(...args: unknown[]): Query {
  return query('optional', args, { id: aString });
}

/** Every implementation of `token` but the asking plug itself, in the order of `resolveAll`. */
export function all<K extends Token>(token: K): Query<Injected<K>[]>;
export function all(...args: unknown[]): Query {
  return query('all', args);
}

/** A getter, for cycles and for work put off. The dependency is still checked at start-up. */
export function later<D extends Token | Query>(dependency: () => D): Query<() => Injected<D>>;
export function later(...args: unknown[]): Query {
  check('later(): its argument, as in later(() => Database),', args[0], aFunction);
  return query('later', args);
}

/** Every implementation with its description, as a menu needs. None is imported or built until asked for. */
export function described<K extends Token>(token: K): Query<Described<Injected<K>, MetadataOf<K>>[]>;
export function described(...args: unknown[]): Query {
  return query('described', args);
}

/**
 * Makes the asking plug a wrapper: it is built once around each other implementation of `token`, and
 * whoever asks for `token` gets the wrapper in that one's place.
 */
export function wrapped<K extends Token>(token: K): Query<Injected<K>>;
export function wrapped(...args: unknown[]): Query {
  return query('wrapped', args);
}

/** Calls the implementations of `token`. They are looked up at each call, so a change does not rebuild the holder. */
export function calls<K extends Token>(token: K, filter?: Filter<K>): Query<Calls<Called<K>>>;
export function calls<T>(token: string | symbol, filter?: Filter): Query<Calls<T>>;
export function calls(...args: unknown[]): Query {
  return query('calls', args, { id: aString, where: aFunction });
}

/** A getter for the instance of the scope whose `run` is under way, so that a singleton can reach it. Node only. */
export function current<K extends Token>(token: K): Query<() => Injected<K>>;
export function current(...args: unknown[]): Query {
  return query('current', args);
}

/** A filter that `rules` do not allow is refused: dropped, it would hand the plug another implementation. */
function query(
  kind: Query['~plugwell'],
  [target, filter, list]: unknown[],
  rules?: Partial<Rules<Filter>>,
): Query {
  // `tokens.map(optional)` passes an index and the array.
  if (filter === undefined || Array.isArray(list)) return { '~plugwell': kind, target };
  if (!rules) {
    const cure = 'Use one(token, { id }), calls(token, filter), or filter what described(token) gives.';
    throw new PlugError('INVALID_OPTION', `${kind}() takes no filter. ${cure}`);
  }
  checkOptions(`${kind}()`, filter, rules);
  return { '~plugwell': kind, target, filter: { ...filter } };
}

export function isQuery(value: unknown): value is Query {
  return typeof value === 'object' && value !== null && '~plugwell' in value;
}
