import { isContract, type Class, type Token } from '../../decorators/contract.js';
import type { Schema } from '../../decorators/schema.js';
import type { Entry, TokenRef } from './entry.js';

/** The live side of an entry: what it takes to make an instance. */
export interface Recipe {
  /** Who makes the instance. Only what is made by us or for us is started and stopped by us. */
  readonly maker: 'class' | 'factory' | 'peer' | 'host' | 'scope';
  /** Takes one value for each of the entry's needs. */
  readonly create: (values: readonly unknown[]) => unknown;
  readonly type?: Class;
  /** How many of the needs are constructor parameters. */
  readonly arity?: number;
  /** The tokens that it names. */
  readonly contracts: readonly Token[];
  /** The token behind each need. */
  readonly asks: readonly (Token | undefined)[];
  readonly schema?: Schema;
  readonly settings?: unknown;
}

/** Ties one host's plain data to the live tokens and classes that it stands for. It keeps no class alive. */
export class Linker {
  /** An entry from a stored catalog has no recipe until its file is imported. */
  readonly recipes: WeakMap<Entry, Recipe> = new WeakMap();
  readonly #classes = new WeakMap<object, TokenRef>();
  readonly #symbols = new Map<symbol, TokenRef>();
  #count: number = 0;

  refOf(token: Token): TokenRef {
    if (typeof token === 'string') return { key: `string:${token}`, name: JSON.stringify(token) };
    let ref = typeof token === 'symbol' ? this.#symbols.get(token) : this.#classes.get(token);
    if (ref) return ref;
    ref = this.#newRef(token);
    if (typeof token === 'symbol') this.#symbols.set(token, ref);
    else this.#classes.set(token, ref);
    return ref;
  }

  /** A key that no token has. */
  newKey(): string {
    return `live:${++this.#count}`;
  }

  #newRef(token: Class | symbol): TokenRef {
    if (typeof token === 'symbol') {
      const shared = Symbol.keyFor(token);
      return { key: shared === undefined ? this.newKey() : `symbol:${shared}`, name: String(token) };
    }
    if (!isContract(token)) return { key: this.newKey(), name: nameOf(token) };
    return {
      key: `contract:${token.id}`,
      name: token.id,
      ...(token.version !== undefined && { version: token.version }),
      members: token.members,
      ...(token.formerly.length > 0 && { formerly: token.formerly.map((id) => `contract:${id}`) }),
    };
  }
}

export function nameOf(cls: Class): string {
  return typeof cls.name === 'string' && cls.name !== '' ? cls.name : 'an unnamed class';
}
