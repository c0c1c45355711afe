import { isContract, type Class, type Token } from '../../decorators/contract.js';
import { classNameOf } from '../../decorators/declaration.js';
import type { TokenRef } from './entry.js';
import { probe } from './foreign.js';

/** Gives each token of one host its key, so that entries can name tokens as plain data. It keeps no class alive. */
export class TokenRegistry {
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
  return probe(() => classNameOf(cls)) || 'an unnamed class';
}
