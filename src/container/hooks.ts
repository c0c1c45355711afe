import { diagnose, leftOut, quote } from '../catalog/diagnostic.js';
import type { Entry } from '../catalog/entry.js';
import {
  isThenable,
  messageOf,
  probe,
  read,
  timedOut,
  tryAwait,
  tryCall,
  within,
} from '../catalog/foreign.js';
import type { Attempt } from '../catalog/foreign.js';
import { traced, type Channels } from '../catalog/trace.js';
import { PlugFailure } from './errors.js';
import { Pending, attempt, ignore } from './pending.js';
import type { Reporter } from './reporter.js';

/** What running a start or stop hook takes. */
export interface HookOptions {
  readonly reporter: Reporter;
  readonly channels: Channels;
  /** Milliseconds for one start or stop. */
  readonly timeout: number;
}

/** A function that is bound to its instance. */
export type Hook = () => unknown;

type Members = Partial<Record<PropertyKey, unknown>>;

/** Node 20 and browsers without these symbols get the ones that compilers fall back on. */
export const asyncDispose: typeof Symbol.asyncDispose = (Symbol.asyncDispose ??
  Symbol.for('Symbol.asyncDispose')) as never;
export const dispose: symbol = Symbol.dispose ?? Symbol.for('Symbol.dispose');

/** Each name is read in a place of its own, which the engine makes several times faster than `methodOf`. */
export function mayHaveHooks(instance: unknown): boolean {
  const hooks = instance as Members | undefined;
  try {
    return (
      (hooks?.['onStart'] ?? hooks?.['onStop'] ?? hooks?.[asyncDispose] ?? hooks?.[dispose]) !== undefined
    );
  } catch {
    return true;
  }
}

/** Whether the class is known to start asynchronously, before anything is built. */
export function hasAsyncStart(prototype: unknown): boolean {
  return probe(() => read(prototype, 'onStart')?.constructor.name) === 'AsyncFunction';
}

/** `original` is the instance that this one forwards to. Its hooks are not this one's to run. */
function methodOf(instance: unknown, name: PropertyKey, original: unknown): Function | undefined {
  try {
    const method = (instance as Members | undefined)?.[name];
    if (typeof method !== 'function') return undefined;
    const declared = original && read(original, name) && declaredIn(original, name);
    return declared && declared === (declaredIn(instance, name) ?? declared) ? undefined : method;
  } catch (error) {
    return hookThatFails(instance, name, error);
  }
}

/** A getter that throws is a hook that fails. A Proxy that throws for what it lacks has no such hook. */
function hookThatFails(instance: unknown, name: PropertyKey, error: unknown): Hook | undefined {
  if (!probe(() => name in (instance as object))) return undefined;
  return () => {
    throw error;
  };
}

/** The member as it is written, past any `get` trap. */
function declaredIn(instance: unknown, name: PropertyKey): unknown {
  return Object.getOwnPropertyDescriptor(instance, name)?.value ?? Object.getPrototypeOf(instance)?.[name];
}

export function startHookOf(instance: unknown, original?: unknown): Hook | undefined {
  const onStart = methodOf(instance, 'onStart', original);
  return onStart && (() => onStart.call(instance));
}

/** `onStop`, then the dispose method. */
export function stopHooksOf(instance: unknown, original?: unknown): Hook[] {
  const onStop = methodOf(instance, 'onStop', original);
  const last = methodOf(instance, asyncDispose, original) ?? methodOf(instance, dispose, original);
  const hooks: Hook[] = onStop ? [() => onStop.call(instance)] : [];
  if (last && last !== onStop) hooks.push(() => last.call(instance));
  return hooks;
}

/** Runs `onStart`. Returns the instance or a {@link Pending} for it, and fails with a {@link PlugFailure}. */
export function start(
  instance: unknown,
  onStart: Hook,
  entry: Entry,
  options: HookOptions,
  onLate: () => unknown,
): unknown {
  return attempt(
    () => {
      const result = traced(options.channels.start, entry, onStart);
      if (!isThenable(result)) return instance;
      const started = Promise.resolve(result).then(() => ({ value: instance }));
      return inTime(new Pending(started), entry, options, onLate);
    },
    (cause) => {
      if (cause instanceof PlugFailure && cause.entry === entry) throw cause;
      const problem = `its onStart failed: ${messageOf(cause)}`;
      throw new PlugFailure(
        entry,
        leftOut(entry, { code: 'START_FAILED', problem, cure: 'Fix onStart, or disable the plug.', cause }),
      );
    },
  );
}

/** Gives up on an instance that is not ready in time. If it gets ready after all, it goes to `onLate`. */
export function inTime(
  pending: Pending,
  entry: Entry,
  { timeout }: HookOptions,
  onLate: (instance: unknown) => unknown,
): Pending {
  const raced = within(timeout, pending.promise).then((outcome) => {
    if (outcome !== timedOut) return pending.promise;
    pending.promise.then(({ value }) => onLate(value), ignore);
    const problem = `it had not started after ${timeout} ms.`;
    const cure = 'Move slow work out of its start, or raise the option "timeout".';
    throw new PlugFailure(entry, leftOut(entry, { code: 'TIMEOUT', problem, cure }));
  });
  return new Pending(raced);
}

/** Takes the hooks out of the array and runs them in turn. Never rejects, and gives a promise only if one of them does. */
export function stop(hooks: Hook[], entry: Entry, options: HookOptions): Promise<void> | undefined {
  const hook = hooks.shift();
  if (!hook) return undefined;
  const called = tryCall(() => traced(options.channels.stop, entry, hook));
  const next = (outcome: Attempt<unknown>): Promise<void> | undefined => {
    if (!outcome.ok) reportStop(outcome.error, entry, options);
    return stop(hooks, entry, options);
  };
  return called.ok && isThenable(called.value)
    ? tryAwait(() => called.value, options.timeout).then(next)
    : next(called);
}

function reportStop(cause: unknown, entry: Entry, { reporter, timeout }: HookOptions): void {
  const name = quote(entry.displayName);
  reporter.report(
    diagnose(
      entry,
      cause === timedOut
        ? {
            code: 'TIMEOUT',
            problem: `${name} had not stopped after ${timeout} ms, and the others went on stopping.`,
            cure: 'Fix its stop, or raise the option "timeout".',
          }
        : {
            code: 'STOP_FAILED',
            problem: `${name} failed to stop: ${messageOf(cause)}`,
            cure: 'Fix its stop: what it holds may still be open.',
            cause,
          },
    ),
  );
}
