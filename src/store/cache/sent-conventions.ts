import type { Lifetime } from '../../../decorators/declaration.js';
import type { Convention } from '../../catalog/conventions.js';
import type { TokenRef } from '../../catalog/entry.js';
import { TokenRegistry } from '../../catalog/token-registry.js';
import { reviveToken } from '../compare.js';

/** A convention as plain data, for a worker and for the cache's key. Its functions are their own text. */
export interface SentConvention {
  readonly contract?: TokenRef;
  readonly token?: string;
  readonly match?: string;
  readonly lifetime?: Lifetime;
}

export function sendConvention({ contract, token, match, lifetime }: Convention): SentConvention {
  return {
    contract: contract === undefined ? undefined : new TokenRegistry().refOf(contract),
    token: token && expressionOf(token),
    match: match && expressionOf(match),
    lifetime,
  };
}

export function reviveConvention({ contract, token, match, lifetime }: SentConvention): Convention {
  const revive = <T>(text: string | undefined): T => text && new Function(`'use strict'; return ${text}`)();
  return {
    contract: contract && reviveToken(contract),
    token: revive(token),
    match: revive(match),
    lifetime,
  };
}

/** An expression that makes the function again. A method, which has no prototype, needs an object around it. */
export function expressionOf(fn: Function): string {
  const text = Function.prototype.toString.call(fn);
  const isMethod = !fn.prototype && text.startsWith(fn.name) && /^[\w$]+\s*\(/.test(text);
  return isMethod ? `Object.values({ ${text}\n})[0]` : `(${text}\n)`;
}
