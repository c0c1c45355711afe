// What the container's parts know of each other, and what a feature may implement to take part.
import type { Token } from '../../decorators/contract.js';
import type { Lifetime } from '../../decorators/declaration.js';
import type { PlugInfo } from '../../decorators/dependency.js';
import type { Diagnostic } from '../../decorators/plug-error.js';
import type { Factories, InstanceFactory } from '../catalog/definition.js';
import type { TokenRef } from '../catalog/entry.js';
import type { TokenRegistry } from '../catalog/token-registry.js';
import type { Channel } from '../catalog/trace.js';
import type { Plan, Selection, Step } from '../plan/plan.js';
import type { DisposalScope, Origin } from './disposal-scope.js';
import type { HookOptions } from './hooks.js';

export interface ContainerOptions extends HookOptions {
  readonly tokens: TokenRegistry;
  readonly strict: boolean;
  /** Makes a faster constructor for a class that is built often, where the platform allows generated code. */
  readonly generate?: (spec: ConstructorSpec) => Getter | undefined;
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
  readonly lifetime: Lifetime;
  readonly factory: InstanceFactory | undefined;
  /** Why it will give no instance. Only a singleton's failure lasts: the other lifetimes get a new try each time. */
  readonly failure: Diagnostic | undefined;
  /** The binding of the plug itself, inside any wrappers. */
  readonly core: Binding;
  /** The bindings of the plug and of its wrappers. */
  readonly parts: readonly Binding[];
  readonly info: PlugInfo;
  /** Whether the {@link Preparer} has finished with it and with all that it needs. */
  isPrepared: boolean;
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
  /** What `resolve` found for a token. */
  readonly sources: Map<Token, Source>;
  /** What `resolveAll` returned for a token whose implementations are all singletons. */
  readonly results: Map<Token, readonly unknown[]>;
  bindingOf(step: Step): Binding;
  /** The selected steps' bindings, each inside the selection's wrappers. */
  bindingsOf(selection: Selection): Binding[];
  /** Looks a token up, and reports the plugs that do not fit this copy of the contract. */
  lookUp(token: Token, asked: 'one' | 'all'): Implementations;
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
  get(token: Token): unknown;
  getAll(token: Token): readonly unknown[];
  /** Runs an external factory, whose arguments must come from the requester's table and scope. */
  construct(requester: Requester, create: () => unknown): unknown;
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

/** What it takes to build one plain class. */
export interface ConstructorSpec {
  readonly Type: new (...values: unknown[]) => unknown;
  readonly sources: readonly Source[];
  readonly channel: Channel;
  /** Builds it the usual way, which traces. */
  readonly slowly: Getter;
  /** What to throw for an error, which came from the constructor itself if it `hasArguments`. */
  readonly fail: (error: unknown, hasArguments: boolean) => unknown;
}
