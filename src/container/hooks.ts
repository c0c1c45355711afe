import { diagnose, leftOut, messageOf, quote } from '../catalog/diagnostic.js';
import type { Entry } from '../catalog/entry.js';
import { traced, type Channels } from '../catalog/trace.js';
import { PlugFailure } from './errors.js';
import { Pending, attempt, ignore, isThenable, timedOut, within } from './pending.js';
import type { Reporter } from './reporter.js';

/** What running a start or stop hook takes. */
export interface HookOptions {
  readonly reporter: Reporter;
  readonly channels: Channels;
  /** Milliseconds for one start or stop. */
  readonly timeout: number;
}

type Hook = (this: unknown) => unknown;

/** Node 20 and browsers without these symbols get the ones that compilers fall back on. */
export const asyncDispose: typeof Symbol.asyncDispose = (Symbol.asyncDispose ??
  Symbol.for('Symbol.asyncDispose')) as never;
const dispose = Symbol.dispose ?? Symbol.for('Symbol.dispose');

function hookOf(instance: unknown, name: PropertyKey): Hook | undefined {
  const hook = (instance as Record<PropertyKey, unknown> | undefined)?.[name];
  return typeof hook === 'function' ? (hook as Hook) : undefined;
}

/** Each name is read in a place of its own, which the engine makes several times faster than `hookOf`. */
export function hasHooks(instance: unknown): boolean {
  const hooks = instance as Partial<Record<PropertyKey, unknown>> | undefined;
  return (hooks?.['onStart'] ?? hooks?.['onStop'] ?? hooks?.[asyncDispose] ?? hooks?.[dispose]) !== undefined;
}

/** Whether the class is known to start asynchronously, before anything is built. */
export function hasAsyncStart(prototype: unknown): boolean {
  return hookOf(prototype, 'onStart')?.constructor.name === 'AsyncFunction';
}

export function hasStop(instance: unknown): boolean {
  return (
    (hookOf(instance, 'onStop') ?? hookOf(instance, asyncDispose) ?? hookOf(instance, dispose)) !== undefined
  );
}

/** Runs `onStart`. Returns the instance or a {@link Pending} for it, and fails with a {@link PlugFailure}. */
export function start(instance: unknown, entry: Entry, options: HookOptions): unknown {
  const onStart = hookOf(instance, 'onStart');
  if (!onStart) return instance;
  return attempt(
    () => {
      const result = traced(options.channels.start, entry, () => onStart.call(instance));
      if (!isThenable(result)) return instance;
      const started = Promise.resolve(result).then(() => ({ value: instance }));
      return inTime(new Pending(started), entry, options);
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

/** Gives up on an instance that is not ready in time. If it gets ready after all, it is stopped at once. */
export function inTime(pending: Pending, entry: Entry, options: HookOptions): Pending {
  const raced = within(options.timeout, pending.promise).then((outcome) => {
    if (outcome !== timedOut) return pending.promise;
    pending.promise.then(({ value }) => stop(value, entry, options), ignore);
    const problem = `it had not started after ${options.timeout} ms.`;
    const cure = 'Move slow work out of its start, or raise the option "timeout".';
    throw new PlugFailure(entry, leftOut(entry, { code: 'TIMEOUT', problem, cure }));
  });
  return new Pending(raced);
}

/** Runs `onStop`, then the dispose method. Never rejects. */
export async function stop(instance: unknown, entry: Entry, options: HookOptions): Promise<void> {
  const { channels, reporter, timeout } = options;
  const name = quote(entry.displayName);
  for (const hook of new Set([
    hookOf(instance, 'onStop'),
    hookOf(instance, asyncDispose) ?? hookOf(instance, dispose),
  ])) {
    if (!hook) continue;
    try {
      const result = traced(channels.stop, entry, () => hook.call(instance));
      if (!isThenable(result) || (await within(timeout, result)) !== timedOut) continue;
      const problem = `${name} had not stopped after ${timeout} ms, and the others went on stopping.`;
      reporter.report(
        diagnose(entry, { code: 'TIMEOUT', problem, cure: 'Fix its stop, or raise the option "timeout".' }),
      );
    } catch (cause) {
      const problem = `${name} failed to stop: ${messageOf(cause)}`;
      reporter.report(
        diagnose(entry, {
          code: 'STOP_FAILED',
          problem,
          cure: 'Fix its stop: what it holds may still be open.',
          cause,
        }),
      );
    }
  }
}
