import type { Token } from '../../decorators/contract.js';
import type { Described } from '../../decorators/dependency.js';
import { isDeferredNeed, wrappedBy, type TokenNeed } from '../catalog/entry.js';
import { isByPeer, type InstanceFactory } from '../catalog/token-registry.js';
import type { Step, ResolvedNeed } from '../plan/plan.js';
import type { Binding } from './binding.js';
import { Fault } from './errors.js';
import type { Generation } from './generation.js';
import { makeReady } from './on-demand.js';
import type { Owner } from './owner.js';
import { attempt, boxed, whenAll } from './pending.js';

/** Gets the value for one need. */
export interface Input {
  /** `inner` is the instance that a wrapper goes around. */
  obtain(owner: Owner, wait: boolean, inner?: unknown): unknown;
  /** The binding whose instance is passed on as it is, when it is that simple. */
  readonly source?: Binding;
}

const nothing: Input = { obtain: () => undefined };

/** An input for each of the step's needs, then one for each plug that must have started before it. */
export function inputsOf(step: Step, recipe: InstanceFactory, generation: Generation): Input[] {
  // No input is made in this function: its closure would keep the generation alive after a change.
  const needs = step.wires.map((wire, at) =>
    inputOf(wire, generation.bindingsOf(wire), recipe, recipe.asks[at]!),
  );
  const required = step.requires.filter(({ entry }) => entry.lifetime !== 'transient' && !wrappedBy(entry));
  return [...needs, ...required.map((each) => direct(generation.bindingOf(each)))];
}

function inputOf(
  { need, hosted }: ResolvedNeed,
  bindings: readonly Binding[],
  recipe: InstanceFactory,
  token: Token,
): Input {
  if (!('token' in need)) return need.kind === 'settings' ? { obtain: () => recipe.settings } : nothing;
  if (isByPeer(recipe)) return preparation(need, bindings);
  const input = tokenInput(need, hosted, bindings, token);
  return need.later ? { obtain: (owner) => () => input.obtain(owner, false) } : input;
}

function tokenInput({ kind }: TokenNeed, hosted: boolean, bindings: readonly Binding[], token: Token): Input {
  const [first] = bindings;
  if (kind === 'wrapped') return { obtain: (_owner, _wait, inner) => inner };
  if (kind === 'described')
    return { obtain: (owner) => bindings.map((each) => describe(each, token, owner)) };
  if (kind === 'all') {
    const hostsOwn = (owner: Owner): readonly unknown[] =>
      hosted ? owner.runtime.peer!.adapter.getAll(token) : [];
    return { obtain: (owner, wait) => collect(bindings, owner, wait, hostsOwn(owner)) };
  }
  if (hosted) return { obtain: (owner) => owner.runtime.peer!.adapter.get(token) };
  if (kind === 'one') return direct(first!);
  return first
    ? {
        obtain: (owner, wait) =>
          attempt(
            () => first.obtain(owner, wait),
            (error) => void skipFault(error),
          ),
      }
    : nothing;
}

function direct(binding: Binding): Input {
  return { source: binding, obtain: (owner, wait) => binding.obtain(owner, wait) };
}

/** The peer fetches its own arguments and cannot wait, so those that are shared are made ready for it. */
function preparation(need: TokenNeed, bindings: readonly Binding[]): Input {
  const shared = isDeferredNeed(need) ? [] : bindings.filter((each) => each.lifetime !== 'transient');
  if (need.kind === 'one') return shared[0] ? direct(shared[0]) : nothing;
  return { obtain: (owner, wait) => collect(shared, owner, wait) };
}

function describe(binding: Binding, token: Token, owner: Owner): Described<unknown> {
  const { state: _state, ...info } = binding.info;
  return {
    ...info,
    resolve: () => binding.get(owner),
    resolveAsync: async () => (await boxed((await readied(binding, token, owner)).obtain(owner, true))).value,
  };
}

async function readied(binding: Binding, token: Token, owner: Owner): Promise<Binding> {
  const replanned = owner.runtime.onDemand && (await makeReady(binding.core.generation, [binding], owner));
  const heir = replanned
    ?.list(token, 'all')
    .bindings.find(({ core }) => core.entry.id === binding.core.entry.id);
  return heir ? readied(heir, token, owner) : binding;
}

const skipped = Symbol('skipped');

function skipFault(error: unknown): void {
  if (!(error instanceof Fault)) throw error;
}

/** The instances of the bindings that work, after `first`. `excuse` throws for an error that it cannot pass over. */
export function collect(
  bindings: readonly Binding[],
  owner: Owner,
  wait: boolean,
  first: readonly unknown[] = [],
  excuse: (error: unknown, binding: Binding) => void = skipFault,
): unknown {
  const results = bindings.map((binding) =>
    attempt(
      () => (wait ? binding.obtain(owner, true) : binding.get(owner)),
      (error) => (excuse(error, binding), skipped),
    ),
  );
  return whenAll(results, (values) => [...first, ...values.filter((each) => each !== skipped)]);
}
