import type { Metadata } from '../../decorators/contract.js';
import type { Lifetime } from '../../decorators/declaration.js';
import type { Diagnostic } from '../../decorators/plug-error.js';

/** A token as plain data. Two refs with one `key` stand for the same token. */
export interface TokenRef {
  readonly key: string;
  /** For messages only. */
  readonly name: string;
  readonly version?: string;
  readonly members?: readonly string[];
  /** The keys of a contract's earlier ids. */
  readonly formerly?: readonly string[];
}

export interface TokenNeed {
  readonly kind: 'one' | 'optional' | 'all' | 'described' | 'wrapped' | 'current';
  readonly token: TokenRef;
  /** On `'one'` and `'optional'`: only the entry with this id answers it. */
  readonly id?: string;
  /** Handed over as a getter. */
  readonly later?: true;
}

/** The plugs are looked up at each call, so this is no edge of the graph. Its filter is in the factory. */
export interface CallsNeed {
  readonly kind: 'calls';
  readonly target: TokenRef;
  readonly later?: true;
}

/** What one constructor parameter or field receives. `'default'` leaves a parameter to its default value. */
export type Need =
  | TokenNeed
  | CallsNeed
  | { readonly kind: 'settings' | 'default' | 'context'; readonly later?: true };

/** One class, method or provision, as plain data. */
export interface Entry {
  /** The key of the class itself as a token. */
  readonly key: string;
  readonly id: string;
  readonly kind: 'plug' | 'service' | 'provided';
  readonly file?: string;
  readonly displayName: string;
  /** The class's own name, where it differs from `displayName`. For messages only. */
  readonly className?: string;
  /** The name of the method that it stands for. Its only need is then the instance of its class. */
  readonly method?: string;
  readonly description?: string;
  readonly version?: string;
  readonly metadata?: Metadata;
  readonly lifetime: Lifetime;
  readonly order?: number;
  readonly before?: readonly string[];
  readonly after?: readonly string[];
  readonly requires?: Readonly<Record<string, string>>;
  /** Its old instance must stop before a new one starts. */
  readonly exclusive?: true;
  /** Where one implementation is asked for, it yields to any other that works. */
  readonly fallback?: true;
  /** The tokens that it names. */
  readonly contracts: readonly TokenRef[];
  /** The keys of the classes that it extends, nearest first. */
  readonly bases: readonly string[];
  /** The names on its prototypes. */
  readonly members: readonly string[];
  /** Members of its contracts that seem to be fields, which only an instance can confirm. */
  readonly fields?: readonly string[];
  /** The constructor's parameters, then the injected fields. */
  readonly needs: readonly Need[];
  /** Whether getting its instance may mean waiting, so that start-up should do it. */
  readonly starts?: true;
  /** Why it cannot be used, whatever else is there. */
  readonly fault?: Diagnostic;
}

/** Everything that the sources found, and what went wrong on the way. */
export interface Catalog {
  readonly entries: readonly Entry[];
  readonly diagnostics: readonly Diagnostic[];
}

/** The contract whose other implementations the entry wraps, if it is a wrapper. */
export function wrappedBy(entry: Entry): TokenRef | undefined {
  return entry.needs.find((need): need is TokenNeed => need.kind === 'wrapped')?.token;
}

/** Whether the need is answered only after its holder is built. */
export function isDeferredNeed(need: Need): boolean {
  return need.kind === 'described' || need.kind === 'current' || 'later' in need;
}

/** The token that a need names, whether or not it is an edge of the graph. */
export function tokenOf(need: Need): TokenRef | undefined {
  return 'token' in need ? need.token : 'target' in need ? need.target : undefined;
}

export function withToken(need: Need, change: (token: TokenRef) => TokenRef): Need {
  if ('token' in need) return { ...need, token: change(need.token) };
  return 'target' in need ? { ...need, target: change(need.target) } : need;
}

/** For a method, the id of its class. */
export function classIdOf({ method, needs }: Entry): string | undefined {
  return method === undefined ? undefined : (needs[0] as TokenNeed).id;
}

/** The keys that a token answers to: its own, and those of its earlier ids. */
export function keysOf(token: TokenRef): readonly string[] {
  return token.formerly ? [token.key, ...token.formerly] : [token.key];
}

/** Orders by UTF-16 code unit, which unlike `localeCompare` is the same on every machine. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
