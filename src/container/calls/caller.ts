import type { Answer, CallOptions, Calls, Outcome, SyncCallOptions } from '../../../decorators/calls.js';
import { aBoolean, aFunction, check, checkOptions, type Rule } from '../../../decorators/rules.js';
import { diagnose, quote, toError, type Finding } from '../../catalog/diagnostic.js';
import type { Entry } from '../../catalog/entry.js';
import { isThenable, messageOf, notify } from '../../catalog/foreign.js';
import { traced } from '../../catalog/trace.js';
import { PlugFailure, UsageError } from '../errors.js';
import type { HookOptions } from '../hooks.js';
import { Pending, ignore } from '../pending.js';
import { Deadline, Overdue } from './deadline.js';

export interface Callee {
  readonly plug: Pick<Entry, 'id' | 'file' | 'displayName'>;
  /** Its instance, if that is at hand. */
  readonly value: unknown;
}

/** The plugs of one call. */
export interface Roster<C extends Callee> {
  readonly callees: readonly C[];
  readonly isOpen: boolean;
  /** Throws unless `isOpen`. */
  assertOpen(): void;
  /** Gives the instance, or a `Pending` for it if `wait` allows. */
  obtain(callee: C, wait: boolean): unknown;
  /** Says that a call that could wait is over. */
  release(): void;
}

/** Gives a promise only if `wait` allows. Unless the call `needsAll` of them, it should import no plug. */
export type OpenRoster<C extends Callee> = (
  wait: boolean,
  needsAll: boolean,
) => Roster<C> | Promise<Roster<C>>;

export interface CallerOptions extends Omit<HookOptions, 'channels'> {
  readonly channels: Pick<HookOptions['channels'], 'call'>;
  readonly strict: boolean;
}

type Call<T> = (plug: T) => unknown;

const aTimeout: Rule = [
  'a number of milliseconds above 0',
  (value) => typeof value === 'number' && value > 0,
];
const syncRules = { failFast: aBoolean };
const firstRules = { ...syncRules, timeout: aTimeout };
const eachRules = { ...firstRules, parallel: aBoolean };

/** Calls plugs, wherever they come from, and contains their faults. */
export class Caller<T, C extends Callee> implements Calls<T> {
  readonly #options: CallerOptions;
  readonly #open: OpenRoster<C>;

  constructor(options: CallerOptions, open: OpenRoster<C>) {
    this.#options = options;
    this.#open = open;
  }

  each<R>(call: (plug: T) => R, options?: CallOptions): Promise<Outcome<Awaited<R>>[]> {
    return this.#run(call, options, false) as Promise<Outcome<Awaited<R>>[]>;
  }

