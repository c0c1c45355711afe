import { isContract, type Class, type Token } from '../../decorators/contract.js';
import type { Diagnostic } from '../../decorators/plug-error.js';
import type { Schema } from '../../decorators/schema.js';
import type { Entry, TokenRef } from './entry.js';

/** The live side of an entry: what it takes to make an instance. */
export interface InstanceFactory {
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
  /** What went wrong with a stored entry when it was imported, which the plan could not know. */
  readonly fault?: Diagnostic;
}

/** Whether the host's own container makes the instance. */
export function isByPeer({ type, maker }: InstanceFactory): boolean {
  return type !== undefined && maker !== 'class';
}

/** Ties one host's plain data to the live tokens and classes that it stands for. It keeps no class alive. */
export class TokenRegistry {
  /** An entry from a stored catalog has no recipe until its file is imported. */
  readonly recipes: WeakMap<Entry, InstanceFactory> = new WeakMap();
  readonly #classes = new WeakMap<object, TokenRef>();
  readonly #symbols = new Map<symbol, TokenRef>();
  #count: number = 0;

  refOf(token: Token): TokenRef {
    if (typeof token === 'string') return { key: `string:${token}`, name: JSON.stringify(token) };
    return this.#known(token) ?? this.#keep(token, this.#newRef(token));
  }

  /** Whether the token has its key. Once it has, that never changes. */
  knows(token: Class | symbol): boolean {
    return this.#known(token) !== undefined;
  }

  /** Gives a class or unique symbol the key under which a stored catalog knows it, unless it has one. */
  link(token: Token, key: string): void {
    if (typeof token === 'string' || this.knows(token)) return;
    this.#keep(token, { key, name: typeof token === 'symbol' ? String(token) : nameOf(token) });
  }

  /** A key that no token has. */
  newKey(): string {
    return `live:${++this.#count}`;
  }

  #known(token: Class | symbol): TokenRef | undefined {
    return typeof token === 'symbol' ? this.#symbols.get(token) : this.#classes.get(token);
  }

  #keep(token: Class | symbol, ref: TokenRef): TokenRef {
    if (typeof token === 'symbol') this.#symbols.set(token, ref);
    else this.#classes.set(token, ref);
    return ref;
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
