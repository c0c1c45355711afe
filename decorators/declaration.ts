// The lite build has no fallbacks through `eval`, so it passes a strict Content-Security-Policy.
// The braces keep the import out of the declarations, where `moduleResolution: node10` cannot follow it.
import {} from 'reflect-metadata/lite';
import type { Class, Metadata, Token } from './contract.js';
import type { Dependency } from './dependency.js';
import type { Schema } from './schema.js';

export type Lifetime = 'singleton' | 'scoped' | 'transient';

export interface PlugOptions<List extends readonly unknown[] = readonly Dependency[], M = Metadata> {
  /** Defaults to the file's path from `root`, then `#` and the export's name. */
  readonly id?: string;
  /** The plug's own version, which other plugs' `requires` is checked against. */
  readonly version?: string;
  /** The constructor's dependencies, in order. */
  readonly inject?: List;
  readonly lifetime?: Lifetime;
  /** Lower comes first. Defaults to 0. */
  readonly order?: number;
  /** Ids of plugs that this one comes before, if they are there. */
  readonly before?: string | readonly string[];
  /** Ids of plugs that this one comes after, if they are there. */
  readonly after?: string | readonly string[];
  /** Version ranges by id. These plugs must be there, and start first. */
  readonly requires?: Readonly<Record<string, string>>;
  readonly metadata?: M;
  /** Checks what the host gives for this plug's id. Inject the same schema to receive the result. */
  readonly settings?: Schema;
  /** For a plug that holds a port or a lock: on a reload, the old instance stops before the new one starts. */
  readonly exclusive?: boolean;
  /** Where one implementation is asked for, this one yields to any other that works. */
  readonly fallback?: boolean;
}

/** What the decorators on one class or method say. Its shape is shared between all copies of plugwell. */
export interface Declaration {
  readonly kind?: 'plug' | 'service';
  readonly contracts?: readonly Token[];
  readonly options?: PlugOptions;
  readonly displayName?: string;
  readonly description?: string;
  /** On a class that a decorator put in another's place: the name in the source. */
  readonly className?: string;
  /** The class that it replaces, unless it extends that one. */
  readonly original?: Class;
}

/** One use of `@Inject`: on a constructor parameter (a number) or on a field. */
export interface Injection {
  readonly site: number | string | symbol;
  readonly dependency: unknown;
  readonly set?: (instance: unknown, value: unknown) => void;
}

const declarationKey = 'plugwell:declaration';
const injectionsKey = 'plugwell:injections';
const methodsKey = 'plugwell:methods';
const innerKey = 'plugwell:inner';

// No Node has `Symbol.metadata`, and without it tsc gives a standard field decorator no way to its class.
(Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata');

/** Only the class's own marks count: a subclass of a plug is no plug until it is marked itself. */
export function declarationOf(cls: object): Declaration | undefined {
  return Reflect.getOwnMetadata(declarationKey, cls);
}

export function declare(cls: object, more: Declaration): void {
  Reflect.defineMetadata(declarationKey, { ...declarationOf(cls), ...more }, cls);
}

/** The name of each class that was ever marked, by which to notice one that a decorator has hidden. */
export const markedNames: Set<string> = new Set();

/** Gives the class that a decorator put in the place of `original` its marks, beneath any of its own. */
export function passMarksOn(original: Class, replacement: Class, className: string = original.name): void {
  const isRelated = original === replacement || Object.prototype.isPrototypeOf.call(original, replacement);
  const marks = { ...declarationOf(original), ...declarationOf(replacement) };
  declare(replacement, { original: isRelated ? undefined : original, ...marks, className });
}

/** The name that the class has in the source, which one that a decorator put in its place lacks. */
export function classNameOf(cls: Class): string {
  const name = declarationOf(cls)?.className ?? cls.name;
  return typeof name === 'string' ? name : '';
}

/** `holder` is the class in the legacy style, and the class's `Symbol.metadata` object in the standard one. */
export function addInjection(holder: object, injection: Injection): void {
  Reflect.defineMetadata(injectionsKey, [...injectionsHeldBy(holder), injection], holder);
}

/** The uses of `@Inject` in the class's own body. */
export function injectionsOf(cls: Class): readonly Injection[] {
  const standard = standardHolderOf(cls);
  return standard ? [...injectionsHeldBy(cls), ...injectionsHeldBy(standard)] : injectionsHeldBy(cls);
}

function injectionsHeldBy(holder: object): readonly Injection[] {
  return Reflect.getOwnMetadata(injectionsKey, holder) ?? [];
}

function standardHolderOf(cls: Class): object | false | null {
  return Object.hasOwn(cls, Symbol.metadata) && cls[Symbol.metadata];
}

/** The marks on methods by name, to be added to. `holder` is as for {@link addInjection}. */
export function markedMethodsHeldBy(holder: object): Map<string, Declaration> {
  if (!Reflect.hasOwnMetadata(methodsKey, holder)) Reflect.defineMetadata(methodsKey, new Map(), holder);
  return Reflect.getOwnMetadata(methodsKey, holder);
}

/** The marked methods in the class's own body, if it has any. */
export function markedMethodsOf(cls: Class): ReadonlyMap<string, Declaration> | undefined {
  const standard = standardHolderOf(cls);
  const own = Reflect.getOwnMetadata(methodsKey, cls);
  const more = standard ? Reflect.getOwnMetadata(methodsKey, standard) : undefined;
  return own && more ? new Map([...more, ...own]) : (own ?? more);
}

/** What `emitDecoratorMetadata` recorded for the class's own constructor. */
export function parameterTypesOf(cls: Class): readonly unknown[] | undefined {
  return Reflect.getOwnMetadata('design:paramtypes', cls);
}

export function markAsWrapper(wrapper: object, inner: unknown): void {
  if (wrapper !== inner) Reflect.defineMetadata(innerKey, inner, wrapper);
}

export function innerOf(wrapper: object): unknown {
  return Reflect.getOwnMetadata(innerKey, wrapper);
}
