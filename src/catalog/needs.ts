import { isToken, type Token } from '../../decorators/contract.js';
import { isQuery, type Filter } from '../../decorators/dependency.js';
import { isPlugContext } from '../../decorators/plug-context.js';
import { isSchema, type Schema } from '../../decorators/schema.js';
import { defaulted, undeclared } from './class-dependencies.js';
import type { Finding } from './diagnostic.js';
import { messageOf } from './foreign.js';
import type { Need } from './entry.js';
import type { TokenRegistry } from './token-registry.js';

export interface Needs {
  readonly needs: Need[];
  /** The token behind each need. */
  readonly asks: (Token | undefined)[];
  readonly filters?: (Filter | undefined)[];
  readonly schema?: Schema;
  /** The first dependency that could not be read. */
  readonly finding?: Finding;
}

const declareIt =
  'List the dependencies, as in @Plug(Contract, { inject: [Logger] }), or compile with emitDecoratorMetadata ' +
  '(tsc or swc; esbuild and tsx cannot) and type the parameter as a class or contract. ' +
  "A parameter with a default value needs neither, and with an adapter the peer's @inject will do.";

const breakTheCycle =
  'A wrong import does this, and so do two files that import each other. ' +
  'For a cycle, inject later(() => TheClass) on both sides.';

/** Turns declared dependencies into plain data. `siteOf` names the parameter or field at an index. */
export function readNeeds(
  dependencies: readonly unknown[],
  tokens: TokenRegistry,
  siteOf: (index: number) => string,
): Needs {
  const needs: Need[] = [];
  const asks: (Token | undefined)[] = [];
  let filters: Needs['filters'];
  let schema: Schema | undefined;

  const refuse = (problem: string, cure: string, cause?: unknown): Needs => ({
    needs,
    asks,
    finding: { code: 'UNKNOWN_PARAMETER', problem: `${siteOf(needs.length)} ${problem}`, cure, cause },
  });

  for (const dependency of dependencies) {
    if (dependency === undeclared) return refuse('has no declared dependency.', declareIt);
    if (dependency === defaulted || isSchema(dependency)) {
      if (dependency !== defaulted) schema = dependency;
      needs.push({ kind: dependency === defaulted ? 'default' : 'settings' });
      asks.push(undefined);
      continue;
    }

    const isLater = isQuery(dependency) && dependency['~plugwell'] === 'later';
    let query = dependency;
    try {
      if (isLater) query = (dependency.target as () => unknown)();
    } catch (cause) {
      return refuse(`has a later() that threw: ${messageOf(cause)}`, 'Have it return a token.', cause);
    }

    const [kind, token] = isQuery(query) ? [query['~plugwell'], query.target] : ['one' as const, query];
    if (token === undefined) return refuse('asks for undefined.', breakTheCycle);
    if (kind === 'later' || !isToken(token) || (isLater && kind === 'wrapped')) {
      return refuse(
        'asks for something that is no token.',
        'Name a contract, a class, a string or a symbol.',
      );
    }
    const filter = isQuery(query) ? query.filter : undefined;
    let need: Need;
    if (isPlugContext(token)) {
      if ((kind !== 'one' && kind !== 'optional') || filter)
        return refuse(`asks for ${kind}(PlugContext).`, 'Inject PlugContext itself.');
      need = { kind: 'context' };
    } else if (kind === 'calls') {
      if (filter) (filters ??= [])[needs.length] = filter;
      need = { kind, target: tokens.refOf(token) };
    } else {
      need = { kind, token: tokens.refOf(token) };
      if (filter?.id) need = { ...need, id: filter.id };
    }
    needs.push(isLater ? { ...need, later: true } : need);
    asks.push(need.kind === 'context' ? undefined : token);
  }
  return { needs, asks, filters, schema };
}
