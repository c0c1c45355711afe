import { PlugError, type Diagnostic } from '../../decorators/plug-error.js';
import { isExternal, type InstanceFactory } from '../catalog/definition.js';
import { diagnose, quote, shorten, type Finding } from '../catalog/diagnostic.js';
import { messageOf } from '../catalog/foreign.js';
import type { Entry, TokenRef } from '../catalog/entry.js';
import { cureForAmbiguity, several } from '../plan/choice.js';
import type { Plan } from '../plan/plan.js';

/** A plug's own failure. Collections and optional needs go on without that plug. */
export class PlugFailure extends PlugError {
  readonly #entry: Entry;
  readonly #diagnostic: Diagnostic;

  constructor(entry: Entry, diagnostic: Diagnostic) {
    super(diagnostic.code, diagnostic.message, diagnostic);
    this.#entry = entry;
    this.#diagnostic = diagnostic;
  }

  /** The usual `instanceof` asks for the prototype, which a thrown Proxy may refuse with an error. */
  static override [Symbol.hasInstance](value: unknown): value is PlugFailure {
    return #entry in Object(value);
  }

  get entry(): Entry {
    return this.#entry;
  }

  get diagnostic(): Diagnostic {
    return this.#diagnostic;
  }
}

/** The caller's mistake: a call that cannot be served in this way or at this time. It is never cached. */
export class UsageError extends PlugError {
  readonly #isUsageError = true;

  static override [Symbol.hasInstance](value: unknown): value is UsageError {
    return #isUsageError in Object(value) && (value as UsageError).#isUsageError;
  }
}

export function disposed(what: 'container' | 'scope'): UsageError {
  return new UsageError(
    'DISPOSED',
    `This ${what} is disposed. Finish all use of it before calling dispose().`,
  );
}

export function asyncRequired(entry: Entry, why: string): UsageError {
  const problem = `${quote(entry.displayName)} ${why}, and a synchronous call cannot wait.`;
  const cure = 'Use resolveAsync() or resolveAllAsync(), or each() or first() of calls.';
  return new UsageError(
    'ASYNC_REQUIRED',
    diagnose(entry, { code: 'ASYNC_REQUIRED', problem, cure }).message,
    entry,
  );
}

export function scopeRequired(entry: Entry): UsageError {
  const problem = `${quote(entry.displayName)} is scoped, and was asked for outside a scope.`;
  const cure = 'Resolve it, and whatever needs it, from container.createScope().';
  return new UsageError(
    'SCOPE_REQUIRED',
    diagnose(entry, { code: 'SCOPE_REQUIRED', problem, cure }).message,
    entry,
  );
}

export function notRunning(token: TokenRef): UsageError {
  const problem = `The getter from current(${token.name}) was called outside scope.run().`;
  return new UsageError('SCOPE_REQUIRED', `${problem} Call it from a method, in scope.run(() => ...).`);
}

export function neverSettles(entry: Entry, timeout: number): Diagnostic {
  const problem = `${quote(entry.displayName)} has a method "then", so resolveAsync() took it for a promise and waited ${timeout} ms.`;
  return diagnose(entry, { code: 'TIMEOUT', problem, cure: 'Rename the method, or use resolveAllAsync().' });
}

export function notProvided(token: TokenRef, plan: Plan): Diagnostic {
  return diagnose(
    {},
    {
      code: 'MISSING_DEPENDENCY',
      problem: `Nothing provides ${token.name}.`,
      cure: plan.howToProvide(token),
    },
  );
}

export function noneMatches(token: TokenRef, id: string | undefined, entries: readonly Entry[]): Diagnostic {
  const problem = `No implementation of ${token.name} ${id === undefined ? 'passes the filter' : `has the id ${quote(id)}`}.`;
  return diagnose(
    {},
    {
      code: 'NO_MATCH',
      problem,
      cure: `Choose from: ${shorten(entries.map((each) => each.id)).join(', ')}.`,
    },
  );
}

export function ambiguous(token: TokenRef, entries: readonly Entry[]): Diagnostic {
  const problem = `One ${token.name} was asked for, and ${several(entries)}`;
  return diagnose(
    {},
    {
      code: 'AMBIGUOUS',
      problem,
      cure: `Pass { id } to choose one, or use resolveAll(). ${cureForAmbiguity}`,
    },
  );
}

export function constructFailed(factory: InstanceFactory, cause: unknown): Finding {
  const [what, culprit] = isExternal(factory)
    ? ["the host's container could not build it", 'class or its registrations']
    : factory.type
      ? ['its constructor threw', 'constructor']
      : ['its factory threw', 'factory'];
  const cure = `Fix the ${culprit}. This diagnostic's cause has the stack.`;
  return { code: 'CONSTRUCT_FAILED', problem: `${what}: ${messageOf(cause)}`, cure, cause };
}

export const notInScope: Finding = {
  code: 'MISSING_DEPENDENCY',
  problem: 'this scope was given no value for it.',
  cure: 'Pass one, as in createScope([value(TheToken, ...)]).',
};

export const askedWhileBuilding: Finding = {
  code: 'CYCLE',
  problem: 'it was asked for while it was being built.',
  cure: 'In a cycle, call the getter from later() in a method, not in a constructor or onStart.',
};