  async first<R>(call: (plug: T) => R, options?: CallOptions): Promise<Answer<Awaited<R>> | undefined> {
    return answerIn(await this.#run(call, options, true));
  }

  eachSync<R>(call: (plug: T) => R, options?: SyncCallOptions): Outcome<R>[] {
    return this.#runSync(call, options, false) as Outcome<R>[];
  }

  firstSync<R>(call: (plug: T) => R, options?: SyncCallOptions): Answer<R> | undefined {
    return answerIn(this.#runSync(call, options, true));
  }

  #runSync(call: Call<T>, options: SyncCallOptions | undefined, isFirst: boolean): Outcome<unknown>[] {
    checkCall(call, options, syncRules);
    const roster = this.#open(false, !isFirst) as Roster<C>;
    const { callees } = roster;
    const channel = this.#options.channels.call;
    const isTraced = channel?.hasSubscribers;
    const outcomes = Array<Outcome<unknown>>(isFirst ? 0 : callees.length);
    for (let at = 0; at < callees.length; at++) {
      const callee = callees[at]!;
      if (!roster.isOpen) roster.assertOpen();
      let instance = callee.value;
      let isReady = false;
      try {
        if (instance === undefined) instance = roster.obtain(callee, false);
        isReady = true;
        const value = isTraced ? this.#traced(callee, call, instance as T) : call(instance as T);
        if (typeof value === 'object' && isThenable(value)) refusePromise(value);
        outcomes[at] = { id: callee.plug.id, value };
        if (isFirst && value !== undefined) break;
      } catch (error) {
        outcomes[at] = this.#failed(callee, error, isReady, options);
      }
    }
    return outcomes;
  }

  /** A method of its own, because a closure in the loop would cost every call an allocation. */
  #traced({ plug }: C, call: Call<T>, instance: T): unknown {
    return traced(this.#options.channels.call!, plug, () => call(instance));
  }

  async #run(call: Call<T>, options: CallOptions | undefined, isFirst: boolean): Promise<Outcome<unknown>[]> {
    checkCall(call, options, isFirst ? firstRules : eachRules);
    const opened = this.#open(true, !isFirst);
    const roster = opened instanceof Promise ? await opened : opened;
    if (!options?.parallel) {
      try {
        return await this.#inTurn(roster, roster.callees, call, options, isFirst);
      } finally {
        roster.release();
      }
    }
    const runs = roster.callees.map((callee) => this.#inTurn(roster, [callee], call, options, false));
    void Promise.allSettled(runs).then(() => roster.release());
    return (await Promise.all(runs)).flat();
  }

  /** It goes on from its own `await` after a timeout, and so in the caller's async context and not the timer's. */
  async #inTurn(
    roster: Roster<C>,
    callees: readonly C[],
    call: Call<T>,
    options: CallOptions | undefined,
    isFirst: boolean,
  ): Promise<Outcome<unknown>[]> {
    const outcomes: Outcome<unknown>[] = [];
    const channel = this.#options.channels.call;
    const isDone = (): boolean => outcomes.length === callees.length || (isFirst && !!answerIn(outcomes));

    // One promise and one deadline serve as many plugs as are ready and answer well.
    const callFrom = (first: unknown): Promise<void> =>
      new Promise((resolve, reject) => {
        const deadline = new Deadline(this.#options, options?.timeout ?? this.#options.timeout, reject);
        const fail = (error: unknown): void => (deadline.end(), reject(error));
        /** Takes an answer, and gives the next instance if it can be called at once. */
        const record = (value: unknown): unknown => {
          outcomes.push({ id: callees[outcomes.length]!.plug.id, value });
          const goesOn = !isDone() && roster.isOpen && !channel?.hasSubscribers;
          return goesOn ? callees[outcomes.length]!.value : undefined;
        };
        const onAnswer = (value: unknown): void => {
          if (!deadline.hasPassed) callEach(record(value), false);
        };
        const callEach = (next: unknown, isOwed: boolean): void => {
          try {
            for (; isOwed || next !== undefined; isOwed = false) {
              const result = call(next as T);
              if (isThenable(result)) {
                deadline.restart();
                return void Promise.resolve(result).then(onAnswer, fail);
              }
              next = record(result);
            }
            deadline.end();
            resolve();
          } catch (error) {
            fail(error);
          }
        };
        callEach(first, true);
      });

    while (!isDone()) {
      const callee = callees[outcomes.length]!;
      let isReady = false;
      try {
        let instance = callee.value !== undefined ? callee.value : roster.obtain(callee, true);
        if (instance instanceof Pending) instance = (await instance.promise).value;
        roster.assertOpen();
        isReady = true;
        await (channel ? traced(channel, callee.plug, () => callFrom(instance)) : callFrom(instance));
      } catch (error) {
        outcomes.push(this.#failed(callees[outcomes.length]!, error, isReady, options));
      }
    }
    return outcomes;
  }

  /** Reports a plug that gave no answer. Throws if the call must not go on without it. */
  #failed({ plug }: C, cause: unknown, wasCalled: boolean, options?: SyncCallOptions): Outcome<unknown> {
    const isRefused = !wasCalled && cause instanceof UsageError;
    if (isRefused && cause.code !== 'SCOPE_REQUIRED') throw cause;
    const name = quote(plug.displayName);
    const isLate = cause instanceof Overdue;
    const finding: Finding = isLate
      ? {
          code: 'TIMEOUT',
          problem: `${name} had not answered a call after ${cause.milliseconds} ms.`,
          cure: 'Fix the plug, or raise the option "timeout" of the call.',
        }
      : {
          code: isRefused ? 'SCOPE_REQUIRED' : 'CALL_FAILED',
          problem: `${name} ${wasCalled ? 'failed in a call' : 'could not be called'}: ${messageOf(cause)}`,
          cure: isRefused
            ? 'Use the calls of a scope, or call in scope.run().'
            : "Fix the plug, or disable it. This diagnostic's cause has the stack.",
          cause,
        };
    const diagnostic = diagnose(plug, finding);
    // A plug that could not be built has its diagnostic already.
    if (wasCalled || !(cause instanceof PlugFailure)) this.#options.reporter.report(diagnostic);
    if (options?.failFast || this.#options.strict) throw toError(diagnostic);
    return { id: plug.id, error: isLate ? toError(diagnostic) : cause };
  }
}

function checkCall(call: unknown, options: unknown, rules: Readonly<Record<string, Rule>>): void {
  if (typeof call !== 'function') check('calls: the first argument', call, aFunction);
  if (options !== undefined) checkOptions('calls', options, rules);
}

function answerIn<R>(outcomes: readonly Outcome<unknown>[]): Answer<R> | undefined {
  const last = outcomes.at(-1);
  return last?.value === undefined ? undefined : (last as Answer<R>);
}

/** Taken as an answer, a promise would pass any veto, and its rejection would end the process. */
function refusePromise(promise: PromiseLike<unknown>): never {
  notify(() => promise, ignore);
  throw new UsageError(
    'ASYNC_REQUIRED',
    'it returned a promise, for which only each() and first() can wait.',
  );
}
