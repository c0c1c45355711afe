import { aToken, isContract, type Class, type Token } from '../../decorators/contract.js';
import { declarationOf, type Lifetime } from '../../decorators/declaration.js';
import { check } from '../../decorators/rules.js';
import { lineageOf } from './class-shape.js';
import { isThenable, probe } from './foreign.js';

/** Takes exported classes as plugs, without their being marked. It has either `contract` or `token`. */
export interface Convention {
  readonly contract?: Token;
  /** The token or tokens of each class, marked or not. A class for which it gives none is not taken. */
  readonly token?: (type: Class, file: string | undefined) => Token | readonly Token[] | undefined;
  /** By default: the classes that extend the contract or have its members, or with `token`, all. */
  readonly match?: (cls: Class, file: string | undefined) => boolean;
  /** Of the classes that it takes, unless their own mark gives one. */
  readonly lifetime?: Lifetime;
}

/** What the conventions say of one class. */
export interface Adoption {
  readonly adopted: Token[];
  lifetime?: Lifetime;
  /** The contracts that it would have been given, had its mark named no others. */
  readonly missed: Token[];
}

/** Throws what a convention's functions throw. The first convention that gives a lifetime decides. */
export function adopt(cls: Class, file: string | undefined, conventions: readonly Convention[]): Adoption {
  const adoption: Adoption = { adopted: [], missed: [] };
  const declared = declarationOf(cls);
  for (const { contract, token, match, lifetime } of conventions) {
    if (cls === contract) continue;
    const fits = (): boolean => (match ? now(match(cls, file)) : token ? true : hasShapeOf(contract!, cls));
    if (!token && declared?.contracts?.length) {
      const isNamed = [...declared.contracts, ...lineageOf(cls)].some((each) => isSame(each, contract!));
      if (!isNamed && probe(fits)) adoption.missed.push(contract!);
    } else if ((token || match || !declared) && fits()) {
      const tokens = [token ? (now(token(cls, file)) ?? []) : contract!].flat();
      for (const each of tokens) check('What "token" returns', each, aToken);
      adoption.adopted.push(...tokens);
      if (tokens.length > 0) adoption.lifetime ??= lifetime;
    }
  }
  return adoption;
}

/** A promise would count as a yes, whatever it came to. */
function now<T>(answer: T): T {
  if (!isThenable(answer)) return answer;
  Promise.resolve(answer).catch(() => {});
  throw new TypeError('it returned a promise, and cannot be asynchronous');
}

function hasShapeOf(contract: Token, cls: Class): boolean {
  if (lineageOf(cls).some((each) => isSame(each, contract))) return true;
  const members = isContract(contract) ? contract.members : [];
  return members.length > 0 && members.every((name) => name in cls.prototype);
}

function isSame(a: Token, b: Token): boolean {
  return (
    a === b ||
    (isContract(a) &&
      isContract(b) &&
      [a.id, ...a.formerly].some((id) => id === b.id || b.formerly.includes(id)))
  );
}
