import { aToken, type Class, type MetadataOf, type Token } from './contract.js';
import { declarationOf, declare, type Declaration, type PlugOptions } from './declaration.js';
import type { Arguments, Dependency } from './dependency.js';
import { PlugError } from './plug-error.js';
import {
  aBoolean,
  aString,
  aVersion,
  anArray,
  anObject,
  check,
  checkOptions,
  isRecord,
  oneOf,
} from './rules.js';
import type { Rule, Rules } from './rules.js';
import { isSchema } from './schema.js';

type Contracts = Token | readonly Token[];
type Each<C> = C extends readonly (infer K)[] ? K : C;

/** Turns a union of one-parameter functions into the intersection of their parameters. */
type Every<Takers> = [Takers] extends [(value: infer Both) => void] ? Both : never;
type InstanceTaker<K> = K extends Class<infer T> ? (value: T) => void : (value: unknown) => void;
type MetadataTaker<K> = K extends unknown ? (value: MetadataOf<K>) => void : never;

type Fits<K, List extends readonly unknown[]> = [List] extends [never]
  ? unknown
  : K extends abstract new (...args: infer Parameters) => unknown
    ? Arguments<List> extends Parameters
      ? unknown
      : { 'the inject list does not fit this constructor; it passes': Arguments<List> }
    : unknown;

/** A class decorator of either style, and a plain function that returns the class. */
type Decorator<T = unknown, List extends readonly unknown[] = never> = <K extends new (...args: never) => T>(
  cls: K & Fits<K, List>,
  context?: ClassDecoratorContext,
) => K;

interface Marker {
  <const C extends Contracts, const List extends readonly Dependency[] = never>(
    contracts: C,
    options?: PlugOptions<List, Every<MetadataTaker<Each<C>>>>,
  ): Decorator<Every<InstanceTaker<Each<C>>>, List>;
  <const List extends readonly Dependency[] = never>(
    ...args: [options?: PlugOptions<List>] | [contracts: undefined, options: PlugOptions<List>]
  ): Decorator<unknown, List>;
}

const firstArgument = Symbol.for('plugwell.firstArgument');

export const aLifetime: Rule = oneOf('singleton', 'scoped', 'transient');
const ids: Rule = ['an id or an array of ids', (value) => [value].flat().every(aString[1])];
const aClass: Rule = ['a class', (value) => typeof value === 'function' && value.prototype !== undefined];
const text: Rule = ['a string', (value) => typeof value === 'string'];

const rules: Rules<PlugOptions> = {
  id: aString,
  version: aVersion,
  inject: anArray,
  lifetime: aLifetime,
  order: ['a number', Number.isFinite],
  before: ids,
  after: ids,
  requires: [
    'an object of version ranges by id',
    (value) => isRecord(value) && Object.values(value).every(aString[1]),
  ],
  metadata: anObject,
  exclusive: aBoolean,
  fallback: aBoolean,
  settings: ['a Standard Schema', isSchema],
};

/**
 * Marks a plug of one contract or of several. With none, the class implements every contract whose
 * members it has. Throws `INVALID_OPTION` on a wrong option, which costs the file that holds the class.
 */
export const Plug: Marker = marker('@Plug', 'plug');

/** Like {@link Plug}, for a class that is found and injectable but not listed by `plugs()`. */
export const Service: Marker = marker('@Service', 'service');

/** The name that a menu shows. Alone, it also marks the class as a plug. */
export function PlugDisplayName(displayName: string): Decorator {
  check('@PlugDisplayName: its argument', displayName, text);
  return decorator('@PlugDisplayName', () => ({ displayName }));
}

/** The line that a menu shows beneath the name. Alone, it also marks the class as a plug. */
export function PlugDescription(description: string): Decorator {
  check('@PlugDescription: its argument', description, text);
  return decorator('@PlugDescription', () => ({ description }));
}

function marker(name: string, kind: 'plug' | 'service'): Marker {
  return (...args: unknown[]) => {
    const made = decorator(name, (cls) => declarationFor(`${name} on ${cls.name}`, cls, kind, args));
    return typeof args[0] === 'function' ? Object.assign(made, { [firstArgument]: args[0] }) : made;
  };
}

/** Written without parentheses, `@Plug` takes the class for a contract, and what it returns takes the class's place. */
export function swallowedClassOf(exported: object): Class | undefined {
  return Reflect.get(exported, firstArgument);
}

function declarationFor(
  place: string,
  cls: Class,
  kind: 'plug' | 'service',
  args: readonly unknown[],
): Declaration {
  const onlyOptions = args.length === 0 || isRecord(args[0]);
  const [named, options = {}] = onlyOptions ? [[], args[0]] : args;
  // A lone `undefined` is a contract lost to a wrong or circular import, not a wish to name none.
  const contracts = named === undefined && args.length > 1 ? [] : [named].flat();
  for (const each of contracts) check(`${place}: what it implements`, each, aToken);
  checkOptions(place, options, rules);
  if (declarationOf(cls)?.kind) {
    const cure = 'Mark it once, with an array of its contracts.';
    throw new PlugError('INVALID_OPTION', `${place}: the class is already marked. ${cure}`);
  }
  return { kind, contracts, options } as Declaration;
}

function decorator(name: string, say: (cls: Class) => Declaration): Decorator {
  return (cls) => {
    check(`What ${name} decorates`, cls, aClass);
    declare(cls, say(cls));
    return cls;
  };
}
