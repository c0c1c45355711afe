// Ways to get instances from bindings. Each gives a `Pending` only if `wait` allows.
import type { Token } from '../../decorators/contract.js';
import type { DisposalScope } from './disposal-scope.js';
import { PlugFailure } from './errors.js';
import type { Binding, Source } from './interfaces.js';
import { Pending, andThen, attempt, whenAll } from './pending.js';

export function take(source: Source, scope: DisposalScope): unknown {
  const { value } = source;
  return value === undefined ? source.get(scope) : value;
}

export function instanceOf(binding: Binding, scope: DisposalScope, wait: boolean): unknown {
  if (wait || binding.lifetime !== 'transient') return binding.obtain(scope, wait);
  scope.assertOpen();
  return binding.get(scope);
}

/** The instance of the first binding that works. If none does, it fails as the first did. */
export function firstWorking(
  [first, ...standby]: readonly Binding[],
  scope: DisposalScope,
  wait: boolean,
): unknown {
  if (standby.length === 0) return instanceOf(first!, scope, wait);
  return attempt(
    () => instanceOf(first!, scope, wait),
    (error) => {
      skipFailure(error);
      return attempt(
        () => firstWorking(standby, scope, wait),
        (later) => {
          throw later instanceof PlugFailure ? error : later;
        },
      );
    },
  );
}

export function skipFailure(error: unknown): void {
  if (!(error instanceof PlugFailure)) throw error;
}

/** A plug in a collection is built for itself, and not for whoever holds the collection. */
export function scopeForMember({ lifetime, plug }: Binding, scope: DisposalScope): DisposalScope {
  return scope.owner && lifetime === 'transient' && plug.kind === 'plug' ? scope.part() : scope;
}

const skipped = Symbol('skipped');

/** The instances of the bindings that work, after `first`. `onError` throws for an error that must not be skipped. */
export function collect(
  bindings: readonly Binding[],
  scope: DisposalScope,
  wait: boolean,
  first: unknown = [],
  onError: (error: unknown, binding: Binding) => void = skipFailure,
): unknown {
  const results = bindings.map((binding) =>
    binding.value !== undefined
      ? binding.value
      : attempt(
          () => instanceOf(binding, scopeForMember(binding, scope), wait),
          (error) => (onError(error, binding), skipped),
        ),
  );
  return whenAll(results, (values) =>
    andThen(first, (ahead) => [...(ahead as unknown[]), ...values.filter((each) => each !== skipped)]),
  );
}

/** Prepares one binding and gets its instance. If that leads to a newer table, it takes the one with its id there. */
export function prepareAndObtain(binding: Binding, token: Token, scope: DisposalScope): unknown {
  const { table } = binding.core;
  const { preparer } = table.options;
  if (!preparer || binding.parts.every((each) => each.isPrepared)) return binding.obtain(scope, true);
  const requester = { table, scope };
  const pick = (): Binding[] =>
    requester.table === table
      ? [binding]
      : requester.table.lookUp(token, 'all').bindings.filter(({ plug }) => plug.id === binding.plug.id);
  return andThen(Pending.of(preparer.prepare(requester, token, pick)), () =>
    (pick()[0] ?? binding).obtain(scope, true),
  );
}
