// A factory, a wrapper or a constructor may return an instance that is running already, or a Proxy of one.
import { wrappedBy } from '../catalog/entry.js';
import { probe, read } from '../catalog/foreign.js';
import type { DisposalRoot, DisposalScope, Stop } from './disposal-scope.js';
import { mayHaveHooks, start, startHookOf, stop, stopHooksOf, type Hook } from './hooks.js';
import type { Binding } from './interfaces.js';
import { andThen, attempt } from './pending.js';

/** An instance with hooks, from its start to its stop. */
interface Claim {
  /** The instance, or a `Pending` for it. */
  ready: unknown;
  /** If it has a stop hook: where it was started, and a way to share it. It stops when its last holder does. */
  home?: DisposalScope;
  hold?: () => Stop;
}

const claimsByRoot = new WeakMap<DisposalRoot, WeakMap<object, Claim>>();
const marker = Symbol('plugwell');

function claimsOf({ root }: DisposalScope): WeakMap<object, Claim> {
  return claimsByRoot.get(root) ?? claimsByRoot.set(root, new WeakMap()).get(root)!;
}

/** Says that the instance is the host's to start and stop, whoever hands it on. */
export function leaveToHost(instance: unknown, scope: DisposalScope): void {
  if (Object(instance) === instance && !claimsOf(scope).has(instance as object))
    claimsOf(scope).set(instance as object, { ready: instance });
}

/** Stops what a factory made too late, unless it is in use. */
export function stopUnclaimed(instance: unknown, { entry }: Binding, scope: DisposalScope): void {
  if (!claimsOf(scope).has(instance as object)) void stop(stopHooksOf(instance), entry, scope.root.options);
}

/**
 * Starts the instance unless it is running, and leaves it with `scope` to stop. Returns it, or a `Pending` for
 * it. `values` are what it was made from.
 */
export function startOnce(
  binding: Binding,
  instance: unknown,
  scope: DisposalScope,
  values: readonly unknown[],
  calledStart?: Hook,
): unknown {
  if (!mayHaveHooks(instance)) return instance;
  const claims = claimsOf(scope);
  const key = instance as object;
  const known = claims.get(key);
  const isOrdinary = !wrappedBy(binding.entry) && probe(() => instance instanceof binding.factory!.type!);
  const received = isOrdinary ? [] : spreadCollections(binding, values);
  if (known || received.includes(instance) || (!isOrdinary && isScopedIn(scope, instance))) {
    binding.handsOn = true;
    return known ? share(known, binding, scope) : instance;
  }

  const original = received.find((each) => forwardsTo(instance, each));
  if (original) binding.handsOn = true;
  const { entry } = binding;
  const { options } = scope.root;
  const end: Stop = () => (claims.delete(key), stop(stopHooksOf(instance, original), entry, options));
  const claim: Claim = { ready: instance };
  const keep = (): unknown => {
    claim.ready = instance;
    // `onStart` may have set the stop hook.
    if (stopHooksOf(instance, original).length === 0) return instance;
    let holders = 0;
    claim.home = scope.whole;
    claim.hold = () => (holders++, () => (--holders === 0 ? end() : undefined));
    scope.keep(binding, claim.hold());
    return instance;
  };

  claims.set(key, claim);
  const onStart = calledStart ?? startHookOf(instance, original);
  if (!onStart) return keep();
  return (claim.ready = attempt(
    () => andThen(start(instance, onStart, entry, options, end), keep),
    (error) => {
      claims.delete(key);
      throw error;
    },
  ));
}

function share(claim: Claim, binding: Binding, scope: DisposalScope): unknown {
  return andThen(claim.ready, (instance) => {
    const { home, hold } = claim;
    const isOutlived =
      home === scope.whole
        ? binding.lifetime === 'transient'
        : home?.kind === 'singleton' && scope.kind !== 'singleton';
    if (hold && !isOutlived) scope.keep(binding, hold());
    return instance;
  });
}

function spreadCollections({ entry }: Binding, values: readonly unknown[]): unknown[] {
  return values.flatMap((value, at) => (entry.needs[at]!.kind === 'all' ? value : [value]));
}

/** A hot class records no claim for its scoped instances, as they can be found here. */
function isScopedIn({ whole }: DisposalScope, instance: unknown): boolean {
  return [...(whole.slots?.values() ?? [])].some(({ content }) => content === instance);
}

/** Nothing tells a Proxy from its target but this: what is put on the one shows on the other. */
function forwardsTo(instance: unknown, other: unknown): boolean {
  const target = other as object;
  if (!mayHaveHooks(target)) return false;
  probe(() => Reflect.defineProperty(target, marker, { value: true, configurable: true }));
  const shows = read(instance, marker) === true;
  probe(() => Reflect.deleteProperty(target, marker));
  return shows;
}
