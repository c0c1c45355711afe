import type { ConstructorSpec, Getter } from './interfaces.js';

let count = 0;

/**
 * The closure of fast-constructor.ts as a function of its own, whose `new` the engine can inline as it sees
 * only one class. Nothing but numbers goes into the text. Gives `undefined` where generating code is forbidden.
 */
export function generateConstructor({
  Type,
  sources,
  channel,
  slowly,
  fail,
}: ConstructorSpec): Getter | undefined {
  const each = (write: (at: number) => string): string[] => sources.map((_, at) => write(at));
  // The count keeps the text unique: functions of equal text would share what the engine learns of them.
  const text = `return function construct${++count}(scope) {
    if (channel.hasSubscribers) return slowly(scope);
    let hasArguments = false;
    try {
      ${each((at) => `const v${at} = s${at}.value === undefined ? s${at}.get(scope) : s${at}.value;`).join('\n')}
      hasArguments = true;
      return new Type(${each((at) => `v${at}`)});
    } catch (error) {
      throw fail(error, hasArguments);
    }
  };`;
  try {
    const make = new Function('Type', 'channel', 'slowly', 'fail', ...each((at) => `s${at}`), text);
    return make(Type, channel, slowly, fail, ...sources) as Getter;
  } catch {
    return undefined;
  }
}
