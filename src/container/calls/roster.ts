import type { Token } from '../../../decorators/contract.js';
import type { Filter } from '../../../decorators/dependency.js';
import type { DisposalScope } from '../disposal-scope.js';
import { asyncRequired } from '../errors.js';
import type { Binding, Bindings, Requester } from '../interfaces.js';
import { assertWhole, narrow } from '../narrow.js';
import { Pending } from '../pending.js';
import { instanceOf, prepareAndObtain } from '../sources.js';
import type { Callee, Roster } from './caller.js';

/** The plugs that a container or scope has for a token now. */
export function rosterOf(
  requester: Requester,
  token: Token,
  filter: Filter | undefined,
  wait: boolean,
  needsAll: boolean,
): Roster<Callee> | Promise<Roster<Callee>> {
  requester.scope.assertOpen();
  const { preparer } = requester.table.options;
  if (!preparer) return open(requester, token, filter, wait);

  const found = requester.table.lookUp(token, 'all');
  const pick = (): readonly Binding[] =>
    needsAll ? narrow(requester.table.lookUp(token, 'all'), filter) : [];
  const absent = found.isProvisional ? found.bindings[0] : pick().find(isAbsent);
  // No plug is called if the call could not reach them all.
  if (absent && !wait) throw asyncRequired(absent.plug, 'is not imported yet');
  if (!wait || !(absent || found.isProvisional)) return open(requester, token, filter, wait);
  return preparer.prepare(requester, token, pick).then(() => open(requester, token, filter, wait));
}

function isAbsent(binding: Binding): boolean {
  return binding.value === undefined && binding.parts.some((each) => !each.factory && !each.failure);
}

function open(
  { table, scope }: Requester,
  token: Token,
  filter: Filter | undefined,
  wait: boolean,
): Roster<Callee> | Promise<Roster<Callee>> {
  const { strict, external } = table.options;
  const found = table.lookUp(token, 'all');
  if (strict) assertWhole(found);
  const roster = new BindingRoster(table, scope, token, narrow(found, filter));
  const others = !filter && external?.answers(token, found.bindings) && external.getAll(token, wait);
  if (wait) table.hold();
  return others ? roster.after(others, found.token.name) : roster;
}

class BindingRoster implements Roster<Callee> {
  callees: readonly Callee[];
  readonly #table: Bindings;
  readonly #scope: DisposalScope;
  readonly #token: Token;

  constructor(table: Bindings, scope: DisposalScope, token: Token, bindings: readonly Binding[]) {
    this.callees = bindings;
    this.#table = table;
    this.#scope = scope;
    this.#token = token;
  }

  get isOpen(): boolean {
    return !this.#scope.isClosed && !this.#scope.root.isDisposed;
  }

  assertOpen(): void {
    this.#scope.assertOpen();
  }

  obtain(callee: Callee, wait: boolean): unknown {
    if (!('step' in callee)) return callee.value;
    const binding = callee as Binding;
    return wait
      ? prepareAndObtain(binding, this.#token, this.#scope)
      : instanceOf(binding, this.#scope, false);
  }

  release(): void {
    this.#table.release();
  }

  /** Puts the external resolver's instances first, as `resolveAll` does. They have no ids of their own. */
  after(instances: unknown, name: string): this | Promise<this> {
    if (instances instanceof Pending) {
      return instances.promise.then(
        ({ value }) => this.after(value, name),
        (error) => (this.release(), Promise.reject(error)),
      );
    }
    const ahead = (instances as unknown[]).map((value, at) => ({
      plug: { id: `external:${name}#${at + 1}`, displayName: name },
      value,
    }));
    this.callees = [...ahead, ...this.callees];
    return this;
  }
}
