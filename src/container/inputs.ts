import type { Token } from '../../decorators/contract.js';
import type { Filter } from '../../decorators/dependency.js';
import { isExternal, type InstanceFactory } from '../catalog/definition.js';
import { isDeferredNeed, wrappedBy, type Need } from '../catalog/entry.js';
import type { Step } from '../plan/plan.js';
import { allOf, describedOf } from './collections.js';
import type { DisposalScope } from './disposal-scope.js';
import { notRunning } from './errors.js';
import type { Binding, Bindings, ExternalResolver } from './interfaces.js';
import { attempt } from './pending.js';
import { contextOf } from './plug-context.js';
import { collect, firstWorking, instanceOf, skipFailure } from './sources.js';

/** Gets the value for one need. */
export interface Input {
  /** `inner` is the instance that a wrapper goes around. */
  obtain(scope: DisposalScope, wait: boolean, inner?: unknown): unknown;
  /** The binding whose instance is passed on as it is, when it is that simple. */
  readonly source?: Binding;
}

/** A need, with all that answers it. */
interface Wiring {
  readonly need: Need;
  readonly token: Token;
  readonly filter: Filter | undefined;
  /** For one implementation: the winner, then those on standby. */
  readonly bindings: readonly Binding[];
  readonly external: ExternalResolver | undefined;
}

const nothing: Input = { obtain: () => undefined };

/** An input for each of the step's needs, then one for each plug that must have started before it. */
export function inputsOf(step: Step, factory: InstanceFactory, table: Bindings): Input[] {
  // No input is made in this function: its closure would keep the table alive after the binding has moved on.
  const needs = step.wires.map(({ need, steps, standby, wrappers, external }, at) =>
    inputOf(factory, {
      need,
      token: factory.asks[at]!,
      filter: factory.filters?.[at],
      bindings: table.bindingsOf({ steps: standby.length > 0 ? [...steps, ...standby] : steps, wrappers }),
      external: external ? table.options.external : undefined,
    }),
  );
  const required = step.requires.filter(({ entry }) => entry.lifetime !== 'transient' && !wrappedBy(entry));
  return [...needs, ...required.map((each) => single([table.bindingOf(each)]))];
}

function inputOf(factory: InstanceFactory, wiring: Wiring): Input {
  if (isExternal(factory)) return startedAhead(wiring);
  const input = directInput(factory, wiring);
  return wiring.need.later ? { obtain: (scope) => () => input.obtain(scope, false) } : input;
}

function directInput(factory: InstanceFactory, { need, token, filter, bindings, external }: Wiring): Input {
  switch (need.kind) {
    case 'default':
      return nothing;
    case 'settings':
      return { obtain: () => factory.settings };
    case 'context':
      return { obtain: (scope) => contextOf(scope.owner!) };
    case 'wrapped':
      return { obtain: (_scope, _wait, inner) => inner };
    case 'described':
      return { obtain: describedOf(bindings, token) };
    case 'all':
      if (!external) return { obtain: allOf(bindings) };
      return { obtain: (scope, wait) => collect(bindings, scope, wait, external.getAll(token, wait)) };
    case 'calls':
      return { obtain: ({ whole, root }) => (whole.resolver ?? root.container!).calls(token, filter) };
    case 'current':
      return {
        obtain: (scope) => () => {
          const running = scope.root.running?.getStore() ?? scope.whole.resolver;
          if (!running) throw notRunning(need.token);
          return running.resolve(token);
        },
      };
  }
  if (external) return { obtain: (_scope, wait) => external.get(token, wait) };
  if (bindings.length === 0) return nothing;
  const input = single(bindings);
  if (need.kind === 'one') return input;
  return { obtain: (scope, wait) => attempt(() => input.obtain(scope, wait), skipFailure) };
}

function single(bindings: readonly Binding[]): Input {
  if (bindings.length > 1) return { obtain: (scope, wait) => firstWorking(bindings, scope, wait) };
  const source = bindings[0]!;
  return { source, obtain: (scope, wait) => instanceOf(source, scope, wait) };
}

/** An external factory fetches its own arguments and cannot wait, so those that are cached are started for it. */
function startedAhead({ need, bindings }: Wiring): Input {
  const cached = isDeferredNeed(need) ? [] : bindings.filter((each) => each.lifetime !== 'transient');
  if (need.kind === 'one' && cached[0] && cached.length === bindings.length) return single(cached);
  return { obtain: (scope, wait) => collect(cached, scope, wait) };
}
