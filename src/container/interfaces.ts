// What the container's parts know of each other, and what a feature may implement to take part.
import type { Token } from '../../decorators/contract.js';
import type { Injection } from '../../decorators/declaration.js';
import type { PlugInfo } from '../../decorators/dependency.js';
import type { Diagnostic } from '../../decorators/plug-error.js';
import type { Factories, InstanceFactory } from '../catalog/definition.js';
import type { Entry, TokenRef } from '../catalog/entry.js';
import type { TokenRegistry } from '../catalog/token-registry.js';
import type { Channels } from '../catalog/trace.js';
import type { Plan, Selection, Step } from '../plan/plan.js';
import type { DisposalScope, Origin, ScopeStorage } from './disposal-scope.js';
import type { HookOptions } from './hooks.js';

export interface ContainerOptions extends HookOptions {
  readonly tokens: TokenRegistry;
  readonly strict: boolean;
  /** Makes a faster constructor for a class that is built often, where the platform allows generated code. */
  readonly generate?: (spec: ConstructorSpec) => Getter | undefined;
  /** What `scope.run` keeps the running scope in, where the platform has it. */
  readonly AsyncStorage?: new () => ScopeStorage;
  readonly external?: ExternalResolver;
  readonly preparer?: Preparer;
  readonly shutdown?: Shutdown;
}

/** Gets an instance without waiting. */
export type Getter = (scope: DisposalScope) => unknown;

/** Where an instance comes from. Hot paths read `value` first, and call `get` only if it is `undefined`. */
export interface Source {
  readonly value: unknown;
  readonly get: Getter;
}

/** Makes the instances of one step, and keeps to its lifetime. */
export interface Binding extends Source, Origin {
  readonly step: Step;
  readonly table: Bindings;
  readonly factory: InstanceFactory | undefined;
  /** Why it will give no instance. Only a singleton's failure lasts: the other lifetimes get a new try each time. */
  readonly failure: Diagnostic | undefined;
  /** The binding of the plug itself, inside any wrappers. */
  readonly core: Binding;
  /** The entry of `core`. */
  readonly plug: Entry;
  /** The bindings of the plug and of its wrappers. */
  readonly parts: readonly Binding[];
  readonly info: PlugInfo;
  /** Whether the {@link Preparer} has finished with it and with all that it needs. */
  isPrepared: boolean;
  /** Whether it has been seen to give an instance that is, or forwards to, another binding's or an earlier one. */
  handsOn: boolean;
  /** Returns the instance, or a `Pending` for it if `wait` allows. */
  obtain(scope: DisposalScope, wait: boolean): unknown;
  /** Makes it a binding of another table, with its instance. */
  moveTo(table: Bindings, step: Step): void;
  retire(): void;
}

/** The implementations of a token. */
export interface Implementations {
  readonly token: TokenRef;
  /** Whether `token` is the {@link Preparer}'s stand-in, so that these may be too many. */
  readonly isProvisional: boolean;
  readonly bindings: readonly Binding[];
  /** Where one was asked for: those that take its place, in turn, if it fails. */
  readonly standby: readonly Binding[];
  /** Why the others are not among them. */
  readonly leftOut: Plan['rejections'];
}

/** The bindings of one plan. */
export interface Bindings {
  readonly plan: Plan;
  readonly factories: Factories;
  readonly options: ContainerOptions;
  /** By rank. */
  readonly bindings: readonly Binding[];
  /** Counts up from 1 among the tables that have served. It is 0 until this one does. */
  readonly generation: number;
  /** What `resolve` found for a token. */
  readonly sources: Map<Token, Source>;
  /** What `resolveAll` returned for a token whose implementations are all singletons. */
  readonly results: Map<Token, readonly unknown[]>;
  bindingOf(step: Step): Binding;
  /** The selected steps' bindings, each inside the selection's wrappers. Selections that share an array share the result. */
  bindingsOf(selection: Pick<Selection, 'steps' | 'wrappers'>): readonly Binding[];
  /** Looks a token up, and reports the plugs that do not fit this copy of the contract. */
  lookUp(token: Token, asked: 'one' | 'all'): Implementations;
  /** Keeps its instances from being stopped by a change, until `release` is called. */
  hold(): void;
  release(): void;
}

/** Who is resolving: the table that answers, and the scope that will hold what is built. */
export interface Requester {
  table: Bindings;
  readonly scope: DisposalScope;
}

/** Does the work that must come before an asynchronous resolve. With one, start-up builds nothing. */
export interface Preparer {
  /** A ref to all that the token may stand for, while only `prepare` could tell. */
  provisionalRefOf(token: Token): TokenRef | undefined;
  /** Prepares the bindings that `pick` gives. It may move the requester to a newer table, and then picks again. */
  prepare(requester: Requester, token: Token, pick: () => readonly Binding[]): Promise<void>;
}

/** Answers for the tokens that the plan marks as external, and builds the classes whose factories are. */
export interface ExternalResolver {
  /** Whether it has instances of `token`, beside or in place of `bindings`. That may change at any time. */
  answers(token: Token, bindings: readonly Binding[]): boolean;
  /** The instance, or a `Pending` for it if `wait` allows. */
  get(token: Token, wait: boolean): unknown;
  /** An array, or a `Pending` for one if `wait` allows. */
  getAll(token: Token, wait: boolean): unknown;
  /** Runs an external factory, whose arguments must come from the requester's table and scope. */
  construct(requester: Requester, create: () => unknown, wait: boolean): unknown;
  /** Says which table serves. */
  publish(requester: Requester): void;
  /** Says that a binding has failed since the last `publish`. */
  invalidate(): void;
  /** Says that the container has stopped. */
  close(): void;
}

/** Work that `dispose` waits for, in this order, before it stops the singletons. */
export interface Shutdown {
  beforeScopes(): Promise<void>;
  afterScopes(): Promise<void> | undefined;
}

/** What it takes to build and start one class when there is nothing to wait for. */
export interface ConstructorSpec {
  readonly Type: new (...values: unknown[]) => unknown;
  /** One for each parameter, then for each field, then for each plug that must have started before it. */
  readonly sources: readonly Source[];
  readonly arity: number;
  readonly isTransient: boolean;
  readonly fields: readonly Injection[];
  /** The members that each instance must turn out to have. */
  readonly members: readonly string[];
  readonly channels: Channels;
  /** Builds it the usual way, which traces. */
  readonly slowly: Getter;
  /** Checks and starts an instance the usual way. `onStart` stands in for a hook that has been called already. */
  readonly start: (instance: unknown, scope: DisposalScope, onStart?: () => unknown) => unknown;
  /** Leaves a started instance with the scope to stop. */
  readonly keep: (instance: unknown, scope: DisposalScope) => void;
  /** Stops what the scope was left with since `mark`, and gives what to throw. */
  readonly fail: (error: unknown, isFromConstructor: boolean, scope: DisposalScope, mark: number) => unknown;
}
