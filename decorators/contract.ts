import { PlugError } from './plug-error.js';
import { aString, aVersion, arrayOf, check, checkOptions, type Rule, type Rules } from './rules.js';

/** What a plug says about itself, where its contract does not fix the shape. */
export type Metadata = Readonly<Record<string, unknown>>;

/** A run-time token for the interface `T`, whose plugs carry metadata of the type `M`. */
export interface Contract<T = unknown, M extends object = Metadata> {
  new (...args: unknown[]): T;
  readonly id: string;
  readonly version: string | undefined;
  readonly members: readonly string[];
  readonly formerly: readonly string[];
  /** Carries `M` for the compiler. Absent at run time. */
  readonly '~metadata'?: M;
}

export interface ContractOptions<T> {
  /** A plug built against version v is accepted when the host's version satisfies `^v`. */
  readonly version?: string;
  /** What every implementation must have. A plug that names no contract is matched by these. */
  readonly members?: readonly (unknown extends T ? string : keyof T & string)[];
  /** Earlier ids. Plugs built under one of them are still found. */
  readonly formerly?: readonly string[];
}

export type Class<T = unknown> = abstract new (...args: never) => T;

/** Anything that can be asked for: a contract, a class, a string or a symbol. */
export type Token<T = unknown> = Class<T> | string | symbol;

/** The type of the metadata that plugs of `K` carry. */
export type MetadataOf<K> = K extends { readonly formerly: unknown; readonly '~metadata'?: infer M }
  ? M
  : Metadata;

const brand = Symbol.for('plugwell.contract');

const rules: Rules<ContractOptions<unknown>> = {
  version: aVersion,
  members: arrayOf(aString),
  formerly: arrayOf(aString),
};

/**
 * Makes the token for an interface. Contracts with one `id` are the same contract, whichever copy of a
 * package made them. Throws `INVALID_OPTION` on a wrong option.
 */
export function contract<T, M extends object = Metadata>(
  id: string,
  options: ContractOptions<T> = {},
): Contract<T, M> {
  check('contract(): the id', id, aString);
  checkOptions(`contract(${JSON.stringify(id)})`, options, rules);

  // A class, because tsyringe, inversify and `design:paramtypes` all take classes as tokens.
  class Token {
    constructor() {
      if (new.target !== Token) return;
      throw new PlugError(
        'MISSING_DEPENDENCY',
        `${id} is a contract and cannot be constructed. If a container tried, it has no plug for it: ` +
          'resolve it after discover() has finished, and read the diagnostics.',
      );
    }
  }

  return Object.assign(Object.defineProperty(Token, 'name', { value: id }), {
    [brand]: true,
    id,
    version: options.version,
    members: Object.freeze([...(options.members ?? [])]),
    formerly: Object.freeze([...(options.formerly ?? [])]),
  }) as unknown as Contract<T, M>;
}

export function isContract(value: unknown): value is Contract {
  return typeof value === 'function' && Object.hasOwn(value, brand);
}

export function isToken(value: unknown): value is Token {
  if (typeof value === 'function') return value.prototype !== undefined;
  return typeof value === 'string' || typeof value === 'symbol';
}

export const aToken: Rule = ['a contract, a class, a string or a symbol', isToken];
