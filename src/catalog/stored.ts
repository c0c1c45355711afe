import { isContract, type Class, type Token } from '../../decorators/contract.js';
import type { Lifetime } from '../../decorators/declaration.js';
import { lineageOf, membersOf } from './class-shape.js';
import type { Definition } from './definition.js';
import type { Entry } from './entry.js';
import { probe, read } from './foreign.js';

/** The version of the lazy cache's file. A cache is made anew by each other build of plugwell. */
export const storedFormat: number = 1;

/**
 * The highest version of the shapes below, `Entry` included. Built catalogs hold them for good. Format 2 only
 * adds to format 1: a change that an older catalog would not survive needs a migration too.
 */
export const newestCatalogFormat: number = 2;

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

/** A class or, after it in the list, one of its methods. */
export interface StoredPlug {
  readonly entry: Entry;
  readonly exportName: string;
  readonly className: string;
  /** The keys of the contracts that conventions gave it. */
  readonly adopted?: readonly string[];
  /** The lifetime that a convention gave it. */
  readonly lifetime?: Lifetime;
  /** If a decorator put it in a class's place: how far down its lineage that class is. */
  readonly replaces?: number;
  /** It wraps a function with one of its methods. */
  readonly exposes?: true;
  /** The JSON Schema of its settings. */
  readonly settingsSchema?: Readonly<Record<string, unknown>>;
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
  const name = read(token, 'name');
  return { name: typeof name === 'string' ? name : '', shape: shapeOf(probe(() => membersOf(token)) ?? []) };
}

export function shapeOf(members: readonly string[]): string {
  return members.toSorted().join(' ');
}

/** Every class and unique symbol that a class and its methods, or a provision, mention; its own class first. */
export function uniqueTokensOf(definition: Definition): (Class | symbol)[] {
  const { type } = definition.factory;
  return [...new Set([...(type ? lineageOf(type).filter(isUnique) : []), ...wiredTokensOf(definition)])];
}

/** Those that they name or need, and do not merely extend. */
export function wiredTokensOf({ factory, methods = [] }: Definition): (Class | symbol)[] {
  return [...factory.contracts, ...factory.asks, ...methods.flatMap((each) => each.factory.contracts)].filter(
    isUnique,
  );
}
