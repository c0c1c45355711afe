import type { Class, Token } from '../../decorators/contract.js';
import type { Injection } from '../../decorators/declaration.js';
import type { Filter } from '../../decorators/dependency.js';
import type { Diagnostic } from '../../decorators/plug-error.js';
import type { Schema } from '../../decorators/schema.js';
import type { Entry } from './entry.js';

/** What it takes to make an entry's instances. It holds live classes and tokens, so it is never stored. */
export interface InstanceFactory {
  /** Who makes the instance. The container starts and stops all but the `'host'`'s own and a `'scope'`'s values. */
  readonly maker: 'class' | 'method' | 'factory' | 'external' | 'host' | 'scope';
  /** Takes one value for each of the entry's needs. */
  readonly create: (values: readonly unknown[]) => unknown;
  readonly type?: Class;
  /** How many of the needs are constructor parameters. */
  readonly arity?: number;
  /** The injected fields, one for each need after the first `arity`. */
  readonly fields?: readonly Injection[];
  /** The tokens that it names. */
  readonly contracts: readonly Token[];
  /** The token behind each need. */
  readonly asks: readonly (Token | undefined)[];
  /** The filter of each `calls` need that has one, by the need's index. */
  readonly filters?: readonly (Filter | undefined)[];
  /** For a wrapper of a function: turns its started instance into the method that callers get. */
  readonly expose?: (instance: unknown) => unknown;
  readonly schema?: Schema;
  readonly settings?: unknown;
}

/** A class, method or provision that has been read: its plain data, and its live side. */
export interface Definition {
  readonly entry: Entry;
  readonly factory: InstanceFactory;
  /** Those of a class's methods that are plugs. */
  readonly methods?: readonly Definition[];
}

/** The live side of a catalog. An entry whose class is not imported has neither a factory nor a failure. */
export interface Factories {
  factoryOf(entry: Entry): InstanceFactory | undefined;
  /** Why the entry cannot be built, if that came to light only after the plan was made. */
  failureOf(entry: Entry): Diagnostic | undefined;
}

export function isDefinition(described: Definition | Diagnostic): described is Definition {
  return 'entry' in described;
}

/** Whether the class is built elsewhere, by something that fetches its arguments itself. */
export function isExternal({ type, maker }: InstanceFactory): boolean {
  return type !== undefined && maker !== 'class';
}
