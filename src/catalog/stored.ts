import { isContract, type Class, type Token } from '../../decorators/contract.js';
import { lineageOf, membersOf } from './class-shape.js';
import type { InstanceFactory } from './definition.js';
import type { Entry } from './entry.js';

/**
 * The version of the shapes below, `Entry` included. Built catalogs hold them for good: a change that an
 * older catalog would not survive needs a new number and a migration.
 */
export const storedFormat: number = 1;

/** The default export of the module that `plugwell build` writes. */
export interface BuiltCatalog {
  readonly format: number;
  readonly files: readonly object[];
  readonly imports: Readonly<Record<string, () => Promise<unknown>>>;
}

/** What one file holds, as JSON. */
export interface StoredFile {
  readonly file: string;
  /** For a package's file: what its plugs' ids start with, and the package's version. */
  readonly name?: string;
  readonly version?: string;
  readonly plugs: readonly StoredPlug[];
  /** The classes and unique symbols that its plugs mention, by key. */
  readonly tokens?: Readonly<Record<string, StoredToken>>;
  /** In a cache: the scanned files whose plugs it exports too. Without one of them, that plug would be its own. */
  readonly passesOn?: readonly string[];
  /** It holds something that JSON cannot, so the host imports it at start-up. */
  readonly eager?: true;
}

export interface StoredPlug {
  readonly entry: Entry;
  readonly exportName: string;
  readonly className: string;
  /** The keys of the contracts that conventions gave it. */
  readonly adopted?: readonly string[];
}

/**
 * A class or unique symbol has no name that outlasts the process. A hint tells which stored tokens a live
 * one may be; only an import, and a comparison of the two, tells which it is.
 */
export interface Hint {
  readonly name: string;
  /** What survives a minifier: a class's members, or a symbol's description. */
  readonly shape: string;
}

export interface StoredToken extends Hint {
  /** The file that exports it, and the export's name with any property beneath. */
  readonly home?: { readonly file: string; readonly path: readonly string[] };
}

/** Whether the token is told from others by identity alone. */
export function isUnique(token: Token | undefined): token is Class | symbol {
  if (typeof token === 'symbol') return Symbol.keyFor(token) === undefined;
  return typeof token === 'function' && !isContract(token);
}

export function hintOf(token: Class | symbol): Hint {
  if (typeof token === 'symbol') return { name: String(token), shape: String(token) };
  return { name: String(token.name), shape: shapeOf(membersOf(token)) };
}

export function shapeOf(members: readonly string[]): string {
  return members.toSorted().join(' ');
}

/** Every class and unique symbol that a factory mentions, its own class first. */
export function uniqueTokensOf({ type, contracts, asks }: InstanceFactory): (Class | symbol)[] {
  return [...new Set([...(type ? lineageOf(type) : []), ...contracts, ...asks])].filter(isUnique);
}
