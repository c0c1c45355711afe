import { isContract, type Token } from '../../decorators/contract.js';
import type { Lifetime } from '../../decorators/declaration.js';
import { PlugError, type Diagnostic } from '../../decorators/plug-error.js';
import type { Entry, TokenRef } from '../catalog/entry.js';
import { TokenRegistry } from '../catalog/token-registry.js';
import { isUnique } from '../catalog/stored.js';
import type { Subject } from '../catalog/trace.js';
import type { DiscoverOptions } from '../host/options.js';
import type { CompileRequest } from '../loader/compile/request.js';
import type { FoundFiles } from '../scan/find-files.js';
import type { Members } from './rpc/proxy.js';
import type { SerializedProperties, SerializedValue } from './rpc/messages.js';

/** In a domain, the RPC target of its {@link GuestApi}. In the host, that of the first service. */
export const firstTarget: number = 0;

/** The key of the environment data that is set inside a domain. */
export const inDomainKey: string = 'plugwell:domain';

/** What the host can ask of the guest, which is plugwell's code inside the domain. */
export interface GuestApi {
  start(setup: GuestSetup): Promise<StartResult>;
  /** One implementation. A `where` function cannot be sent, so `among` lists the ids that passed it. */
  resolve(token: TokenRef, id?: string, among?: readonly string[]): Promise<ResolveResult>;
  resolveAll(token: TokenRef, ids: readonly string[]): Promise<ResolveResult>;
  release(target: number): void;
  stop(): Promise<void>;
}

export interface GuestSetup {
  readonly options: DiscoverOptions;
  /** The host scans, since a process has no permission to list the folders around its files. */
  readonly scan: FoundFiles;
  readonly contracts: readonly TokenRef[];
  readonly conventions: readonly { readonly token: TokenRef; readonly lifetime: Lifetime | undefined }[];
  /** In the order of their RPC targets. */
  readonly services: readonly HostService[];
  readonly data: Readonly<Record<string, unknown>>;
  /** Milliseconds between heartbeats. */
  readonly heartbeatInterval: number;
  readonly memoryMb: number | undefined;
}

export interface HostService extends Members {
  readonly token: TokenRef;
}

/** By id, the states that have changed since the guest's last answer. A plug begins as `'imported'`. */
export type PlugStates = ReadonlyMap<string, 'started' | 'failed'>;

export interface StartResult {
  /** Only the accepted ones. */
  readonly entries: readonly Entry[];
  readonly diagnostics: readonly Diagnostic[];
  readonly states: PlugStates;
}

export interface ExposedInstance extends Members {
  readonly id: string;
  readonly target: number;
}

export interface ResolveResult {
  /** `undefined` for one that failed. */
  readonly instances: readonly (ExposedInstance | undefined)[];
  readonly states: PlugStates;
}

/** A message from the guest that is not part of an RPC call. */
export type Notice =
  | { readonly notice: 'heartbeat' }
  | { readonly notice: 'running'; readonly subject: Subject }
  | { readonly notice: 'diagnostic'; readonly diagnostic: SerializedProperties }
  | { readonly notice: 'uncaught'; readonly error: SerializedValue }
  | { readonly notice: 'out-of-memory'; readonly culprit: Subject | undefined }
  /** The guest blocks until it gets a `CompileAnswer`. */
  | { readonly notice: 'compile'; readonly request: CompileRequest };

/** A token in the form that is sent. Throws `INVALID_OPTION` for a class or a unique symbol. */
export function refOf(token: Token, caller: string): TokenRef {
  const ref = new TokenRegistry().refOf(token);
  if (isContract(token) || !isUnique(token)) return ref;
  throw new PlugError(
    'INVALID_OPTION',
    `${caller}: a domain cannot recognise ${ref.name}, as it has its own classes and symbols. ` +
      'Use a contract, a string or Symbol.for().',
  );
}
