import { asyncDispose, dispose } from './hooks.js';
import type { ConstructorSpec, Getter } from './interfaces.js';

let count = 0;

const hasStopHook = '(instance.onStop ?? instance[asyncDispose] ?? instance[dispose]) !== undefined';

/**
 * The closure of fast-constructor.ts as a function of its own, in which the engine can inline `new`, the fields
 * and the hooks, as it sees only one class. Nothing of a plug's goes into the text. Gives `undefined` where
 * generating code is forbidden.
 */
export function generateConstructor(spec: ConstructorSpec): Getter | undefined {
  const { Type, sources, arity, fields, members, channels, slowly, start, keep, fail } = spec;
  const given: Record<string, unknown> = {
    Type,
    constructs: channels.construct,
    starts: channels.start,
    slowly,
    start,
    keep,
    fail,
    threw,
    returned,
    asyncDispose,
    dispose,
  };
  const name = (value: unknown): string => {
    const key = `given${Object.keys(given).length}`;
    given[key] = value;
    return key;
  };
  const takes = sources
    .map(name)
    .map(
      (source, at) =>
        `const v${at} = ${source}.value === undefined ? ${source}.get(scope) : ${source}.value;`,
    );
  const sets = fields.map(({ site, set }, at) =>
    String(site).startsWith('#')
      ? `${name(set)}(instance, v${arity + at});`
      : `instance[${name(site)}] = v${arity + at};`,
  );

  // The count keeps the text unique: functions of equal text would share what the engine learns of them.
  // A transient that is built in a part of a scope may be handed on from there, so `start` must record it.
  const text = `'use strict'; return function construct${++count}(scope) {
    if (constructs.hasSubscribers) return slowly(scope);
    const mark = scope.root.kept;
    let isConstructing = false;
    try {
      ${takes.join('\n')}
      isConstructing = true;
      const instance = new Type(${Array.from({ length: arity }, (_, at) => `v${at}`)});
      ${sets.join('\n')}
      isConstructing = false;
      ${members.map((member) => `if (!(${name(member)} in instance)) return start(instance, scope);`).join('\n')}
      let onStart, stops;
      try {
        onStart = instance.onStart;
        stops = ${hasStopHook};
      } catch {
        return start(instance, scope);
      }
      if (onStart === undefined && !stops) return instance;
      if (${spec.isTransient} && scope.whole !== scope || starts.hasSubscribers) return start(instance, scope);
      if (typeof onStart === 'function') {
        let result;
        try {
          result = instance.onStart();
          stops = ${hasStopHook};
        } catch (error) {
          return start(instance, scope, threw(error));
        }
        if (result !== undefined) return start(instance, scope, returned(result));
      }
      if (stops) keep(instance, scope);
      return instance;
    } catch (error) {
      throw fail(error, isConstructing, scope, mark);
    }
  };`;
  try {
    return new Function(...Object.keys(given), text)(...Object.values(given)) as Getter;
  } catch {
    return undefined;
  }
}

// These are made outside the generated function, where a closure would cost every construction an allocation.
const returned = (result: unknown) => (): unknown => result;
const threw = (error: unknown) => (): never => {
  throw error;
};
