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

/** What the decorators on one class say. Its shape is shared between all copies of plugwell. */
export interface Declaration {
  readonly kind?: 'plug' | 'service';
  readonly contracts?: readonly Token[];
  readonly options?: PlugOptions;
  readonly displayName?: string;
  readonly description?: string;
}

/** One use of `@Inject`: on a constructor parameter (a number) or on a field. */
export interface Injection {
  readonly site: number | string | symbol;
  readonly dependency: unknown;
  readonly set?: (instance: unknown, value: unknown) => void;
}

const declarationKey = 'plugwell:declaration';
const injectionsKey = 'plugwell:injections';
const innerKey = 'plugwell:inner';

// No Node has `Symbol.metadata`, and without it tsc gives a standard field decorator no way to its class.
(Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata');

/** Only the class's own marks count: a subclass of a plug is no plug until it is marked itself. */
export function declarationOf(cls: object): Declaration | undefined {
  return Reflect.getOwnMetadata(declarationKey, cls);
}

export function declare(cls: Class, more: Declaration): void {
  Reflect.defineMetadata(declarationKey, { ...declarationOf(cls), ...more }, cls);
}

/** `holder` is the class in the legacy style, and the class's `Symbol.metadata` object in the standard one. */
export function addInjection(holder: object, injection: Injection): void {
  Reflect.defineMetadata(injectionsKey, [...injectionsHeldBy(holder), injection], holder);
}

/** The uses of `@Inject` in the class's own body. */
export function injectionsOf(cls: Class): readonly Injection[] {
  const standard = Object.hasOwn(cls, Symbol.metadata) && cls[Symbol.metadata];
  return standard ? [...injectionsHeldBy(cls), ...injectionsHeldBy(standard)] : injectionsHeldBy(cls);
}

function injectionsHeldBy(holder: object): readonly Injection[] {
  return Reflect.getOwnMetadata(injectionsKey, holder) ?? [];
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
