import { aToken, type Token } from '../../decorators/contract.js';
import type { Diagnostic } from '../../decorators/plug-error.js';
import { aFunction, aString, check, checkOptions } from '../../decorators/rules.js';
import { leftOut, toError, toOneError } from '../catalog/diagnostic.js';
import type { Entry } from '../catalog/entry.js';
import type { Filter, Resolver } from './api.js';
import type { DisposalScope } from './disposal-scope.js';
import { PlugFailure, UsageError, ambiguous, asyncRequired, noneMatches, notProvided } from './errors.js';
import { take } from './fast-constructor.js';
import { collect } from './inputs.js';
import type { Binding, Bindings, Implementations, Requester, Source } from './interfaces.js';
import { boxed } from './pending.js';
import { asyncDispose } from './hooks.js';

/** The resolve methods, which a container and a scope share. */
export abstract class BaseResolver<Table extends Bindings = Bindings> implements Resolver, Requester {
  table: Table;
  readonly scope: DisposalScope;

  constructor(table: Table, scope: DisposalScope) {
    this.table = table;
    this.scope = scope;
  }

  resolve<T>(token: Token, filter?: Filter): T {
    const { scope } = this;
    const known = filter === undefined && !scope.isClosed ? this.table.sources.get(token) : undefined;
    return take(known ?? this.#find(token, filter), scope) as T;
  }

  resolveAll<T>(token: Token, filter?: Filter): readonly T[] {
    const known = filter === undefined && !this.scope.isClosed ? this.table.results.get(token) : undefined;
    return (known ?? this.#remember(token, filter, this.#collect(token, filter, false) as unknown[])) as T[];
  }

  async resolveAsync<T>(token: Token, filter?: Filter): Promise<T> {
    const { preparer } = this.table.options;
    if (preparer) await preparer.prepare(this, token, () => [this.#find(token, filter) as Binding]);
    const source = this.#find(token, filter);
    const result = 'obtain' in source ? (source as Binding).obtain(this.scope, true) : source.get(this.scope);
    return (await boxed(result)).value as T;
  }

  async resolveAllAsync<T>(token: Token, filter?: Filter): Promise<readonly T[]> {
    const { preparer } = this.table.options;
    if (preparer)
      await preparer.prepare(this, token, () => narrow(this.lookUp(token, 'all', filter), filter));
    return Object.freeze((await boxed(this.#collect(token, filter, true))).value as T[]);
  }

  abstract dispose(): Promise<void>;

  [asyncDispose](): Promise<void> {
    return this.dispose();
  }

  protected lookUp(token: Token, asked: 'one' | 'all', filter?: Filter): Implementations {
    this.scope.assertOpen();
    check('The token to resolve', token, aToken);
    if (filter !== undefined) checkOptions('The filter', filter, { id: aString, where: aFunction });
    return this.table.lookUp(token, asked);
  }

  #find(token: Token, filter: Filter | undefined): Source {
    const found = this.lookUp(token, filter?.id === undefined && !filter?.where ? 'one' : 'all', filter);
    const { external } = this.table.options;
    if (!filter && external?.answers(token, found.bindings))
      return { value: undefined, get: () => external.get(token) };

    const matches = narrow(found, filter);
    const [match] = matches;
    if (found.isProvisional && match) throw asyncRequired(match.core.entry, 'is not imported yet');
    if (matches.length > 1) throw toError(ambiguous(found.token, entriesOf(matches)));
    if (!match) throw toError(whyNone(found, filter));
    if (!filter) this.table.sources.set(token, match);
    return match;
  }

  #collect(token: Token, filter: Filter | undefined, wait: boolean): unknown {
    const found = this.lookUp(token, 'all', filter);
    const { external, reporter, strict } = this.table.options;
    const errors = strict ? [...found.leftOut.values()].filter((each) => each.severity === 'error') : [];
    if (errors.length > 0)
      throw toOneError(`Some implementations of ${found.token.name} were left out:`, errors);

    const first = !filter && external?.answers(token, found.bindings) ? external.getAll(token) : [];
    return collect(narrow(found, filter), this.scope, wait, first, (error, { core }) => {
      // One plug that calls itself scoped must not cost the host the others.
      const needsScope = error instanceof UsageError && error.code === 'SCOPE_REQUIRED';
      if (strict || !(needsScope || error instanceof PlugFailure)) throw error;
      if (!needsScope) return;
      const cure = 'Call resolveAll on a scope from container.createScope().';
      reporter.report(
        leftOut(core.entry, { code: error.code, problem: 'it needs a scope.', cure, cause: error }),
      );
    });
  }

  #remember(token: Token, filter: Filter | undefined, instances: unknown[]): readonly unknown[] {
    const { table } = this;
    const { isProvisional, bindings } = table.lookUp(token, 'all');
    const isLasting = !filter && !table.options.external && !isProvisional && bindings.every(isSingleton);
    if (isLasting) table.results.set(token, instances);
    return Object.freeze(instances);
  }
}

const isSingleton = (binding: Binding): boolean => binding.lifetime === 'singleton';
const entriesOf = (bindings: readonly Binding[]): Entry[] => bindings.map(({ core }) => core.entry);

function narrow({ bindings }: Implementations, filter: Filter | undefined): readonly Binding[] {
  if (!filter) return bindings;
  const { id, where } = filter;
  return bindings.filter(
    (each) => (id === undefined || each.core.entry.id === id) && (!where || where(each.info)),
  );
}

function whyNone(
  { token, bindings, leftOut: rejected }: Implementations,
  filter: Filter | undefined,
): Diagnostic {
  const isMeant = (id: string): boolean =>
    filter?.id === undefined ? bindings.length === 0 : id === filter.id;
  const reason = [...rejected].find(([entry]) => isMeant(entry.id))?.[1];
  if (reason) return reason;
  return bindings.length === 0 ? notProvided(token) : noneMatches(token, filter?.id, entriesOf(bindings));
}
