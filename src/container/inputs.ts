import type { Token } from '../../decorators/contract.js';
import type { Described } from '../../decorators/dependency.js';
import { isExternal, type InstanceFactory } from '../catalog/definition.js';
import { isDeferredNeed, wrappedBy, type TokenNeed } from '../catalog/entry.js';
import type { ResolvedNeed, Step } from '../plan/plan.js';
import type { DisposalScope } from './disposal-scope.js';
import { PlugFailure } from './errors.js';
import type { Binding, Bindings, ExternalResolver } from './interfaces.js';
import { attempt, boxed, whenAll } from './pending.js';

/** Gets the value for one need. */
export interface Input {
  /** `inner` is the instance that a wrapper goes around. */
  obtain(scope: DisposalScope, wait: boolean, inner?: unknown): unknown;
  /** The binding whose instance is passed on as it is, when it is that simple. */
  readonly source?: Binding;
}

const nothing: Input = { obtain: () => undefined };

/** An input for each of the step's needs, then one for each plug that must have started before it. */
export function inputsOf(step: Step, factory: InstanceFactory, table: Bindings): Input[] {
  // No input is made in this function: its closure would keep the table alive after the binding has moved on.
  const needs = step.wires.map((wire, at) =>
    inputOf(
      wire,
      table.bindingsOf(wire),
      factory,
      factory.asks[at]!,
      wire.external ? table.options.external : undefined,
    ),
  );
  const required = step.requires.filter(({ entry }) => entry.lifetime !== 'transient' && !wrappedBy(entry));
  return [...needs, ...required.map((each) => direct(table.bindingOf(each)))];
}

function inputOf(
  { need }: ResolvedNeed,
  bindings: readonly Binding[],
  factory: InstanceFactory,
  token: Token,
  external: ExternalResolver | undefined,
): Input {
  if (!('token' in need)) return need.kind === 'settings' ? { obtain: () => factory.settings } : nothing;
  if (isExternal(factory)) return startedAhead(need, bindings);
  const input = tokenInput(need, bindings, token, external);
  return need.later ? { obtain: (scope) => () => input.obtain(scope, false) } : input;
}

function tokenInput(
  { kind }: TokenNeed,
  bindings: readonly Binding[],
  token: Token,
  external: ExternalResolver | undefined,
): Input {
  const [first] = bindings;
  if (kind === 'wrapped') return { obtain: (_scope, _wait, inner) => inner };
  if (kind === 'described')
    return { obtain: (scope) => bindings.map((each) => describe(each, token, scope)) };
  if (kind === 'all')
    return { obtain: (scope, wait) => collect(bindings, scope, wait, external?.getAll(token)) };
  if (external) return { obtain: () => external.get(token) };
  if (kind === 'one') return direct(first!);
  return first ? { obtain: (scope, wait) => attempt(() => first.obtain(scope, wait), skipFailure) } : nothing;
}

function direct(binding: Binding): Input {
  return { source: binding, obtain: (scope, wait) => binding.obtain(scope, wait) };
}

/** An external factory fetches its own arguments and cannot wait, so those that are cached are started for it. */
function startedAhead(need: TokenNeed, bindings: readonly Binding[]): Input {
  const cached = isDeferredNeed(need) ? [] : bindings.filter((each) => each.lifetime !== 'transient');
  if (need.kind === 'one') return cached[0] ? direct(cached[0]) : nothing;
  return { obtain: (scope, wait) => collect(cached, scope, wait) };
}

function describe(binding: Binding, token: Token, scope: DisposalScope): Described<unknown> {
  const { state: _state, ...info } = binding.info;
  return {
    ...info,
    resolve: () => binding.get(scope),
    resolveAsync: async () =>
      (await boxed((await prepared(binding, token, scope)).obtain(scope, true))).value,
  };
}

/** The binding once it is prepared or, if that led to a newer table, the one with its id there. */
async function prepared(binding: Binding, token: Token, scope: DisposalScope): Promise<Binding> {
  const { table, entry } = binding.core;
  const requester = { table, scope };
  const pick = (): Binding[] =>
    requester.table === table
      ? [binding]
      : requester.table.lookUp(token, 'all').bindings.filter(({ core }) => core.entry.id === entry.id);
  await table.options.preparer?.prepare(requester, token, pick);
  return pick()[0] ?? binding;
}

const skipped = Symbol('skipped');

function skipFailure(error: unknown): void {
  if (!(error instanceof PlugFailure)) throw error;
}

/** The instances of the bindings that work, after `first`. `onError` throws for an error that must not be skipped. */
export function collect(
  bindings: readonly Binding[],
  scope: DisposalScope,
  wait: boolean,
  first: readonly unknown[] = [],
  onError: (error: unknown, binding: Binding) => void = skipFailure,
): unknown {
  const results = bindings.map((binding) =>
    attempt(
      () => (wait ? binding.obtain(scope, true) : binding.get(scope)),
      (error) => (onError(error, binding), skipped),
    ),
  );
  return whenAll(results, (values) => [...first, ...values.filter((each) => each !== skipped)]);
}
