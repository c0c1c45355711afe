import { aToken, isContract, type Token } from '../../../decorators/contract.js';
import { check } from '../../../decorators/rules.js';

const tokens = new Map<Token, symbol>();

/**
 * Nest's token for every plug of `token`, as in `@Inject(allOf(Exporter))`. It gives a read-only array that
 * follows live changes. `token` must be among the module's `contracts`.
 */
export function allOf(token: Token): symbol {
  check('allOf(): the token', token, aToken);
  // Every copy of a contract, and of plugwell, must arrive at the same symbol.
  if (isContract(token)) return Symbol.for(`allOf(${token.id})`);
  if (typeof token === 'string') return Symbol.for(`allOf('${token}')`);
  if (!tokens.has(token))
    tokens.set(token, Symbol(`allOf(${typeof token === 'symbol' ? token.description : token.name})`));
  return tokens.get(token)!;
}
