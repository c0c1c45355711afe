import type { PlugContext } from '../../decorators/plug-context.js';
import { aFunction, check } from '../../decorators/rules.js';
import type { Plan, Step } from '../plan/plan.js';
import { withDependents } from '../plan/reach.js';
import type { DisposalScope } from './disposal-scope.js';
import { stop, type Hook } from './hooks.js';

/** The context of the plug whose build is `owner`. */
export function contextOf(owner: DisposalScope): PlugContext {
  return (owner.context ??= newContext(owner));
}

function newContext(owner: DisposalScope): PlugContext {
  const origin = owner.holder!;
  const { entry } = origin;
  const { id, displayName, metadata = {}, file } = entry;
  const deferred: Hook[] = [];
  let hasRun = false;
  const undoAll = (): Promise<void> | undefined => {
    hasRun = true;
    return stop(deferred.splice(0).toReversed(), entry, owner.root.options);
  };

  // The scope is left with it only on first use, so that a transient that reads just the id is not kept.
  const controller = (): AbortController => {
    if (owner.controller) return owner.controller;
    owner.controller = new AbortController();
    hasRun = owner.hasEnded || owner.root.isDisposed || origin.isRetired;
    if (hasRun) owner.controller.abort();
    else owner.keep(origin, undoAll, true);
    return owner.controller;
  };

  return {
    id,
    displayName,
    metadata,
    file,
    get signal() {
      return controller().signal;
    },
    defer(undo) {
      check('PlugContext.defer(): its argument', undo, aFunction);
      controller();
      deferred.push(undo);
      if (hasRun) void undoAll();
    },
  };
}

const users = new WeakMap<Plan, ReadonlySet<Step>>();

/** Whether the step, or a transient that is built for it, may ask for a context. */
export function mayUseContext(step: Step, plan: Plan): boolean {
  const asks = ({ entry }: Step): boolean =>
    entry.lifetime === 'transient' && entry.needs.some(({ kind }) => kind === 'context');
  if (!users.has(plan)) users.set(plan, withDependents(plan.steps.filter(asks), plan));
  return users.get(plan)!.has(step);
}
