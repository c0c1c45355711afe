import type { Filter, PlugInfo } from '../../decorators/dependency.js';
import { PlugError, type Diagnostic } from '../../decorators/plug-error.js';
import { diagnose, quote, toError, toOneError } from '../catalog/diagnostic.js';
import type { Entry } from '../catalog/entry.js';
import { isThenable, messageOf, notify, tryCall } from '../catalog/foreign.js';
import type { Plan } from '../plan/plan.js';
import { noneMatches, notProvided } from './errors.js';
import type { Binding, ContainerOptions, Implementations } from './interfaces.js';
import { ignore } from './pending.js';

const indexes = new WeakMap<Implementations, ReadonlyMap<string, readonly Binding[]>>();

/** The implementations that pass the filter. */
export function narrow(found: Implementations, filter: Filter | undefined): readonly Binding[] {
  if (!filter) return found.bindings;
  const { id, where } = filter;
  const named = id === undefined ? found.bindings : (indexOf(found).get(id) ?? []);
  return where ? named.filter((each) => passes(where, each.info, each.plug, each.table.options)) : named;
}

function indexOf(found: Implementations): ReadonlyMap<string, readonly Binding[]> {
  if (!indexes.has(found)) indexes.set(found, new Map(found.bindings.map((each) => [each.plug.id, [each]])));
  return indexes.get(found)!;
}

/** One plug's odd metadata must not cost the host the others, so a `where` that throws only leaves that plug out. */
export function passes(
  where: NonNullable<Filter['where']>,
  info: PlugInfo,
  plug: Entry,
  { reporter, strict }: Pick<ContainerOptions, 'reporter' | 'strict'>,
): boolean {
  const asked = tryCall(() => where(info));
  if (asked.ok) {
    if (!isThenable(asked.value)) return asked.value;
    notify(() => asked.value, ignore);
    throw new PlugError(
      'INVALID_OPTION',
      'The filter\'s "where" returned a promise. Have it return true or false.',
    );
  }
  const problem = `${quote(plug.displayName)} was passed over, as a filter's "where" threw for it: ${messageOf(asked.error)}`;
  const cure = "Fix the filter, or the plug's metadata.";
  const diagnostic = diagnose(plug, { code: 'INVALID_OPTION', problem, cure, cause: asked.error });
  reporter.report(diagnostic);
  if (strict) throw toError(diagnostic);
  return false;
}

/** Why no implementation passed. */
export function whyNone(
  { token, bindings, leftOut }: Implementations,
  filter: Filter | undefined,
  plan: Plan,
): Diagnostic {
  const isMeant = (id: string): boolean =>
    filter?.id === undefined ? bindings.length === 0 : id === filter.id;
  const reason = [...leftOut].find(([entry]) => isMeant(entry.id))?.[1];
  if (reason) return reason;
  const entries = bindings.map((each) => each.plug);
  return bindings.length === 0 ? notProvided(token, plan) : noneMatches(token, filter?.id, entries);
}

/** Under `strict`, a collection is whole or it is an error. */
export function assertWhole({ token, leftOut }: Implementations): void {
  const errors = [...leftOut.values()].filter((each) => each.severity === 'error');
  if (errors.length > 0) throw toOneError(`Some implementations of ${token.name} were left out:`, errors);
}
