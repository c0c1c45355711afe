import type { Calls } from '../../decorators/calls.js';
import { aToken, type Token } from '../../decorators/contract.js';
import { aFunction, aString, check, checkOptions } from '../../decorators/rules.js';
import { leftOut, toError } from '../catalog/diagnostic.js';
import { isThenable, timedOut, within } from '../catalog/foreign.js';
import type { Filter, Resolver } from './api.js';
import { Caller, type Callee } from './calls/caller.js';
import { rosterOf } from './calls/roster.js';
import type { DisposalScope } from './disposal-scope.js';
import { PlugFailure, UsageError, ambiguous, asyncRequired, neverSettles } from './errors.js';
import { asyncDispose } from './hooks.js';
import type { Binding, Bindings, Implementations, Requester, Source } from './interfaces.js';
import { assertWhole, narrow, whyNone } from './narrow.js';
import { Pending } from './pending.js';
import { collect, firstWorking, take } from './sources.js';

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
    return take(known ?? this.#sourceOf(token, filter), scope) as T;
  }

  resolveAll<T>(token: Token, filter?: Filter): readonly T[] {
    const known = filter === undefined && !this.scope.isClosed ? this.table.results.get(token) : undefined;
    return (known ?? this.#remember(token, filter, this.#collect(token, filter, false) as unknown[])) as T[];
  }

  async resolveAsync<T>(token: Token, filter?: Filter): Promise<T> {
    const { preparer, external, timeout } = this.table.options;
    if (preparer) await preparer.prepare(this, token, () => this.#find(token, filter));
    const inLine = this.#find(token, filter);
    const [first] = inLine;
    const result = first ? firstWorking(inLine, this.scope, true) : external!.get(token, true);
    const instance = result instanceof Pending ? (await this.#held(result)).value : result;
    // A promise adopts whatever has a `then`. One that the host supplied is the host's to wait for.
    if (!first || !isThenable(instance) || first.plug.kind === 'provided') return instance as T;
    const adopted = await within(timeout, instance);
    if (adopted === timedOut) throw toError(neverSettles(first.plug, timeout));
    return adopted as T;
  }

  async resolveAllAsync<T>(token: Token, filter?: Filter): Promise<readonly T[]> {
    const { preparer } = this.table.options;
    if (preparer)
      await preparer.prepare(this, token, () => narrow(this.lookUp(token, 'all', filter), filter));
    const result = this.#collect(token, filter, true);
    return Object.freeze((result instanceof Pending ? (await this.#held(result)).value : result) as T[]);
  }

  calls<T>(token: Token, filter?: Filter): Calls<T> {
    this.#check(token, filter);
    return new Caller<T, Callee>(this.table.options, (wait, needsAll) =>
      rosterOf(this.caller, token, filter, wait, needsAll),
    );
  }

  abstract dispose(): Promise<void>;

  [asyncDispose](): Promise<void> {
    return this.dispose();
  }

  /** Whose table and scope a call uses, at this moment. */
  protected get caller(): Requester {
    return this;
  }

  protected lookUp(token: Token, asked: 'one' | 'all', filter?: Filter): Implementations {
    this.#check(token, filter);
    return this.table.lookUp(token, asked);
  }

  #check(token: Token, filter: Filter | undefined): void {
    this.scope.assertOpen();
    check('The token to resolve', token, aToken);
    if (filter !== undefined) checkOptions('The filter', filter, { id: aString, where: aFunction });
  }

  /** A change must not stop what an instance that is still starting has received. */
  #held({ promise }: Pending): Pending['promise'] {
    const { table } = this;
    table.hold();
    return promise.finally(() => table.release());
  }

  /** The one implementation and those on standby for it, or none if the external resolver answers. */
  #find(token: Token, filter: Filter | undefined): readonly Binding[] {
    const isNarrowed = filter?.id !== undefined || filter?.where;
    const found = this.lookUp(token, isNarrowed ? 'all' : 'one', filter);
    const { options, plan } = this.table;
    if (!filter && options.external?.answers(token, found.bindings)) return [];

    const matches = narrow(found, filter);
    const [match] = matches;
    if (!match) throw toError(whyNone(found, filter, plan));
    if (found.isProvisional) throw asyncRequired(match.plug, 'is not imported yet');
    if (matches.length === 1) return [match, ...found.standby];
    const entries = matches.map((each) => each.plug);
    throw toError(ambiguous(found.token, entries));
  }

  #sourceOf(token: Token, filter: Filter | undefined): Source {
    const inLine = this.#find(token, filter);
    const { options, sources } = this.table;
    if (inLine.length === 0) return { value: undefined, get: () => options.external!.get(token, false) };
    const source: Source =
      inLine.length > 1
        ? { value: undefined, get: (scope) => firstWorking(inLine, scope, false) }
        : inLine[0]!;
    if (!filter) sources.set(token, source);
    return source;
  }

  #collect(token: Token, filter: Filter | undefined, wait: boolean): unknown {
    const found = this.lookUp(token, 'all', filter);
    const { external, reporter, strict } = this.table.options;
    if (strict) assertWhole(found);

    const first = !filter && external?.answers(token, found.bindings) ? external.getAll(token, wait) : [];
    return collect(narrow(found, filter), this.scope, wait, first, (error, { plug }) => {
      // One plug that calls itself scoped must not cost the host the others.
      const needsScope = error instanceof UsageError && error.code === 'SCOPE_REQUIRED';
      if (strict || !(needsScope || error instanceof PlugFailure)) throw error;
      if (!needsScope) return;
      const cure = 'Call resolveAll on a scope from container.createScope().';
      reporter.report(leftOut(plug, { code: error.code, problem: 'it needs a scope.', cure, cause: error }));
    });
  }

  #remember(token: Token, filter: Filter | undefined, instances: unknown[]): readonly unknown[] {
    const { table } = this;
    if (!filter && instances.length > 0 && !table.options.external) {
      const { isProvisional, bindings } = table.lookUp(token, 'all');
      if (!isProvisional && bindings.every((each) => each.lifetime === 'singleton'))
        table.results.set(token, instances);
    }
    return Object.freeze(instances);
  }
}
