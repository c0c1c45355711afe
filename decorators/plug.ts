import { aToken, type Class } from './contract.js';
import { declarationOf, declare, markedMethodsHeldBy, markedNames, passMarksOn } from './declaration.js';
import type { Declaration, PlugOptions } from './declaration.js';
import { PlugError } from './plug-error.js';
import type { Decorator, Marker } from './plug-types.js';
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

/** What one decorator adds to the marks that its class or method has already. */
type Marks = (target: string, earlier: Declaration | undefined, isMethod?: true) => Declaration;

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

const ofTheClass: Rule = ["on the method's class", () => false];
const methodRules: Rules<PlugOptions> = {
  ...rules,
  inject: ofTheClass,
  lifetime: ofTheClass,
  exclusive: ofTheClass,
  settings: ofTheClass,
};

/**
 * Marks a class or a method as a plug of one contract or of several. With none, a class implements every
 * contract whose members it has. Throws `INVALID_OPTION` on a wrong option, which costs the file that holds it.
 */
export const Plug: Marker = marker('@Plug', 'plug');

/** Like {@link Plug}, for what is found and injectable but not listed by `plugs()`. */
export const Service: Marker = marker('@Service', 'service');

/** The name that a menu shows. Alone, it also marks the class or method as a plug. */
export function PlugDisplayName(displayName: string): Decorator {
  check('@PlugDisplayName: its argument', displayName, text);
  return decorator('@PlugDisplayName', () => ({ displayName }));
}

/** The line that a menu shows beneath the name. Alone, it also marks the class or method as a plug. */
export function PlugDescription(description: string): Decorator {
  check('@PlugDescription: its argument', description, text);
  return decorator('@PlugDescription', () => ({ description }));
}

function marker(name: string, kind: 'plug' | 'service'): Marker {
  return ((...args: unknown[]) => {
    const made = decorator(name, (target, earlier, isMethod) => {
      const place = `${name} on ${target}`;
      const onlyOptions = args.length === 0 || isRecord(args[0]);
      const [named, options = {}] = onlyOptions ? [[], args[0]] : args;
      // A lone `undefined` is a contract lost to a wrong or circular import, not a wish to name none.
      const contracts = named === undefined && args.length > 1 ? [] : [named].flat();
      for (const each of contracts) check(`${place}: what it implements`, each, aToken);
      checkOptions(place, options, isMethod ? methodRules : rules);
      if (earlier?.kind) {
        const problem = `${place}: the ${isMethod ? 'method' : 'class'} is already marked.`;
        throw new PlugError('INVALID_OPTION', `${problem} Mark it once, with an array of its contracts.`);
      }
      return { kind, contracts, options } as Declaration;
    });
    return typeof args[0] === 'function' ? Object.assign(made, { [firstArgument]: args[0] }) : made;
  }) as Marker;
}

/** Written without parentheses, `@Plug` takes the class for a contract, and what it returns takes the class's place. */
export function swallowedClassOf(exported: object): Class | undefined {
  return Object.getOwnPropertyDescriptor(exported, firstArgument)?.value;
}

function decorator(name: string, marks: Marks): Decorator {
  return ((target: Class, site?: unknown): Class | undefined => {
    const context = isRecord(site) ? (site as unknown as DecoratorContext) : undefined;
    // `classes.map(Plug())` passes an index.
    if (context ? context.kind !== 'class' : site !== undefined && typeof site !== 'number')
      return markMethod(name, marks, target, site, context);

    check(`What ${name} decorates`, target, aClass);
    declare(target, marks(target.name, declarationOf(target)));
    markedNames.add(target.name);
    // Another decorator may replace the class, and this one learns here which class is the final one.
    (context as ClassDecoratorContext | undefined)?.addInitializer?.(function () {
      const className = context!.name as string | undefined;
      if (this !== target || (className && className !== this.name)) passMarksOn(target, this, className);
    });
    return target;
  }) as Decorator;
}

function markMethod(
  name: string,
  marks: Marks,
  prototype: object,
  site: unknown,
  context: DecoratorContext | undefined,
): undefined {
  const key = context ? context.name : site;
  const isMethod = context
    ? context.kind === 'method' && !context.static && !context.private
    : isRecord(prototype) && (key as string) in prototype;
  if (!isMethod || typeof key !== 'string') {
    const cure = 'Put it on a class, or on a method that is not static, #private or named by a symbol.';
    throw new PlugError('INVALID_OPTION', `${name} cannot be used on ${String(key)}. ${cure}`);
  }
  const methods = markedMethodsHeldBy(context ? context.metadata : prototype.constructor);
  methods.set(key, { ...methods.get(key), ...marks(`${key}()`, methods.get(key), true) });
}
