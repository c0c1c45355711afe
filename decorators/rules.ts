import { PlugError } from './plug-error.js';

/** What an option must be: in words for the error, and as a test. */
export type Rule = readonly [expected: string, test: (value: unknown) => boolean];
export type Rules<Options> = Readonly<Record<keyof Options, Rule>>;

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export const aString: Rule = ['a non-empty string', (value) => typeof value === 'string' && value !== ''];
export const aBoolean: Rule = ['true or false', (value) => typeof value === 'boolean'];
export const aFunction: Rule = ['a function', (value) => typeof value === 'function'];
export const anObject: Rule = ['an object', isRecord];
export const anArray: Rule = ['an array', Array.isArray];
export const aVersion: Rule = [
  "a version such as '1.2.0'",
  (value) => typeof value === 'string' && /^\d+\.\d+\.\d+(-[\w.-]+)?(\+[\w.-]+)?$/.test(value),
];

export function oneOf(...choices: readonly string[]): Rule {
  return [`one of '${choices.join("', '")}'`, (value) => choices.includes(value as string)];
}

export function arrayOf([expected, test]: Rule): Rule {
  return [`an array, each item ${expected}`, (value) => Array.isArray(value) && value.every(test)];
}

/** Throws `INVALID_OPTION` unless `value` keeps the rule. */
export function check(place: string, value: unknown, [expected, test]: Rule): void {
  if (test(value)) return;
  throw new PlugError('INVALID_OPTION', `${place} must be ${expected}, but is ${sketch(value)}.`);
}

/** Refuses, by name, an option that is unknown or of the wrong type. `undefined` counts as not given. */
export function checkOptions(place: string, options: unknown, rules: Readonly<Record<string, Rule>>): void {
  check(`${place}: the options`, options, anObject);
  for (const [name, value] of Object.entries(options as object)) {
    const rule = Object.hasOwn(rules, name) ? rules[name] : undefined;
    if (!rule) throw unknownOption(place, name, Object.keys(rules));
    if (value !== undefined) check(`${place}: the option "${name}"`, value, rule);
  }
}

function unknownOption(place: string, name: string, known: readonly string[]): PlugError {
  const stem = name.slice(0, 3).toLowerCase();
  const near = known.filter((each) => each.startsWith(stem));
  const cure =
    near.length > 0 ? `Did you mean "${near.join('" or "')}"?` : `Use one of: ${known.join(', ')}.`;
  return new PlugError('INVALID_OPTION', `${place}: there is no option ${JSON.stringify(name)}. ${cure}`);
}

function sketch(value: unknown, nested: boolean = false): string {
  if (Array.isArray(value))
    return nested ? 'an array' : `[${value.map((item) => sketch(item, true)).join(', ')}]`;
  if (typeof value === 'function') return 'a function';
  if (isRecord(value)) return 'an object';
  return typeof value === 'string' ? JSON.stringify(value) : String(value);
}
