import { aToken, type Token } from '../../decorators/contract.js';
import type { Diagnostic } from '../../decorators/plug-error.js';
import { aFunction, aString, check, checkOptions } from '../../decorators/rules.js';
import { leftOut, toError, toOneError } from '../catalog/diagnostic.js';
import type { Filter } from './api.js';
import type { Binding } from './binding.js';
import { Fault, Refusal, ambiguous, asyncRequired, noneMatches, notProvided } from './errors.js';
import { take, type Source } from './fast-constructor.js';
import type { Generation, Listing } from './generation.js';
import { asyncDispose } from './hooks.js';
import { collect } from './inputs.js';
import { makeReady } from './on-demand.js';
import type { Owner } from './owner.js';
import { boxed } from './pending.js';

/** The resolve methods, which a container and a scope share. Their public types are in api.ts. */
export abstract class BaseResolver {
  protected generation: Generation;
  protected readonly owner: Owner;

  constructor(generation: Generation, owner: Owner) {
    this.generation = generation;
    this.owner = owner;
  }

  resolve(token: Token, filter?: Filter): unknown {
    const { owner } = this;
    const known = filter === undefined && !owner.isClosed ? this.generation.sources.get(token) : undefined;
    return take(known ?? this.#find(token, filter), owner);
  }

  resolveAll(token: Token, filter?: Filter): readonly unknown[] {
    const known =
      filter === undefined && !this.owner.isClosed ? this.generation.results.get(token) : undefined;
    return known ?? this.#remember(token, filter, this.#collect(token, filter, false) as unknown[]);
  }

  async resolveAsync(token: Token, filter?: Filter): Promise<unknown> {
    if (this.generation.runtime.onDemand)
      await this.#makeReady(token, filter, () => [this.#find(token, filter) as Binding]);
    const source = this.#find(token, filter);
    const result = 'obtain' in source ? (source as Binding).obtain(this.owner, true) : source.get(this.owner);
    return (await boxed(result)).value;
  }

  async resolveAllAsync(token: Token, filter?: Filter): Promise<readonly unknown[]> {
    if (this.generation.runtime.onDemand) {
      await this.#makeReady(token, filter, () => narrow(this.list(token, 'all', filter), filter));
    }
    return Object.freeze((await boxed(this.#collect(token, filter, true))).value as unknown[]);
  }

  abstract dispose(): Promise<void>;

  [asyncDispose](): Promise<void> {
    return this.dispose();
  }

  protected list(token: Token, asked: 'one' | 'all', filter?: Filter): Listing {
    this.owner.assertOpen();
    check('The token to resolve', token, aToken);
    if (filter !== undefined) checkOptions('The filter', filter, { id: aString, where: aFunction });
    return this.generation.list(token, asked);
  }

  async #makeReady(token: Token, filter: Filter | undefined, pick: () => readonly Binding[]): Promise<void> {
    if (this.list(token, 'all', filter).isGuess) await this.generation.runtime.onDemand!.identify(token);
    // A change may come between the import and the use, and so may a class that is not as it was stored.
    for (let seen; seen !== this.generation;) {
      seen = this.generation;
      const replanned = await makeReady(seen, pick(), this.owner);
      if (replanned && this.generation === seen) this.generation = replanned;
    }
  }

  #find(token: Token, filter: Filter | undefined): Source {
    const listing = this.list(token, filter?.id === undefined && !filter?.where ? 'one' : 'all', filter);
    const { peer } = this.generation.runtime;
    // The host may change its own registrations at any time, so this answer is not remembered.
    if (!filter && peer?.hosts(token, listing.bindings))
      return { value: undefined, get: () => peer.adapter.get(token) };

    const matches = narrow(listing, filter);
    const [match] = matches;
    if (listing.isGuess && match) throw asyncRequired(match.core.entry, 'is not imported yet');
    if (matches.length > 1)
      throw toError(
        ambiguous(
          listing.token,
          matches.map(({ core }) => core.entry),
        ),
      );
    if (!match) throw toError(whyNone(listing, filter));
    if (!filter) this.generation.sources.set(token, match);
    return match;
  }

  #collect(token: Token, filter: Filter | undefined, wait: boolean): unknown {
    const listing = this.list(token, 'all', filter);
    const { peer, reporter, strict } = this.generation.runtime;
    const misfits = strict ? [...listing.leftOut.values()].filter((each) => each.severity === 'error') : [];
    if (misfits.length > 0)
      throw toOneError(`Some implementations of ${listing.token.name} were left out:`, misfits);

    const hostsOwn = !filter && peer?.hosts(token, listing.bindings) ? peer.adapter.getAll(token) : [];
    return collect(narrow(listing, filter), this.owner, wait, hostsOwn, (error, { core }) => {
      // One plug that calls itself scoped must not cost the host the others.
      const needsScope = error instanceof Refusal && error.code === 'SCOPE_REQUIRED';
      if (strict || !(needsScope || error instanceof Fault)) throw error;
      if (!needsScope) return;
      const cure = 'Call resolveAll on a scope from container.createScope().';
      reporter.report(
        leftOut(core.entry, { code: error.code, problem: 'it needs a scope.', cure, cause: error }),
      );
    });
  }

  #remember(token: Token, filter: Filter | undefined, instances: unknown[]): readonly unknown[] {
    const { generation } = this;
    const listing = generation.list(token, 'all');
    const isLasting =
      !filter && !generation.runtime.peer && !listing.isGuess && listing.bindings.every(isSingleton);
    if (isLasting) generation.results.set(token, instances);
    return Object.freeze(instances);
  }
}

const isSingleton = (binding: Binding): boolean => binding.lifetime === 'singleton';

function narrow({ bindings }: Listing, filter: Filter | undefined): readonly Binding[] {
  if (!filter) return bindings;
  const { id, where } = filter;
  return bindings.filter(
    (each) => (id === undefined || each.core.entry.id === id) && (!where || where(each.info)),
  );
}

function whyNone({ token, bindings, leftOut: rejected }: Listing, filter: Filter | undefined): Diagnostic {
  const isMeant = (id: string): boolean =>
    filter?.id === undefined ? bindings.length === 0 : id === filter.id;
  const reason = [...rejected].find(([entry]) => isMeant(entry.id))?.[1];
  if (reason) return reason;
  return bindings.length === 0
    ? notProvided(token)
    : noneMatches(
        token,
        filter?.id,
        bindings.map(({ core }) => core.entry),
      );
}
