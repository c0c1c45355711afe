import type { Class, MetadataOf, Token } from './contract.js';
import type { PlugOptions } from './declaration.js';
import type { Arguments, Dependency } from './dependency.js';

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

type Method<T, List> = [List] extends [never]
  ? T & ((...args: never) => unknown)
  : { 'a method takes no inject list; put it on the class': List };

/** A decorator of either style for a class or a method, and a plain function that does the same. */
export interface Decorator<T = unknown, List extends readonly unknown[] = never> {
  /** On a method, in the standard style. */
  (
    method: Method<T, List>,
    context: {
      readonly kind: 'method';
      readonly name: string;
      readonly static: false;
      readonly private: false;
    },
  ): void;
  /** On a method, in the legacy style. */
  (prototype: object, name: string, descriptor: { readonly value?: Method<T, List> }): void;
  /** On a method, as in `Plug(Command)(Files.prototype, 'open')`. */
  <Name extends string>(prototype: Record<Name, Method<T, List>>, name: Name): void;
  /** On a class, which it returns. */
  <K extends new (...args: never) => T>(cls: K & Fits<K, List>, context?: ClassDecoratorContext): K;
}

export interface Marker {
  <const C extends Contracts, const List extends readonly Dependency[] = never>(
    contracts: C,
    options?: PlugOptions<List, Every<MetadataTaker<Each<C>>>>,
  ): Decorator<Every<InstanceTaker<Each<C>>>, List>;
  <const List extends readonly Dependency[] = never>(
    ...args: [options?: PlugOptions<List>] | [contracts: undefined, options: PlugOptions<List>]
  ): Decorator<unknown, List>;
}
